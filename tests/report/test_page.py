import shutil

import pytest
from playwright.sync_api import sync_playwright

from jiffyscope.report.page import writer
from tests.programs import CLOBBERING, TIMA_PERIOD, tima_timer
from tests.support import write

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def open_page(browser, cli, tmp_path):
    """Opens a program's page, and afterwards checks that it made no error and no request."""
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    html = tmp_path / "run.html"
    trouble = []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda request: request.url == html.as_uri() or trouble.append(request.url))

    def open_for(path, *options):
        data = cli("run", path, "--frames", "40", "--json", "--html", html, *options).data
        page.goto(html.as_uri())
        page.wait_for_selector("body[data-ready]")
        return page, data

    yield open_for
    page.close()
    assert trouble == []


def view(page):
    timeline = page.locator("#timeline")
    return [float(timeline.get_attribute(f"data-{name}")) for name in ("start", "cycles")]


def test_zooming_panning_and_clicking_a_finding(open_page, tmp_path):
    page, data = open_page(write(tmp_path, CLOBBERING))
    whole = data["cycles"]
    assert view(page) == [0, whole]
    page.keyboard.press("+")
    assert view(page) == [whole / 4, whole / 2]
    page.keyboard.press("ArrowRight")
    assert view(page)[0] > whole / 4
    page.locator("#timeline").hover()
    page.mouse.wheel(0, -5000)
    page.wait_for_selector("#timeline[data-cycles='16']")
    page.locator(".finding").first.click()
    start, cycles = view(page)
    assert start <= data["findings"][0]["cycle"] <= start + cycles < whole / 10
    assert page.locator("#histograms figure").count() >= 3
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_game_boy_shows_its_circuit_when_zoomed_in(open_page, tmp_path):
    page, _ = open_page(write(tmp_path, tima_timer()))
    page.wait_for_selector("#timeline[data-circuit='false']")
    while view(page)[1] > TIMA_PERIOD:
        page.click("#zoom-in")
    page.wait_for_selector("#timeline[data-circuit='true']")
    assert "tima period" in page.inner_text("#histograms")


def test_names_stay_text(open_page, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    path = write(tmp_path, CLOBBERING).rename(tmp_path / f"{name}.asm")
    symbols = tmp_path / "names.sym"
    symbols.write_text("00:2023 </script><b>bold</b>\n")
    page, _ = open_page(path, "--symbols", symbols, "--watch", "$2023")
    assert name in page.inner_text("h1")
    assert page.locator("img").count() == 1
    assert page.locator("b", has_text="bold").count() == 0


def test_the_page_says_when_detail_was_capped(open_page, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "MAX_PAGE_EVENTS", 100)
    page, _ = open_page(write(tmp_path, CLOBBERING))
    assert "Detail was capped" in page.inner_text("#capped")

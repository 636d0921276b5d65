"""The examples in the manual run, and print what the manual shows."""

import re
import shlex
import shutil

import pytest

from tests.support import EXAMPLES, ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


def words(text):
    return " ".join(text.split())


@pytest.fixture
def workplace(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page, workplace):
    import jiffyscope

    namespace = {"__name__": "example"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), namespace)
    for name, test in list(namespace.items()):
        if name.startswith("test_"):
            test(jiffy=jiffyscope.load)


@pytest.mark.parametrize("page", pages_with("console"))
def test_command_examples(page, workplace):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, _, shown = example.partition("\n")
            if not line.startswith("jiffyscope "):
                continue
            result = command(*shlex.split(line, comments=True)[1:])
            printed = words(result.stderr + result.stdout)
            assert result.returncode in (0, 1) or (shown and result.returncode == 2), printed
            assert "Traceback" not in printed
            for piece in re.split(r"\n|\.\.\.", shown):
                assert words(piece) in printed, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []

import json
from itertools import pairwise

import pytest
from vcdvcd import VCDVCD

from tests.programs import POKEY_PERIOD, POKEY_TIMER, TIMA_PERIOD, tima_timer
from tests.support import write

BOTH_MACHINES = pytest.mark.parametrize(
    ("source", "name", "period", "clock_hz"),
    [
        (POKEY_TIMER, "pokey1", POKEY_PERIOD, 1_789_772.5),
        (tima_timer(), "tima", TIMA_PERIOD, 4_194_304),
    ],
    ids=["atari", "gameboy"],
)


def trace(cli, tmp_path, source, name, *options):
    path = tmp_path / name
    result = cli(
        "run", write(tmp_path, source), "--frames", "40", "--json", "--trace", path, *options
    )
    assert result.status == 0, result.err
    return path, result.data


def rises(dump, signal):
    return [time for time, value in dump[f"jiffyscope.{signal}"].tv if value == "1"]


@BOTH_MACHINES
def test_an_independent_reader_finds_the_period(cli, tmp_path, source, name, period, clock_hz):
    path, report = trace(cli, tmp_path, source, "run.vcd")
    dump = VCDVCD(str(path))
    times = rises(dump, f"timer.{name}")
    unit_seconds = float(dump.timescale["timescale"])
    assert {round((b - a) * unit_seconds * clock_hz) for a, b in pairwise(times)} == {period}
    assert len(times) == report["timers"][name]["count"]
    assert len(rises(dump, f"handler.{name}")) == report["handlers"][name]["count"]


@BOTH_MACHINES
def test_chrome_json_has_a_track_a_source(cli, tmp_path, source, name, period, clock_hz):
    path, report = trace(cli, tmp_path, source, "run.json")
    events = json.loads(path.read_text())["traceEvents"]
    tracks = {each["args"]["name"]: each["tid"] for each in events if each["name"] == "thread_name"}
    firings, runs = (
        [each for each in events if each.get("tid") == tracks[track] and each["ph"] != "M"]
        for track in (name, f"{name} handler")
    )
    assert {b["args"]["cycle"] - a["args"]["cycle"] for a, b in pairwise(firings)} == {period}
    assert firings[-1]["ts"] == pytest.approx(firings[-1]["args"]["cycle"] / clock_hz * 1e6)
    assert len(runs) == report["handlers"][name]["count"]
    assert runs[0]["args"]["symbol"].upper().startswith("TICK") or runs[0]["args"]["pc"] == "$0050"


def test_a_window_limits_both_formats(cli, tmp_path):
    dump = tmp_path / "run.vcd"
    window = f"{10 * TIMA_PERIOD}c..{15 * TIMA_PERIOD}c"
    path, _ = trace(cli, tmp_path, tima_timer(), "run.json", "--trace", dump, "--window", window)
    events = json.loads(path.read_text())["traceEvents"]
    firings = [each for each in events if (each["name"], each["ph"]) == ("tima", "i")]
    assert [each["args"]["cycle"] // TIMA_PERIOD for each in firings] == [10, 11, 12, 13, 14]
    assert len(rises(VCDVCD(str(dump)), "timer.tima")) == 5

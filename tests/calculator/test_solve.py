from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jiffyscope
from tests.support import start

NTSC_HZ = 1_789_772.5


def measured_periods(folder, setting, language, model):
    """Between the reloads that begin each tick, and the ticks that the program counted."""
    suffix = ".bas" if language == "basic" else ".asm"
    machine = start(folder, setting.code[language], suffix, model=model)
    if language == "basic":
        ticks = machine.watch_writes(203)
        machine.run(seconds=2)
    else:
        ticks = machine.watch_calls("Tick")
    machine.run(cycles=5 * setting.cycles + 100_000)
    assert not machine.status.failed
    timer = machine.timer(setting.timer)
    firings = timer[len(timer) - 2 * setting.divider - 1 :: setting.divider]
    return [later.cycle - each.cycle for each, later in pairwise(firings)], ticks


@settings(max_examples=60)
@given(
    st.floats(-0.3, 3.4),
    st.sampled_from(["ntsc", "pal", "dmg", "cgb"]),
    st.integers(0, 5),
    st.booleans(),
)
def test_the_printed_code_gives_the_promised_period(tmp_path_factory, power, model, rank, basic):
    found = jiffyscope.solve(f"{10**power:.5f} Hz", model)
    setting = found[rank % len(found)]
    language = "rgbds" if "rgbds" in setting.code else "basic" if basic else "6502"
    periods, ticks = measured_periods(tmp_path_factory.mktemp("code"), setting, language, model)
    assert ticks.count >= 4
    if setting.timer.startswith("cdtmv"):
        # The VBI that steps it begins when the running instruction has ended.
        assert periods == [pytest.approx(setting.cycles, abs=16)] * 2
    else:
        assert periods == [setting.cycles] * 2


@pytest.mark.parametrize(
    ("rate", "model", "options", "cycles"),
    [
        ("440 Hz", "ntsc", {}, round(NTSC_HZ / 440)),
        ("15.7kHz", "ntsc", {}, 114),
        ("1 ms", "ntsc", {}, 1790),
        ("1 line", "pal", {}, 114),
        ("3 frames", "pal", {}, 3 * 35_568),
        ("1798 cycles", "ntsc", {}, 1798),
        ("10 min", "ntsc", {}, round(600 * NTSC_HZ / 29_868) * 29_868),
        ("150 bpm", "dmg", {"ticks_per_beat": 24}, 68 * 1024),
        ("1 s", "dmg", {}, 4_194_304),
    ],
)
def test_rates_as_people_write_them(rate, model, options, cycles):
    found = jiffyscope.solve(rate, model, **options)
    assert found[0].cycles == cycles
    errors = [abs(setting.error) for setting in found]
    assert errors == sorted(errors)


@pytest.mark.parametrize(
    ("rate", "words"),
    [("5 MHz", "fastest: 4 cycles"), ("90 years", "slowest"), ("0 Hz", ""), ("soon", "440 Hz")],
)
def test_a_rate_that_cannot_be_had(cli, rate, words):
    result = cli("solve", rate)
    assert (result.status, words in result.err, result.out) == (2, True, "")


def test_caveats():
    def caveats(rate, timer):
        return " ".join(jiffyscope.solve(rate, timer=timer)[0].caveats)

    assert "SIO" in caveats("440 Hz", "pokey4")
    assert "CRITIC" in caveats("3 frames", "cdtmv3")
    assert "handler" in caveats("60 kHz", "pokey")

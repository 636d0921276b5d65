import pytest

import jiffyscope


@pytest.mark.parametrize(
    ("model", "registers", "periods"),
    [
        ("dmg", {"TAC": 4, "TMA": 207}, {"tima": 49 * 1024}),
        ("dmg", {"TAC": 1, "TMA": 207}, {}),
        ("cgb", {"TAC": 5, "TMA": 0xC7, "KEY1": 1}, {"tima": 456}),
        ("ntsc", {"AUDF1": 121}, {"pokey1": 28 * 122}),
        ("ntsc", {"AUDCTL": 1, "AUDF4": 1}, {"pokey4": 228}),
        ("ntsc", {"AUDCTL": 0x20, "AUDF3": 9}, {"pokey3": 13}),
        ("ntsc", {"AUDCTL": 0x11, "AUDF1": 255, "AUDF2": 255}, {"pokey2": 7_471_104}),
        ("pal", {"CDTMV2": 10}, {"cdtmv2": 355_680}),
    ],
)
def test_periods_by_the_manuals(model, registers, periods):
    found = jiffyscope.explain(model, **registers)
    assert {setting.timer: setting.cycles for setting in found} == periods


@pytest.mark.parametrize("place", ["CDTMV2", "cdtmv2", "538", "$21A", "0x21a"])
def test_a_bare_place(cli, place):
    assert "Software timer 2" in cli("explain", place).out


@pytest.mark.parametrize("words", [["TAC=256"], ["TAC="], ["TOC=1"], ["TAC=4", "--model", "pal"]])
def test_bad_values(cli, words):
    result = cli("explain", *words)
    assert (result.status, result.err[:6], result.out) == (2, "error:", "")

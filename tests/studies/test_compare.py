from tests.programs import tima_timer
from tests.support import write

DOUBLE_SPEED_ON_COLOUR = """cp $11
    jr nz, .single
    ld a, 1
    ldh [rKEY1], a
    stop
.single"""
COLOUR_CARTRIDGE = 'SECTION "colour", ROM0[$143]\n    db $80\n'


def row(printed, words):
    return " ".join(next(line for line in printed.splitlines() if words in line).split())


def test_the_colour_demo_is_slower_on_pal(cli, shared):
    printed = cli("compare", shared / "listings/corrected/colour.bas").out
    assert row(printed, "cdtmv2 rate") == "* cdtmv2 rate 5.9923 Hz 4.9861 Hz -16.79%"
    assert row(printed, "program status") == "program status ended ended"


def test_double_speed_doubles_the_tempo(cli, tmp_path):
    source = COLOUR_CARTRIDGE + tima_timer(tac=7, tma=0x80, setup=DOUBLE_SPEED_ON_COLOUR)
    data = cli("compare", write(tmp_path, source), "--seconds", "1", "--json").data
    assert [data["runs"][model]["timers"]["tima"]["hz"] for model in data["models"]] == [128, 256]
    assert ("rate", "tima") in [(each["kind"], each["name"]) for each in data["differences"]]


def test_one_model_is_joined_by_its_sister(cli, tmp_path):
    path = write(tmp_path, tima_timer())
    assert cli("compare", path, "--model", "sgb", "--frames", "5", "--json").data["models"] == [
        "sgb",
        "dmg",
    ]
    assert cli("compare", path, "--model", "dmg", "--model", "pal").status == 2

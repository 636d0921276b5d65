"""Our OS at the XL's documented addresses."""

import pytest

import jiffyscope
from tests.support import start

IDLE = " *= $2000\nIDLE JMP IDLE\nCOUNT INC $80\n RTS\n"
FR0, FR1 = 0xD4, 0xE0


@pytest.fixture
def machine(tmp_path):
    return start(tmp_path, IDLE)


def set_word(machine, place, value):
    machine.memory[place] = value.to_bytes(2, "little")


def test_rtclok_carries_with_its_high_byte_first(machine):
    machine.memory["RTCLOK"] = b"\x00\xff\xfe"
    machine.run(frames=3)
    assert machine.memory[18:21] == b"\x01\x00\x01"


def test_attract_mode_begins_at_128_and_cycles_the_colours(machine):
    machine.memory["ATRACT"], machine.memory["RTCLOK"] = 127, b"\x00\x30\xfe"
    colours = machine.watch_writes("COLPF2")
    machine.run(frames=3)
    assert (machine.memory["ATRACT"], machine.memory["DRKMSK"]) == (0xFE, 0xF6)
    assert [write.value for write in colours] == [0x94, *[(0x94 ^ 0x31) & 0xF6] * 2]
    machine.press("space")
    machine.run(frames=3)
    assert machine.memory["ATRACT"] == 0


@pytest.mark.parametrize("number", [1, 2])
@pytest.mark.parametrize("ticks", [1, 256, 257])
def test_timers_1_and_2_call_their_routine_once(machine, number, ticks):
    set_word(machine, f"CDTMA{number}", machine.address("COUNT"))
    set_word(machine, f"CDTMV{number}", ticks)
    machine.run(frames=ticks + 5)
    blanks = machine.timer("vbi")
    assert machine.memory[0x80] == 1
    assert 0 < machine.timer(f"cdtmv{number}")[0].cycle - blanks[ticks - 1].cycle < 1000


@pytest.mark.parametrize("number", [3, 4, 5])
def test_timers_3_to_5_clear_their_flag(machine, number):
    flag = f"CDTMF{number}"
    machine.memory[flag] = 7
    seen = []
    for value in (0, 2, None, None):
        if value is not None:
            set_word(machine, f"CDTMV{number}", value)
        machine.run(frames=1)
        seen.append(machine.memory[flag])
    assert seen == [7, 255, 0, 0]


@pytest.mark.parametrize("cause", ["CRITIC", "SEI"])
def test_only_stage_one_runs_under_critic_or_the_i_flag(machine, cause):
    set_word(machine, "CDTMV1", 50)
    set_word(machine, "CDTMV3", 50)
    if cause == "SEI":
        machine.cpu.p |= 4
    else:
        machine.memory["CRITIC"] = 1
    machine.run(frames=10)
    assert (machine.memory["CDTMV1"], machine.memory["CDTMV3"]) == (40, 50)
    assert machine.timer("rtclok").count == 10


@pytest.mark.parametrize(("model", "delay", "repeat"), [("ntsc", 48, 6), ("pal", 40, 5)])
def test_key_repeat_and_the_pal_register(tmp_path, model, delay, repeat):
    machine = start(tmp_path, IDLE, model=model)
    machine.press("a")
    machine.run(frames=70)
    frames = [event.frame for event in machine.timer("srtimr")]
    assert frames[0] == pytest.approx(delay, abs=1)
    assert (frames[1] - frames[0], machine.memory["CH"]) == (repeat, 0x3F)
    assert machine.memory[0xD014] == (1 if model == "pal" else 15)


def test_sticks_and_console_keys(machine):
    for name in ("up", "left", "fire", "start"):
        machine.press(name)
    machine.run(frames=2)
    assert [machine.memory[name] for name in ("STICK0", "STRIG0", "CONSOL")] == [10, 0, 6]


def test_a_paddle(machine):
    machine.set_paddle(1, 100)
    machine.run(frames=3)
    assert machine.memory["PADDL0":"STICK0"][:3] == bytes([228, 100, 228])


def test_reset_puts_the_vectors_back_and_keeps_the_program(tmp_path):
    machine = start(tmp_path, "10 POKE 1536,9:POKE 540,200:POKE 710,0\n20 GOTO 20\n", ".bas")
    machine.run(frames=20)
    machine.reset()
    machine.run(frames=60)
    assert [machine.memory[place] for place in (1536, 540, 710)] == [9, 0, 0x94]
    assert machine.screen.text()[1].strip() == "READY"
    assert "READY" in machine.screen.text()


@pytest.mark.parametrize(
    ("entry", "result"),
    [(0xDA66, "4015"), (0xDA60, "4009"), (0xDADB, "4036"), (0xDB28, "4004")],
    ids=["FADD", "FSUB", "FMUL", "FDIV"],
)
def test_floating_point(tmp_path, entry, result):
    machine = start(tmp_path, f" *= $2000\n JSR {entry}\nDONE JMP DONE\n")
    machine.memory[FR0], machine.memory[FR1] = b"\x40\x12\0\0\0\0", b"\x40\x03\0\0\0\0"
    machine.run(frames=2, until="DONE")
    assert machine.memory[FR0 : FR0 + 6].hex() == result + "00000000"


def test_cio_prints_a_record_and_the_editor_scrolls(tmp_path):
    source = """ *= $2000
NEXT LDX #0
 LDA #9
 STA ICCOM
 LDA #<TEXT
 STA ICBAL
 LDA #>TEXT
 STA ICBAH
 LDA #9
 STA ICBLL
 STX ICBLH
 JSR CIOV
 INC TEXT
 DEC COUNT
 BNE NEXT
DONE JMP DONE
TEXT .BYTE "A!",155
COUNT .BYTE 26
"""
    machine = start(tmp_path, source)
    machine.run(until="DONE")
    lines = [line.strip() for line in machine.screen.text()]
    assert (lines[0], lines[22], lines[23]) == ("D!", "Z!", "")
    assert machine.output.startswith("A!\nB!\n")


def test_no_file_gives_ready():
    machine = jiffyscope.load(None)
    machine.type("? 2+2\n")
    machine.run(seconds=2)
    assert "READY\n4\n" in machine.output

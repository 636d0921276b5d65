"""The language, by the Atari BASIC Reference Manual."""

import pytest

from tests.support import start


def run(folder, source, keys="", seconds=3, **options):
    numbered = source if source[0].isdigit() else f"10 {source}"
    machine = start(folder, numbered + "\n", ".bas", **options)
    machine.type(keys)
    machine.run(seconds=seconds)
    return machine


def printed(machine):
    return machine.output.removesuffix("\nREADY\n").strip("\n")


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        ("1/3", "0.3333333333"),
        ("10/3", "3.33333333"),
        ("0.1+0.2", "0.3"),
        ("999999999+1", "1000000000"),
        ("1E10", "1E+10"),
        ("0.01", "0.01"),
        ("0.001", "1.0E-03"),
        ("-2^2", "4"),
        ("2^10", "1024"),
        ("2+3*4-6/2", "11"),
        ("INT(-1.5);ABS(-3);SGN(-7)", "-23-1"),
        ("NOT 0 AND 2>1 OR 0", "1"),
        ('"AB"<"ABC"', "1"),
        ("SQR(144)", "12"),
        ("INT(EXP(1)*1E5)", "271828"),
        ("INT(LOG(10)*1E5);CLOG(1000)", "2302583"),
        ("INT(ATN(1)*4E5)", "314159"),
        ("INT(SIN(1)*1E5)", "84147"),
        ('LEN("ABC");ASC("A");CHR$(66);VAL("1.5E1");STR$(7)', "365B157"),
        ("1,2", "1         2"),
        ("STICK(0);STRIG(0);PADDLE(0);PTRIG(0)", "1512281"),
        ("RND(0)<1", "1"),
    ],
)
def test_expressions(tmp_path, expression, text):
    assert printed(run(tmp_path, f"PRINT {expression}")) == text


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("F.I=1TO3:?I;:N.I:PR.", "123"),
        ("FOR I=3 TO 1 STEP -1:? I;:NEXT I:? I", "3210"),
        ("FOR I=5 TO 1:? I:NEXT I", "5"),
        ("DEG:? SIN(90);COS(180)", "1-1"),
        ('DIM A$(5):A$="ABCDEFG":A$(2,3)="XY":? A$;A$(4);LEN(A$)', "AXYDEDE5"),
        ('DIM A$(6):A$="*":A$(6)="*":A$(2)=A$:? A$', "******"),
        ("DIM A(2,3):A(2,3)=7:A(0,0)=1:? A(2,3)+A(0,0)", "8"),
        ('DIM A$(2):A$="HI":POKE ADR(A$),66:? A$', "BI"),
        ("10 ON 2 GOSUB 30,40:? 3:END\n30 ? 1:RETURN\n40 ? 2;:RETURN", "23"),
        ("10 GOSUB 20\n20 POP:GOTO 10*3\n25 ? 0\n30 ? 1", "1"),
        ("10 IF 0 THEN ? 1:? 2\n20 IF 1 THEN 40\n30 ? 3\n40 ? 4", "4"),
        ("10 DIM A$(9):READ A,A$:RESTORE 30:READ B:? A;A$;B\n20 DATA 1,X Y\n30 DATA 2", "1X Y2"),
        ("10 TRAP 30\n20 GOTO 99\n30 ? PEEK(195);PEEK(186)", "1220"),
        ("A=5:CLR:? A", "0"),
        ("? PEEK(PEEK(136)+256*PEEK(137))", "10"),
        ("10 LIST\n20 G.30\n30 REM x", "10 LIST\n20 GOTO 30\n30 REM x"),
        (
            "10 FOR I=0 TO 7:READ B:POKE 1536+I,B:NEXT I:? USR(1536,513)\n"
            "20 DATA 104,104,133,213,104,133,212,96",
            "513",
        ),
        ("GRAPHICS 7:COLOR 2:PLOT 0,0:DRAWTO 9,9:LOCATE 5,5,A:LOCATE 5,6,B:? A;B", "20"),
        (
            'GR.5:C.1:PL.20,20:DR.20,5:DR.5,5:POS.5,20:POKE 765,3:XIO 18,#6,12,0,"S:":'
            "LOC.10,10,A:? A",
            "3",
        ),
        ("SETCOLOR 2,3,4:? PEEK(710)", "52"),
    ],
)
def test_statements(tmp_path, source, text):
    lines = printed(run(tmp_path, source)).split("\n")
    assert "\n".join(line.rstrip() for line in lines) == text


@pytest.mark.parametrize(
    ("source", "number"),
    [
        ("DIM A(30000)", 9),
        ("DIM A(4000),B(4000)", 2),
        ("POKE 0,256", 3),
        ("? SQR(-1)", 3),
        ('DIM A$(2):A$="A":? A$(2)', 5),
        ("READ A", 6),
        ("GOTO 40000", 7),
        ("10 READ A\n20 DATA X", 8),
        ("A(1)=0", 9),
        ("? 1E97*1E97", 11),
        ("GOSUB 5", 12),
        ("NEXT I", 13),
        ("RETURN", 16),
        ('? VAL("X")', 18),
        ("CLOSE #8", 20),
        ('OPEN #1,4,0,"K:":OPEN #1,4,0,"K:"', 129),
        ('OPEN #1,4,0,"Z:"', 130),
        ("? #2;1", 133),
        ("GRAPHICS 3:PLOT 40,0", 141),
    ],
)
def test_error_numbers(tmp_path, source, number):
    status = run(tmp_path, source).status
    assert (status.state, status.line) == ("error", 10)
    assert f"error {number} " in status.message


def test_input_and_get(tmp_path):
    source = '10 DIM A$(9):INPUT A,B:INPUT A$:OPEN #1,4,0,"K:":GET #1,K:? A+B;A$;K'
    assert printed(run(tmp_path, source, "20,22\nXX\nZ")).endswith("42XX90")


def test_lines_are_typed_edited_and_run_at_ready(tmp_path):
    machine = run(tmp_path, "? 1;", "20 ? 2\n30 ? 9\b3\n10\nPRIMT\nRUN\n", seconds=8)
    assert "ERROR-" in machine.output
    assert printed(machine).endswith("2\n3")


def test_stop_cont_and_break(tmp_path):
    machine = run(tmp_path, "10 STOP\n20 ? 5\n30 GOTO 30", "CONT\n")
    assert ("STOPPED AT LINE 10" in machine.output, "5" in machine.output) == (True, True)
    machine.press("break")
    machine.run(frames=10)
    assert "STOPPED AT LINE 30" in machine.output


def test_time_passes_between_two_peeks_and_dma_slows_basic(tmp_path):
    def jiffies(setup):
        source = f"{setup}:POKE 20,0:FOR I=1 TO 1000:NEXT I:A=PEEK(20):POKE 559,34:? A"
        return int(printed(run(tmp_path, source)))

    assert 0.6 < jiffies("POKE 559,0") / jiffies("POKE 559,34") < 0.75
    source = "A=PEEK(20)-(SQR(2)*0+PEEK(20)):? A<0"
    assert printed(run(tmp_path, source)) == "1"


@pytest.mark.parametrize(
    ("mode", "columns", "rows"),
    [
        *[(1, 20, 24), (2, 20, 12), (3, 40, 24), (4, 80, 48), (5, 80, 48), (6, 160, 96)],
        *[(7, 160, 96), (8, 320, 192), (9, 80, 192), (10, 80, 192), (11, 80, 192)],
        *[(12, 40, 24), (13, 40, 12), (14, 160, 192), (15, 160, 192)],
    ],
)
def test_every_graphics_mode_has_its_size(tmp_path, mode, columns, rows):
    source = f"10 GRAPHICS {mode}+16:COLOR 1:PLOT {columns - 1},{rows - 1}"
    source += f":LOCATE {columns - 1},{rows - 1},A:POKE 1536,A\n20 TRAP 30:PLOT {columns},0:END"
    source += f"\n30 TRAP 40:PLOT 0,{rows}:END\n40 POKE 1537,PEEK(195)\n50 GOTO 50"
    machine = run(tmp_path, source, seconds=1)
    assert machine.memory[1536:1538] == bytes([1, 141])

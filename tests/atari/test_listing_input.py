"""Listings as people really save them."""

import pytest

import jiffyscope
from jiffyscope import Error

CLEAN = '10 READ A,B\n20 PRINT "SUM ";A+B\n30 DATA 1200,34\n'
LONG_DATA = "30 DATA 1200," + "0" * 66 + "\n34\n"


def load(folder, data, name="program.bas"):
    (folder / name).write_bytes(data)
    return jiffyscope.load(folder / name)


@pytest.mark.parametrize(
    ("data", "is_repaired"),
    [
        (CLEAN.encode(), False),
        (CLEAN.encode().replace(b"\n", b"\x9b"), False),
        (CLEAN.replace("\n", "\r\n").encode("utf-8-sig"), False),
        (CLEAN.replace("\n", "\r").encode(), False),
        (CLEAN.encode("utf-16"), False),
        (CLEAN.encode("utf-16-be"), False),
        (CLEAN.replace("\n", "\n\n").rstrip().encode(), False),
        (CLEAN.lower().replace("sum", "SUM").encode(), True),
        (CLEAN.replace('"SUM "', "\u201cSUM \u201d").encode(), True),
        (CLEAN.replace(" ", "\u00a0").encode(), True),
        (f"Listing 1. A sum\n\n{CLEAN}".encode(), True),
        (CLEAN.replace("30 DATA 1200,34\n", LONG_DATA).encode(), True),
    ],
    ids=range(12),
)
def test_each_form_gives_the_same_result(tmp_path, data, is_repaired):
    machine = load(tmp_path, data, "no-suffix")
    machine.run(frames=30)
    assert "SUM 1234\n" in machine.output
    assert bool(machine.notices) == is_repaired


def test_all_syntax_errors_come_together(tmp_path):
    with pytest.raises(Error) as refusal:
        load(tmp_path, b"10 PRIMT 1\n20 A=1\n30 FOR I=1 T0 5\n40 A=(1\n")
    message = str(refusal.value)
    assert [f"line {number}, column" in message for number in (10, 20, 30, 40)] == [1, 0, 1, 1]
    assert message.count("hint") == 3


def test_a_save_file_runs_and_a_cut_one_is_refused(tmp_path):
    (tmp_path / "first.bas").write_text(CLEAN)
    disk = tmp_path / "disk"
    disk.mkdir()
    machine = jiffyscope.load(tmp_path / "first.bas", disk=disk, keep_disk_writes=True)
    machine.type('SAVE "D:SUM.BAS"\n')
    machine.run(seconds=10)
    saved = (disk / "SUM.BAS").read_bytes()
    # The header is LOMEM and six pointers, with the names of the variables first at $100.
    assert (saved[:4], saved[14:17]) == (b"\0\0\0\1", b"\xc1\xc2\0")
    machine = load(tmp_path, saved)
    machine.run(frames=30)
    assert "SUM 1234\n" in machine.output
    with pytest.raises(Error, match="cut"):
        load(tmp_path, saved[:-20])

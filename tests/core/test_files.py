import pytest

from jiffyscope import Error
from jiffyscope.core.files import MAX_FILE_BYTES, read_file, replacing, write_file


def test_a_file_over_the_limit_is_refused(tmp_path):
    path = tmp_path / "huge.bas"
    with path.open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(Error, match=r"huge\.bas: .* limit of 16 MiB"):
        read_file(path)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "save"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("save", b"old")]


def test_a_write_keeps_the_mode_and_goes_through_a_link(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_bytes(b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_file(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)

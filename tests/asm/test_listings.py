"""The articles' own sources."""

import pytest

from jiffyscope import Error
from jiffyscope.asm.assembler import assemble, is_source

NAMES = ["background", "hardtime", "softime"]


def memory_of(segments):
    return {start + index: byte for start, data, _ in segments for index, byte in enumerate(data)}


@pytest.mark.parametrize("name", NAMES)
def test_corrected_sources_give_the_published_bytes(shared, name):
    path = shared / "listings/corrected" / f"{name}.asm"
    rows = [row.split(":") for row in path.with_suffix(".hex").read_text().splitlines()]
    expected = memory_of((int(start, 16), bytes.fromhex(data), None) for start, data in rows)
    assembly = assemble(path.read_bytes(), path.name)
    assert memory_of(assembly.segments) == expected
    assert assembly.notices == []


@pytest.mark.parametrize("name", NAMES)
def test_printer_listings_are_named_for_what_they_are(shared, name):
    path = shared / "listings/as-printed" / f"{name}.asm.txt"
    assert is_source(path.name, path.read_bytes())
    with pytest.raises(Error, match="printed listing"):
        assemble(path.read_bytes(), path.name)


def test_sources_are_told_from_basic_by_content(shared):
    for path in (shared / "listings").glob("*/*"):
        assert is_source("program", path.read_bytes()) == (".asm" in path.name), path

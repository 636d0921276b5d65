"""The names of the Atari's registers and OS locations, as Atari's manuals give them."""

from pathlib import Path

from jiffyscope.core.places import Location


def _read() -> tuple[Location, ...]:
    lines = Path(__file__).with_suffix(".txt").read_text(encoding="ascii").splitlines()
    rows = (line.split(maxsplit=3) for line in lines if not line.startswith(";"))
    return tuple(
        Location(name, int(address, 16), int(size), meaning)
        for name, address, size, meaning in rows
    )


LOCATIONS = _read()

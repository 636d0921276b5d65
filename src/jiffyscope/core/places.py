"""Places: addresses, hardware and OS names, and a program's symbols."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from jiffyscope.core.errors import Error
from jiffyscope.core.text import parse_number

# Further from a label than this, an address more likely belongs to code with no symbols.
NEAR_SYMBOL_BYTES = 0x200
_BANKED_ROM = range(0x4000, 0x8000)


class Location(NamedTuple):
    """A hardware register or an OS location."""

    name: str
    address: int
    size: int
    meaning: str


@dataclass(frozen=True)
class Symbol:
    name: str
    address: int
    bank: int | None = None  # None where it is unknown or the address is not banked
    is_label: bool = True  # a constant can be looked up, but never names an address

    @property
    def rom_bank(self) -> int | None:
        """The bank that must be at $4000 for the CPU to be here. Events record no other bank."""
        # Linkers put the whole of a 32 KiB ROM in bank 0.
        return self.bank if self.bank and self.address in _BANKED_ROM else None


class Places:
    """Finds addresses by name and names by address."""

    def __init__(self, locations: Iterable[Location], symbols: Iterable[Symbol] = ()) -> None:
        built_in = [Symbol(location.name, location.address) for location in locations]
        own = list(symbols)
        self._by_name = {symbol.name: symbol for symbol in built_in + own}
        self._by_folded_name = {symbol.name.upper(): symbol for symbol in built_in + own}
        self._labels: dict[int | None, dict[int, str]] = {}
        for symbol in own:
            if symbol.is_label:
                labels = self._labels.setdefault(symbol.rom_bank, {})
                labels.setdefault(symbol.address, symbol.name)
        self._addresses = {bank: sorted(labels) for bank, labels in self._labels.items()}
        self._built_in_names = {symbol.address: symbol.name for symbol in reversed(built_in)}

    def find(self, place: int | str) -> Symbol:
        """Resolve an address, a number as text, `name`, `name+offset` or `bank:address`."""
        symbol = Symbol(f"${place:04X}", place) if isinstance(place, int) else self._parse(place)
        if not 0 <= symbol.address <= 0xFFFF:
            raise Error(f"the address {place} is outside $0000 to $FFFF")
        return symbol

    def _parse(self, place: str) -> Symbol:
        text = str(place).strip()
        if symbol := self._named(text):
            return symbol
        if (number := parse_number(text)) is not None:
            return Symbol(text, number)
        if match := re.fullmatch(r"\$?([0-9A-F]{1,3}):\$?([0-9A-F]{4})", text, re.IGNORECASE):
            return Symbol(text, int(match[2], 16), int(match[1], 16))
        name, _, offset_text = text.rpartition("+")
        if (base := self._named(name.strip())) and (
            offset := parse_number(offset_text)
        ) is not None:
            return Symbol(text, base.address + offset, base.bank)
        import difflib

        close = difflib.get_close_matches(text.upper(), self._by_folded_name, n=1)
        hint = f"; did you mean {self._by_folded_name[close[0]].name}?" if close else ""
        raise Error(f"{text!r} is not an address, a hardware or OS name, or a symbol{hint}")

    def _named(self, name: str) -> Symbol | None:
        # C compilers put an underscore before each name.
        exact = self._by_name.get(name) or self._by_name.get(f"_{name}")
        return exact or self._by_folded_name.get(name.upper())

    def exact_name(self, address: int, bank: int | None = None) -> str | None:
        """The label or built-in name at this very address."""
        for key in (bank, None):
            if name := self._labels.get(key, {}).get(address):
                return name
        return self._built_in_names.get(address)

    def code_name(self, address: int, bank: int | None = None) -> str | None:
        """The nearest label at or before an instruction, as `label` or `label+offset`."""
        candidates = []
        for key in (bank, None):
            addresses = self._addresses.get(key, [])
            index = bisect_right(addresses, address)
            if index and (key is None or address in _BANKED_ROM):
                start = addresses[index - 1]
                candidates.append((address - start, self._labels[key][start]))
        if not candidates or min(candidates)[0] > NEAR_SYMBOL_BYTES:
            return None
        offset, name = min(candidates)
        return f"{name}+{offset}" if offset else name

"""What `explain` says of one register."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from jiffyscope.core.places import Location


class Field(NamedTuple):
    """Some bits of a register, and what each of their values does."""

    mask: int
    choices: Sequence[str]  # a lone one is a format for the value

    @property
    def bits(self) -> str:
        high, low = self.mask.bit_length() - 1, self._shift
        return f"bit {high}" if high == low else f"bits {high}-{low}"

    @property
    def _shift(self) -> int:
        return (self.mask & -self.mask).bit_length() - 1

    def describe(self, register: int | None) -> str:
        """What the bits do in a value, or, given none, what they can do."""
        if register is not None:
            value = (register & self.mask) >> self._shift
            meaning = self.choices[value] if self.choices[1:] else self.choices[0].format(value)
            return f"{self.bits} = {value}: {meaning}"
        if not self.choices[1:]:
            return f"{self.bits}: {self.choices[0].format('N')}"
        return f"{self.bits}: " + "; ".join(f"{n} = {text}" for n, text in enumerate(self.choices))


def switch(mask: int, subject: str) -> Field:
    return Field(mask, (f"{subject} off", f"{subject} on"))


@dataclass(frozen=True)
class Meaning:
    location: Location
    value: int | None  # None for a bare name
    details: tuple[str, ...]

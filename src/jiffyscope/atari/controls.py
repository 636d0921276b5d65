"""The stick, the console keys and the keyboard, by the names that users press."""

from jiffyscope.atari import keys
from jiffyscope.atari.hardware import Hardware
from jiffyscope.atari.pokey.keyboard import BREAK, CONTROL, SHIFT
from jiffyscope.atari.typist import switches
from jiffyscope.core.errors import Error

_STICK = {"up": 1, "down": 2, "left": 4, "right": 8}
_CONSOLE = {"start": 1, "select": 2, "option": 4}
_KEYS = keys.NAMES | {"break": BREAK, "shift": SHIFT, "control": CONTROL}


class Controls:
    def __init__(self, hardware: Hardware) -> None:
        self._hardware = hardware
        self._stick = 0

    def set(self, name: str, pressed: bool) -> None:
        hardware, word = self._hardware, str(name).lower()
        if word in _STICK:
            self._stick = self._stick & ~_STICK[word] | (_STICK[word] if pressed else 0)
            hardware.pia.set_stick(0, self._stick)
        elif word == "fire":
            hardware.gtia.set_trigger(0, pressed)
        elif word in _CONSOLE:
            hardware.gtia.set_console(_CONSOLE[word], pressed)
        else:
            for code in _key_switches(word):
                hardware.pokey.set_key(code, pressed)

    def set_paddle(self, number: int, position: int) -> None:
        if number not in range(4) or position not in range(1, 229):
            raise Error(
                f"a paddle is 0 to 3 and turns from 1 to 228, not {number!r} to {position!r}"
            )
        self._hardware.pokey.set_paddle(int(number), int(position))


def _key_switches(word: str) -> list[int]:
    if word in _KEYS:
        return [_KEYS[word]]
    key = keys.key_for(word)
    if key is None:
        names = ", ".join([*_STICK, "fire", *_CONSOLE, *_KEYS])
        raise Error(f"the Atari has no key {word!r}; it has {names}, and single characters")
    return switches(key)

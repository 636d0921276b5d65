"""The directives of 6502 source that place or make bytes."""

import re
from collections.abc import Callable
from functools import partial

from jiffyscope.asm.atari.grammar import encode
from jiffyscope.asm.expressions import Expression
from jiffyscope.asm.faults import Fault
from jiffyscope.asm.state import ADDRESS_SPACE_BYTES, Action, Section, State
from jiffyscope.asm.syntax import Syntax, do_nothing, emitting

RUNAD = 0x02E0
INITAD = 0x02E2
_INVERSE = 0x80
# ATASCII's first three groups of 32 characters are in another order in the font.
_SCREEN_CODES = bytes(
    code & _INVERSE | (0x40, 0x00, 0x20, 0x60)[code >> 5 & 3] | code & 0x1F for code in range(256)
)
_FLOAT = re.compile(r"([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:E([-+]?\d{1,3}))?", re.IGNORECASE)
_FLOAT_DIGITS = 10
_FLOAT_BIAS = 64


def _move_to(state: State, address: int) -> None:
    address = state.within(address, 0, ADDRESS_SPACE_BYTES, "an address")
    if address != state.section.end or state.section.is_implicit:
        state.begin_section(Section(address, state.line))


def _origin(syntax: Syntax, operand: str) -> Action:
    address = syntax.expression(operand)
    return lambda state: _move_to(state, address(state.symbols))


def _reserve(syntax: Syntax, operand: str) -> Action:
    count = syntax.expression(operand)
    return lambda state: _move_to(state, state.section.end + state.count(count))


def _fill(syntax: Syntax, operand: str) -> Action:
    count, value = syntax.expressions(operand, ".FILL count, value", None, "0")
    return lambda state: state.emit(bytes([state.byte(value)]) * state.count(count))


def _align(syntax: Syntax, operand: str) -> Action:
    size, value = syntax.expressions(operand, ".ALIGN size, value", "256", "0")
    return lambda state: state.emit(
        bytes([state.byte(value)]) * (-state.section.end % (state.count(size) or 1))
    )


def _vector(address: int, syntax: Syntax, operand: str) -> Action:
    target = syntax.expression(operand)

    def act(state: State) -> None:
        resume = state.section.end
        state.begin_section(Section(address, state.line))
        state.emit(state.word(target(state.symbols)))
        _move_to(state, resume)

    return act


def _string_or_byte(syntax: Syntax, item: str, marks_end: bool) -> bytes | Expression:
    if not item.startswith('"'):
        return syntax.expression(item)
    if item.count('"') == 1:
        raise Fault("the string has no closing quote", 'add a " at its end', item)
    if item.index('"', 1) != len(item) - 1:
        return syntax.expression(item)
    text = encode(item[1:-1])
    return text[:-1] + bytes([text[-1] ^ _INVERSE]) if marks_end and text else text


def _bytes(
    syntax: Syntax, operand: str, *, screen: bool = False, marks_end: bool = False
) -> Action:
    items = syntax.items(operand) or [""]
    # MAC/65 adds a first item that starts with a plus sign to all the rest.
    addend = syntax.expression(items.pop(0)) if items[0][:1] == "+" and items[1:] else None
    parts = [_string_or_byte(syntax, item, marks_end) for item in items]

    def act(state: State) -> None:
        data = b"".join(
            part if isinstance(part, bytes) else bytes([state.byte(part)]) for part in parts
        )
        if screen:
            data = data.translate(_SCREEN_CODES)
        if addend:
            amount = addend(state.symbols)
            data = bytes(byte + amount & 0xFF for byte in data)
        state.emit(data)

    return act


def _words(syntax: Syntax, operand: str, *, order: int = 1) -> Action:
    values = [syntax.expression(item) for item in syntax.items(operand) or [""]]
    return lambda state: state.emit(
        b"".join(state.word(value(state.symbols))[::order] for value in values)
    )


def _floats(syntax: Syntax, operand: str) -> Action:
    return emitting(b"".join(_float(item) for item in syntax.items(operand) or [""]))


def _float(text: str) -> bytes:
    """A sign and a power of 100, then ten decimal digits with the point after the second."""
    match = _FLOAT.fullmatch(text)
    if match is None:
        raise Fault(f"{text} is not a decimal number", "write it as -1.5 or 1E6", text)
    sign, whole, fraction, exponent = match.groups()
    digits = (whole + fraction).lstrip("0")
    if not digits:
        return bytes(1 + _FLOAT_DIGITS // 2)
    power, is_odd = divmod(len(digits) - len(fraction) + int(exponent or 0) - 1, 2)
    if abs(power) > 49:
        raise Fault(f"{text} is out of range", "the range is 1E-98 to 9.9E99", text)
    mantissa = (digits if is_odd else "0" + digits).ljust(_FLOAT_DIGITS, "0")[:_FLOAT_DIGITS]
    return bytes([_FLOAT_BIAS + power | (0x80 if sign == "-" else 0)]) + bytes.fromhex(mantissa)


def _for_the_printer(syntax: Syntax, operand: str) -> Action:
    return do_nothing


def _local_region(syntax: Syntax, operand: str) -> Action:
    return lambda state: state.symbols.begin_region()


DIRECTIVES: dict[str, Callable[[Syntax, str], Action]] = {
    "*=": _origin,
    ".DS": _reserve,
    ".FILL": _fill,
    ".ALIGN": _align,
    ".RUN": partial(_vector, RUNAD),
    ".INIT": partial(_vector, INITAD),
    ".BYTE": _bytes,
    ".SBYTE": partial(_bytes, screen=True),
    ".CBYTE": partial(_bytes, marks_end=True),
    ".WORD": _words,
    ".DBYTE": partial(_words, order=-1),
    ".FLOAT": _floats,
    ".LOCAL": _local_region,
    **dict.fromkeys((".OPT", ".TITLE", ".PAGE", ".TAB"), _for_the_printer),
}

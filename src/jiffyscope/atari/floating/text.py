"""Numbers to and from text, as the OS routines AFP and FASC convert them."""

import re

from jiffyscope.atari.floating.number import (
    BIAS,
    MANTISSA_BYTES,
    BadValue,
    Overflow,
    exponent_of,
    is_negative,
    mantissa_of,
    pack,
)

_NUMBER = re.compile(rb" *([-+]?)(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:E([-+]?[0-9]{1,2}))?")
# A result can have ten digits, but only nine are read.
_DIGITS_READ = 9
_PLAIN_EXPONENTS = range(BIAS - 1, BIAS + MANTISSA_BYTES)  # 0.01 to 9999999999


def from_digits(negative: bool, digits: int, power_of_ten: int) -> int:
    """The number `digits * 10 ** power_of_ten`."""
    power_of_hundred, odd = divmod(power_of_ten, 2)
    mantissa = digits * 10 if odd else digits
    return pack(BIAS + MANTISSA_BYTES - 1 + power_of_hundred, -mantissa if negative else mantissa)


def parse(text: bytes, start: int = 0) -> tuple[int, int]:
    """The number at `start`, after any spaces, and where it ends."""
    match = _NUMBER.match(text, start)
    if match is None:
        raise BadValue
    sign, whole, fraction, exponent = match.groups()
    digits = (whole + fraction).lstrip(b"0")
    kept = digits[:_DIGITS_READ]
    power_of_ten = int(exponent or 0) - len(fraction) + len(digits) - len(kept)
    try:
        return from_digits(sign == b"-", int(kept or 0), power_of_ten), match.end()
    except Overflow:
        raise BadValue from None


def show(number: int) -> bytes:
    """The number as PRINT writes it."""
    mantissa, exponent = mantissa_of(number), exponent_of(number)
    if not mantissa:
        return b"0"
    digits = b"%010d" % mantissa
    sign = b"-" if is_negative(number) else b""
    if exponent in _PLAIN_EXPONENTS:
        point = 2 * (exponent - BIAS + 1)
        return sign + _decimal(digits[:point].lstrip(b"0") or b"0", digits[point:].rstrip(b"0"))
    power_of_ten = 2 * (exponent - BIAS)
    tail = digits[2:].rstrip(b"0")
    if digits.startswith(b"0"):
        return sign + _decimal(digits[1:2], tail) + b"E%+03d" % power_of_ten
    # Both digits of the first byte always appear, so 0.001 is 1.0E-03 and 0.0001 is 1E-04.
    return sign + _decimal(digits[:1], digits[1:2] + tail) + b"E%+03d" % (power_of_ten + 1)


def _decimal(whole: bytes, fraction: bytes) -> bytes:
    return whole + b"." + fraction if fraction else whole

"""The Atari's six-byte decimal numbers and their four operations.

A number is held as its six bytes, the first one highest: a sign bit, a power of 100 in excess 64,
and ten BCD digits with the point after the second. Zero is six zeros. Because the power is of 100,
a number has nine digits or ten. Results are cut off, never rounded, so 2/3 is 0.6666666666.

Source: the floating-point chapter of the OS User's Manual. Digits above 9, which only a POKE can
make, count at their face value here.
"""

# Compiled by mypyc

from typing import Final

from mypy_extensions import i64

NUMBER_BYTES: Final = 6
DIGIT_BITS: Final = 40
SIGN: Final = 0x8000_0000_0000
BIAS: Final = 0x40
LOWEST_EXPONENT: Final = 0x0F  # 1E-98
HIGHEST_EXPONENT: Final = 0x70  # 9.999999999E+97
MANTISSA_BYTES: Final = 5
UNIT: Final = 100_000_000  # the mantissa of 1
ONE: Final = 0x40_01_0000_0000


class Overflow(Exception):
    """A result is too large, or a divisor is zero."""


class BadValue(Exception):
    """An argument is outside what a function or conversion accepts."""


def exponent_of(number: i64) -> i64:
    return number >> DIGIT_BITS & 0x7F


def mantissa_of(number: i64) -> i64:
    """The ten digits as one integer."""
    pairs = (number >> 4 & 0x0F_0F0F_0F0F) * 10 + (number & 0x0F_0F0F_0F0F)
    high = ((pairs >> 32) * 100 + (pairs >> 24 & 0xFF)) * 100 + (pairs >> 16 & 0xFF)
    return (high * 100 + (pairs >> 8 & 0xFF)) * 100 + (pairs & 0xFF)


def pack(exponent: i64, mantissa: i64) -> i64:
    """The number `mantissa / UNIT * 100 ** (exponent - BIAS)`. One that is too small is zero."""
    if mantissa == 0:
        return 0
    sign: i64 = SIGN if mantissa < 0 else 0
    if sign:
        mantissa = -mantissa
    while mantissa >= 100 * UNIT:
        mantissa //= 100
        exponent += 1
    while mantissa < UNIT:
        mantissa *= 100
        exponent -= 1
    if exponent > HIGHEST_EXPONENT:
        raise Overflow
    if exponent < LOWEST_EXPONENT:
        return 0
    number = sign | exponent << DIGIT_BITS
    shift: i64 = 0
    while mantissa:
        number |= mantissa % 10 << shift
        mantissa //= 10
        shift += 4
    return number


def is_negative(number: i64) -> bool:
    return number >= SIGN


def absolute(number: i64) -> i64:
    return number & (SIGN - 1)


def negate(number: i64) -> i64:
    return number ^ SIGN if number else i64(0)


def normalise(number: i64) -> i64:
    return pack(exponent_of(number), _with_sign(number, mantissa_of(number)))


def compare(left: i64, right: i64) -> i64:
    """Negative, zero or positive as `left` is less than, equal to or greater than `right`."""
    return _with_sign(left, absolute(left)) - _with_sign(right, absolute(right))


def add(left: i64, right: i64) -> i64:
    """The smaller operand loses the digits that lie beyond the larger one's last."""
    exponent = max(exponent_of(left), exponent_of(right))
    return pack(exponent, _aligned(left, exponent) + _aligned(right, exponent))


def subtract(left: i64, right: i64) -> i64:
    return add(left, negate(right))


def multiply(left: i64, right: i64) -> i64:
    first, second = mantissa_of(left), mantissa_of(right)
    # In two parts, because twenty digits do not fit in 64 bits.
    product = (first * (second // 10_000) + first * (second % 10_000) // 10_000) // 10_000
    return pack(exponent_of(left) + exponent_of(right) - BIAS, _with_sign(left ^ right, product))


def divide(left: i64, right: i64) -> i64:
    dividend, divisor = mantissa_of(left) * UNIT, mantissa_of(right)
    if divisor < UNIT:
        raise Overflow
    quotient = dividend // divisor * 100 + dividend % divisor * 100 // divisor
    exponent = exponent_of(left) - exponent_of(right) + BIAS - 1
    return pack(exponent, _with_sign(left ^ right, quotient))


def floor(number: i64) -> i64:
    whole_bytes = exponent_of(number) - BIAS + 1
    if whole_bytes >= MANTISSA_BYTES:
        return number
    fraction_bits = 8 * (MANTISSA_BYTES - whole_bytes)
    whole = number >> fraction_bits << fraction_bits if whole_bytes > 0 else i64(0)
    return subtract(whole, ONE) if is_negative(number) and whole != number else whole


def from_integer(value: i64) -> i64:
    return pack(BIAS + MANTISSA_BYTES - 1, value)


def to_word(number: i64) -> i64:
    """The nearest integer, which must be 0 to 65,535."""
    hundredths_exponent: i64 = BIAS + MANTISSA_BYTES - 2
    if is_negative(number) or exponent_of(number) >= hundredths_exponent:
        raise BadValue
    word = (_aligned(number, hundredths_exponent) + 50) // 100
    if word > 0xFFFF:
        raise BadValue
    return word


def _with_sign(number: i64, magnitude: i64) -> i64:
    return -magnitude if is_negative(number) else magnitude


def _aligned(number: i64, exponent: i64) -> i64:
    """The signed mantissa that the number has at a higher exponent."""
    mantissa = mantissa_of(number)
    shifts = exponent - exponent_of(number)
    while shifts and mantissa:
        mantissa //= 100
        shifts -= 1
    return _with_sign(number, mantissa)

"""The CPU cycles that the Atari's floating-point routines take.

They work a byte at a time, and multiply and divide by repeated addition, so the time follows the
digits. The functions are polynomials, and cost so many full multiplications and divisions.
"""

# Compiled by mypyc

from typing import Final

from mypy_extensions import i64

from jiffyscope.atari.floating.number import (
    BIAS,
    DIGIT_BITS,
    MANTISSA_BYTES,
    absolute,
    exponent_of,
)

MOVE: Final = 100  # six bytes to or from a register
FROM_WORD: Final = 1500  # sixteen doublings in decimal, then normalising

_ADD: Final = 270
_SHIFT: Final = 70  # a mantissa by one byte, to align or to normalise
_ROW: Final = 135  # adding or subtracting one operand once
_MULTIPLY: Final = 2600
_DIVIDE: Final = 5200
_TO_WORD: Final = 250
_TO_WORD_BYTE: Final = 450
_PARSE: Final = 900
_PARSE_CHARACTER: Final = 300
_SHOW: Final = 900
_SHOW_CHARACTER: Final = 80

_AVERAGE_DIGIT_SUM: Final = 43
_FULL_MULTIPLY: Final = _MULTIPLY + _AVERAGE_DIGIT_SUM * _ROW
_FULL_DIVIDE: Final = _DIVIDE + _AVERAGE_DIGIT_SUM * _ROW
_TERM: Final = _FULL_MULTIPLY + _ADD + 3 * MOVE
LOGARITHM: Final = 2 * _FULL_DIVIDE + 12 * _TERM
EXPONENTIAL: Final = 13 * _TERM
SINE: Final = _FULL_DIVIDE + 8 * _TERM
ARCTANGENT: Final = _FULL_DIVIDE + 13 * _TERM
SQUARE_ROOT: Final = 7 * (_FULL_DIVIDE + _TERM)  # rounds of Newton's method
POWER: Final = LOGARITHM + _FULL_MULTIPLY + EXPONENTIAL


def addition(left: i64, right: i64, result: i64) -> i64:
    if not left or not right:
        return _ADD
    larger = max(exponent_of(left), exponent_of(right))
    shifts = 2 * larger - min(exponent_of(left), exponent_of(right)) - exponent_of(result)
    return _ADD + _SHIFT * max(0, min(shifts, MANTISSA_BYTES))


def multiplication(left: i64, right: i64) -> i64:
    """The right operand is added once for each unit in each digit of the left one."""
    return _MULTIPLY + _ROW * _digit_sum(left) if left and right else i64(MOVE)


def division(quotient: i64) -> i64:
    return _DIVIDE + _ROW * _digit_sum(quotient) if quotient else i64(MOVE)


def function(cycles: i64, argument: i64) -> i64:
    """Multiplications by zero end at once, which leaves a polynomial little to do."""
    return cycles if absolute(argument) else cycles // 16


def to_word(number: i64) -> i64:
    whole_bytes = exponent_of(number) - BIAS + 1
    return _TO_WORD + _TO_WORD_BYTE * max(0, min(whole_bytes, MANTISSA_BYTES))


def parsing(characters: i64) -> i64:
    return _PARSE + _PARSE_CHARACTER * characters


def showing(characters: i64) -> i64:
    return _SHOW + _SHOW_CHARACTER * characters


def _digit_sum(number: i64) -> i64:
    total: i64 = 0
    digits = number & (1 << DIGIT_BITS) - 1
    while digits:
        total += digits & 0x0F
        digits >>= 4
    return total

"""The operators and functions that take numbers and touch nothing else, each with its cost."""

# Compiled by mypyc

from typing import Final

from mypy_extensions import i64

from jiffyscope.atari.basic import errors, tokens
from jiffyscope.atari.basic.errors import BasicError
from jiffyscope.atari.basic.processor import Processor
from jiffyscope.atari.floating import costs, functions, number
from jiffyscope.atari.floating.number import ONE

# Precedence. The comparisons of strings bind tighter than all of these.
NONE: Final = 0
_OR: Final = 1
_AND: Final = 2
_NOT: Final = 3
_COMPARISON: Final = 4
_SUM: Final = 5
_PRODUCT: Final = 6
_POWER: Final = 7
_SIGN: Final = 8  # so -2^2 is 4


def unary_precedence(token: i64) -> i64:
    return _NOT if token == tokens.NOT else _SIGN


def precedence(token: i64) -> i64:
    if token < tokens.LESS_OR_EQUAL or token > tokens.AND or token == tokens.NOT:
        return NONE
    if token <= tokens.EQUAL:
        return _COMPARISON
    if token >= tokens.OR:
        return _OR if token == tokens.OR else _AND
    if token == tokens.PLUS or token == tokens.MINUS:
        return _SUM
    return _POWER if token == tokens.POWER else _PRODUCT


def truth(condition: bool) -> i64:
    return ONE if condition else 0


def holds(comparison: i64, order: i64) -> bool:
    """Whether a comparison is true of operands whose difference has the sign of `order`."""
    if comparison == tokens.EQUAL:
        return order == 0
    if comparison == tokens.NOT_EQUAL:
        return order != 0
    if comparison == tokens.LESS:
        return order < 0
    if comparison == tokens.GREATER:
        return order > 0
    return order <= 0 if comparison == tokens.LESS_OR_EQUAL else order >= 0


def add(processor: Processor, left: i64, right: i64) -> i64:
    result = number.add(left, right)
    processor.spend(costs.addition(left, right, result))
    return result


def compare(processor: Processor, left: i64, right: i64) -> i64:
    processor.spend(costs.addition(left, right, left))
    return number.compare(left, right)


def binary(processor: Processor, token: i64, left: i64, right: i64) -> i64:
    if token <= tokens.EQUAL:
        return truth(holds(token, compare(processor, left, right)))
    if token == tokens.PLUS:
        return add(processor, left, right)
    if token == tokens.MINUS:
        return add(processor, left, number.negate(right))
    if token == tokens.TIMES:
        processor.spend(costs.multiplication(left, right))
        return number.multiply(left, right)
    if token == tokens.DIVIDE:
        quotient = number.divide(left, right)
        processor.spend(costs.division(quotient))
        return quotient
    if token == tokens.POWER:
        processor.spend(costs.function(costs.POWER, left))
        return functions.power(left, right)
    return truth(left != 0 or right != 0) if token == tokens.OR else truth(left != 0 and right != 0)


def unary(token: i64, operand: i64) -> i64:
    if token == tokens.NOT:
        return truth(operand == 0)
    return number.negate(operand) if token == tokens.NEGATIVE else operand


def function(processor: Processor, token: i64, argument: i64, degrees: bool) -> i64:
    if token == tokens.INT:
        processor.spend(costs.addition(argument, argument, argument))
        return number.floor(argument)
    if token == tokens.ABS:
        return number.absolute(argument)
    if token == tokens.SGN:
        return argument & number.SIGN | ONE if argument else i64(0)
    if token == tokens.SQR:
        processor.spend(costs.function(costs.SQUARE_ROOT, argument))
        return functions.square_root(argument)
    if token == tokens.SIN:
        processor.spend(costs.function(costs.SINE, argument))
        return functions.sine(argument, degrees)
    if token == tokens.COS:
        processor.spend(costs.SINE)
        return functions.cosine(argument, degrees)
    if token == tokens.ATN:
        processor.spend(costs.function(costs.ARCTANGENT, argument))
        return functions.arctangent(argument, degrees)
    if token == tokens.EXP:
        processor.spend(costs.function(costs.EXPONENTIAL, argument))
        return functions.exponential(argument)
    if token == tokens.LOG:
        processor.spend(costs.LOGARITHM)
        return functions.logarithm(argument)
    if token == tokens.CLOG:
        processor.spend(costs.LOGARITHM)
        return functions.common_logarithm(argument)
    raise BasicError(errors.GARBAGE)

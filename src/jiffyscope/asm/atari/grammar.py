"""Expressions in 6502 source."""

import operator
import re
from dataclasses import replace

from jiffyscope.asm.expressions import (
    Grammar,
    Operator,
    binary_operators,
    high_byte,
    integer,
    low_byte,
)
from jiffyscope.asm.faults import Fault
from jiffyscope.asm.symbols import Symbols

NAME = r"[A-Za-z_?@][\w.?]*+"
_TIGHTEST = 99


def encode(text: str) -> bytes:
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError as error:
        character = text[error.start]
        raise Fault(
            f"{character} is not ATASCII", "write its code as a number", character
        ) from None


def _number(text: str) -> int:
    if text[0] in "'\"":
        # A space after the quote is lost with the rest of the line's trailing spaces.
        return encode(text[1:2] or " ")[0]
    prefix = text[:2].lower() if text[:2].lower() == "0x" else text[0]
    if base := {"$": 16, "0x": 16, "%": 2}.get(prefix):
        return integer(text[len(prefix) :], base, text)
    return integer(text, 10, text)


_INFIXES = binary_operators(
    ".OR ||",
    ".AND &&",
    "= == <> != < > <= >=",
    "& ! | ^",
    "<< >>",
    "+ -",
    "* / % \\",
    aliases={".OR": "||", ".AND": "&&", "=": "==", "<>": "!=", "!": "|", "\\": "%"},
)

WITH_PRECEDENCE = Grammar(
    value_pattern=re.compile(
        rf"""\s*(?:(?P<number>[$%\d]\w*|'.'?|'$|".")|(?P<name>{NAME}|\*)|\.[A-Za-z]+|\S)"""
    ),
    operator_pattern=re.compile(r"\s*(?:\.[A-Za-z]+|<[<=>]|>[>=]|[!=]=|&&|\|\||\w+|\S)"),
    number=_number,
    prefixes={
        "<": Operator(_TIGHTEST, 1, low_byte),
        ">": Operator(_TIGHTEST, 1, high_byte),
        "-": Operator(_TIGHTEST, 1, operator.neg),
        "+": Operator(_TIGHTEST, 1, operator.pos),
        "~": Operator(_TIGHTEST, 1, operator.invert),
        ".NOT": Operator(_TIGHTEST, 1, operator.not_),
    },
    infixes=_INFIXES,
    queries={".DEF": Symbols.is_defined},
)

LEFT_TO_RIGHT = replace(
    WITH_PRECEDENCE,
    infixes={spelling: infix._replace(level=0) for spelling, infix in _INFIXES.items()},
)


def order_matters(text: str) -> bool:
    """Whether reading from left to right differs from the usual precedence."""
    flat, usual = (
        [step.apply if isinstance(step, Operator) else step for step in grammar.postfix(text)]
        for grammar in (LEFT_TO_RIGHT, WITH_PRECEDENCE)
    )
    return flat != usual

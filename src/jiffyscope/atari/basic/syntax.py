"""The grammar of expressions and of each statement's operands, which emits their tokens."""

import re
from collections.abc import Callable

from jiffyscope.atari.basic import tokens
from jiffyscope.atari.basic.errors import LINE_TOO_LONG, TOO_MANY_VARIABLES
from jiffyscope.atari.basic.scanner import BadLine, Scanner
from jiffyscope.atari.basic.tokens import OPERAND_NAMES
from jiffyscope.atari.floating import text
from jiffyscope.atari.floating.number import NUMBER_BYTES, BadValue

_COMPARISONS = range(tokens.LESS_OR_EQUAL, tokens.EQUAL + 1)
_BINARY = {
    OPERAND_NAMES[token]: token
    for token in (*range(tokens.LESS_OR_EQUAL, tokens.DIVIDE + 1), tokens.OR, tokens.AND)
}
_UNARY = {b"+": tokens.POSITIVE, b"-": tokens.NEGATIVE, b"NOT": tokens.NOT}
_FUNCTIONS = {OPERAND_NAMES[token]: token for token in range(tokens.STR, tokens.STRIG + 1)}
_RESERVED = {name for name in OPERAND_NAMES.values() if name.isalpha()} | set(_FUNCTIONS)
_OPERATOR = re.compile(b"|".join(map(re.escape, _BINARY)))
_PREFIX = re.compile(rb"[-+]|NOT")
_NUMBER_START = re.compile(rb"\.?[0-9]")
_STRING = re.compile(rb'"[^"]*"?')  # the end of the line closes a string too
_MAX_NESTING = 100


class Syntax:
    """Appends tokens to `line`, and the names of new variables to `names`."""

    def __init__(self, scanner: Scanner, line: bytearray, names: list[bytes]) -> None:
        self.scanner = scanner
        self.line = line
        self.names = names
        self.nesting = 0

    def emit(self, *values: int) -> None:
        if len(self.line) + len(values) > tokens.MAX_LINE_BYTES:
            raise BadLine(
                self.scanner.position,
                f"the line takes more than {tokens.MAX_LINE_BYTES} bytes when tokenised",
                "split it in two; each number takes 7 bytes",
                LINE_TOO_LONG,
            )
        self.line.extend(values)

    def accept(self, token: int) -> bool:
        found = self.scanner.take(OPERAND_NAMES[token])
        if found:
            self.emit(token)
        return found

    def expect(self, token: int) -> None:
        if not self.accept(token):
            self.scanner.fail(OPERAND_NAMES[token].decode().replace(",", "a comma"))

    def several(self, item: Callable[[], None], separator: int = tokens.COMMA) -> None:
        item()
        while self.accept(separator):
            item()

    def number(self) -> None:
        """A numeric expression. Its tokens keep their order, so precedence plays no part."""
        self.nesting += 1
        if self.nesting > _MAX_NESTING:
            problem = f"the expression is nested more than {_MAX_NESTING} deep"
            raise BadLine(self.scanner.position, problem, "split it", LINE_TOO_LONG)
        self._operand()
        self._operations()
        self.nesting -= 1

    def string(self) -> None:
        scanner = self.scanner
        if quoted := scanner.match(_STRING):
            start = scanner.position
            characters = scanner.original[start : start + len(quoted)].replace(b'"', b"")
            self.emit(tokens.STRING, len(characters), *characters)
            scanner.advance(len(quoted))
        elif not self.sees_string():
            scanner.fail("a string")
        elif scanner.name() in _FUNCTIONS:
            self._function()
        else:
            self.string_variable()

    def string_or_number(self) -> None:
        if not self.sees_string():
            self.number()
            return
        self.string()
        if self._string_comparison():
            self._operations()

    def sees_string(self) -> bool:
        return self.scanner.sees(b'"') or self.scanner.name().endswith(b"$")

    def sees_constant(self) -> bool:
        return bool(self.scanner.match(_NUMBER_START))

    def constant(self) -> None:
        scanner = self.scanner
        try:
            value, end = text.parse(scanner.text, scanner.position)
        except BadValue:
            hint = "the largest is 9.99999999E+97"
            raise BadLine(scanner.position, "the number is too large", hint) from None
        self.emit(tokens.NUMBER, *value.to_bytes(NUMBER_BYTES))
        scanner.advance(end - scanner.position)

    def scalar(self) -> None:
        if self.sees_string():
            self.scanner.fail("a numeric variable")
        self.plain_variable()

    def plain_variable(self) -> None:
        self._variable(self._take_name("a variable"))

    def numeric_variable(self) -> None:
        name = self._take_name("a number")
        if self.scanner.take(b"("):
            self._variable(name + b"(")
            self.emit(tokens.OPEN_ARRAY)
            self._subscripts()
        else:
            self._variable(name)

    def string_variable(self) -> None:
        self.plain_variable()
        if self.accept(tokens.OPEN_SUBSTRING):
            self._subscripts()

    def dimension(self) -> None:
        name = self._take_name("an array or a string")
        if not self.scanner.take(b"("):
            self.scanner.fail("(")
        if name.endswith(b"$"):
            self._variable(name)
            self.emit(tokens.OPEN_DIM_STRING)
            self.number()
            self.expect(tokens.CLOSE)
        else:
            self._variable(name + b"(")
            self.emit(tokens.OPEN_DIM_ARRAY)
            self._subscripts()

    def _operand(self) -> None:
        scanner = self.scanner
        while prefix := scanner.match(_PREFIX):
            self.expect(_UNARY[prefix])
        if self.sees_constant():
            self.constant()
        elif self.accept(tokens.OPEN):
            self.number()
            self.expect(tokens.CLOSE)
        elif self.sees_string():
            start = scanner.position
            self.string()
            if not self._string_comparison():
                scanner.position = start
                scanner.fail("a number")
        elif scanner.name() in _FUNCTIONS:
            self._function()
        else:
            self.numeric_variable()

    def _operations(self) -> None:
        while operator := self.scanner.match(_OPERATOR):
            self.expect(_BINARY[operator])
            self._operand()

    def _string_comparison(self) -> bool:
        for token in _COMPARISONS:
            if self.accept(token + tokens.STRING_COMPARISON):
                self.string()
                return True
        return False

    def _function(self) -> None:
        token = _FUNCTIONS[self.scanner.name()]
        self.expect(token)
        self.expect(tokens.OPEN_FUNCTION)
        if tokens.ASC <= token <= tokens.ADR:
            self.string()
        elif token == tokens.USR:
            self.several(self.number, tokens.INNER_COMMA)
        else:
            self.number()
        self.expect(tokens.CLOSE)

    def _subscripts(self) -> None:
        self.number()
        if self.accept(tokens.INNER_COMMA):
            self.number()
        self.expect(tokens.CLOSE)

    def _take_name(self, expected: str) -> bytes:
        name = self.scanner.name()
        if not name or name in _RESERVED:
            self.scanner.fail(expected)
        self.scanner.advance(len(name))
        return name

    def _variable(self, name: bytes) -> None:
        if name not in self.names:
            if len(self.names) >= tokens.MAX_VARIABLES:
                raise BadLine(
                    self.scanner.position,
                    f"the program has more than {tokens.MAX_VARIABLES} variables",
                    "use some again, or keep values in an array",
                    TOO_MANY_VARIABLES,
                )
            self.names.append(name)
        self.emit(tokens.VARIABLE + self.names.index(name))

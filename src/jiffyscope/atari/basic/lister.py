"""From a line's tokens to the text that LIST shows. Damaged tokens are passed over."""

from collections.abc import Sequence

from jiffyscope.atari.basic import tokens
from jiffyscope.atari.floating import text
from jiffyscope.atari.floating.number import NUMBER_BYTES

ERROR_PREFIX = b"ERROR-   "


def list_line(line: bytes, names: Sequence[bytes]) -> bytes:
    number = int.from_bytes(line[: tokens.LENGTH_OFFSET], "little")
    parts = [b"%d " % number] if number < tokens.DIRECT_LINE else []
    start = tokens.FIRST_STATEMENT_OFFSET
    while start < len(line) and line[start] > start + 1:
        parts.append(_statement(line[start + 1 : line[start]], names))
        start = line[start]
    return b"".join(parts)


def _statement(statement: bytes, names: Sequence[bytes]) -> bytes:
    token, operands = statement[0] if statement else tokens.IMPLIED_LET, statement[1:]
    if token == tokens.SYNTAX_ERROR:
        return ERROR_PREFIX + operands[:-1]
    name = tokens.STATEMENT_NAMES[token] + b" " if token < tokens.IMPLIED_LET else b""
    return name + (operands[:-1] if token <= tokens.DATA else _operands(operands, names))


def _operands(operands: bytes, names: Sequence[bytes]) -> bytes:
    listed = bytearray()
    index = 0
    while index < len(operands):
        token = operands[index]
        index += 1
        if token >= tokens.VARIABLE:
            number = token - tokens.VARIABLE
            listed += names[number] if number < len(names) else b""
        elif token == tokens.NUMBER:
            listed += text.show(int.from_bytes(operands[index : index + NUMBER_BYTES]))
            index += NUMBER_BYTES
        elif token == tokens.STRING and index < len(operands):
            end = index + 1 + operands[index]
            listed += b'"%s"' % operands[index + 1 : end]
            index = end
        else:
            name = tokens.OPERAND_NAMES.get(token, b"")
            listed += b" %s " % name if name.isalpha() and token < tokens.STR else name
    return bytes(listed)

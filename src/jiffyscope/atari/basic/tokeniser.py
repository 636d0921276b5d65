"""From a line of ATASCII text to its tokens."""

import re
from collections.abc import Callable
from typing import NamedTuple

from jiffyscope.atari.basic import tokens
from jiffyscope.atari.basic.lister import list_line
from jiffyscope.atari.basic.scanner import BadLine, Scanner
from jiffyscope.atari.basic.syntax import Syntax

_LINE_NUMBER = re.compile(rb"[0-9]+")
_READ_ELEMENT = re.compile(rb"\b(?:INPUT |READ )(?:#[^,;]*[,;])?[^:#]*\(")
_INVERSE = 0x80


class Line(NamedTuple):
    number: int  # `DIRECT_LINE` if the text had none
    data: bytes  # empty for a bare number, which deletes its line


def tokenise(text: bytes, names: list[bytes]) -> Line:
    """Add the line's new variables to `names`, or raise `BadLine` and leave them as they were."""
    scanner = Scanner(text)
    number = _line_number(scanner)
    known = len(names)
    syntax = Syntax(scanner, bytearray(number.to_bytes(2, "little") + b"\0"), names)
    try:
        _statements(syntax)
    except BadLine:
        del names[known:]
        raise
    line = syntax.line
    line[tokens.LENGTH_OFFSET] = len(line)
    return Line(number, bytes(line) if len(line) > tokens.FIRST_STATEMENT_OFFSET else b"")


def reads_into_array(line: bytes, names: list[bytes]) -> bool:
    """Whether an INPUT or READ has an element of an array, which a real Atari refuses."""
    return (
        _READ_ELEMENT.search(re.sub(rb'"[^"]*"|(?:REM|DATA) .*', b"", list_line(line, names)))
        is not None
    )


def error_line(text: bytes, position: int) -> Line:
    """A bad line as BASIC stores it: its text, in inverse video where the mistake is."""
    scanner = Scanner(text)
    try:
        number = _line_number(scanner)
    except BadLine:
        number = tokens.DIRECT_LINE
    marked = bytearray(text.ljust(position + 1))
    marked[position] |= _INVERSE
    body = marked[scanner.position :].replace(bytes([tokens.EOL]), b" ")
    body = body[: tokens.MAX_LINE_BYTES - 6]
    length = len(body) + 6
    head = bytes([number & 0xFF, number >> 8, length, length, tokens.SYNTAX_ERROR])
    return Line(number, head + body + bytes([tokens.EOL]))


def _line_number(scanner: Scanner) -> int:
    digits = scanner.match(_LINE_NUMBER)
    if not digits:
        return tokens.DIRECT_LINE
    if int(digits) >= tokens.DIRECT_LINE:
        raise BadLine(scanner.position, "the line number is too large", "the largest is 32767")
    scanner.advance(len(digits))
    return int(digits)


def _statements(syntax: Syntax) -> None:
    scanner, line = syntax.scanner, syntax.line
    _skip_colons(scanner)
    while not scanner.at_end():
        start = len(line)
        token = scanner.statement_token()
        syntax.emit(0, token)
        if token in (tokens.REM, tokens.DATA):
            syntax.emit(*scanner.original[scanner.position :], tokens.EOL)
            scanner.position = len(scanner.text)
        else:
            _operands(syntax, token)
        line[start] = len(line)


def _operands(syntax: Syntax, token: int) -> None:
    scanner = syntax.scanner
    name = b"LET" if token == tokens.IMPLIED_LET else tokens.STATEMENT_NAMES[token]
    if token == tokens.IMPLIED_LET and not scanner.name():
        scanner.fail("a statement")
    if name == b"IF":
        syntax.number()
        syntax.expect(tokens.THEN)
        if scanner.at_statement_end():
            scanner.fail("a line number or a statement")
        if not syntax.sees_constant():
            return  # THEN ends this statement, and the next follows with no colon
        syntax.constant()
    elif name in _FREE_FORMS:
        _FREE_FORMS[name](syntax)
    else:
        _fixed_form(syntax, _FIXED_FORMS.get(name, ""))
    if not scanner.at_statement_end():
        scanner.fail("the end of the statement")
    _skip_colons(scanner)
    syntax.emit(tokens.END_OF_LINE if scanner.at_end() else tokens.END_OF_STATEMENT)


def _skip_colons(scanner: Scanner) -> None:
    while scanner.take(b":"):
        pass


def _fixed_form(syntax: Syntax, form: str) -> None:
    for index, kind in enumerate(form):
        if index:
            syntax.expect(tokens.COMMA)
        if kind == "#":
            syntax.expect(tokens.CHANNEL)
        if kind == "$":
            syntax.string()
        elif kind == "v":
            syntax.scalar()
        else:
            syntax.number()


def _let(syntax: Syntax) -> None:
    if syntax.sees_string():
        syntax.string_variable()
        syntax.expect(tokens.ASSIGN_STRING)
        syntax.string()
    else:
        syntax.numeric_variable()
        syntax.expect(tokens.ASSIGN_NUMBER)
        syntax.number()


def _for(syntax: Syntax) -> None:
    syntax.scalar()
    syntax.expect(tokens.ASSIGN_NUMBER)
    syntax.number()
    syntax.expect(tokens.TO)
    syntax.number()
    if syntax.accept(tokens.STEP):
        syntax.number()


def _on(syntax: Syntax) -> None:
    syntax.number()
    if not syntax.accept(tokens.ON_GOTO) and not syntax.accept(tokens.ON_GOSUB):
        syntax.scanner.fail("GOTO or GOSUB")
    syntax.several(syntax.number)


def _separator(syntax: Syntax) -> bool:
    return syntax.accept(tokens.COMMA) or syntax.accept(tokens.SEMICOLON)


def _print(syntax: Syntax) -> None:
    after_item = syntax.accept(tokens.CHANNEL)
    if after_item:
        syntax.number()
    while not syntax.scanner.at_statement_end():
        if _separator(syntax):
            after_item = False
        elif after_item:
            syntax.scanner.fail("a comma or a semicolon")
        else:
            syntax.string_or_number()
            after_item = True


def _input(syntax: Syntax) -> None:
    if syntax.accept(tokens.CHANNEL):
        syntax.number()
        if not _separator(syntax):
            syntax.scanner.fail("a comma or a semicolon")
    _read(syntax)


def _read(syntax: Syntax) -> None:
    """Atari BASIC takes no element of an array here, but listings made for it do have them."""
    syntax.several(
        lambda: syntax.plain_variable() if syntax.sees_string() else syntax.numeric_variable()
    )


def _dim(syntax: Syntax) -> None:
    syntax.several(syntax.dimension)


def _list(syntax: Syntax) -> None:
    if syntax.sees_string():
        syntax.string()
        if not syntax.accept(tokens.COMMA):
            return
    elif syntax.scanner.at_statement_end():
        return
    syntax.number()
    if syntax.accept(tokens.COMMA):
        syntax.number()


def _restore(syntax: Syntax) -> None:
    if not syntax.scanner.at_statement_end():
        syntax.number()


def _run(syntax: Syntax) -> None:
    if not syntax.scanner.at_statement_end():
        syntax.string()


# Operands between commas: n a number, # a channel, $ a string, v a numeric variable.
_FIXED_FORMS = {
    b"CLOSE": "#",
    b"COLOR": "n",
    b"DRAWTO": "nn",
    b"ENTER": "$",
    b"GET": "#v",
    b"GO TO": "n",
    b"GOSUB": "n",
    b"GOTO": "n",
    b"GRAPHICS": "n",
    b"LOAD": "$",
    b"LOCATE": "nnv",
    b"NEXT": "v",
    b"NOTE": "#vv",
    b"OPEN": "#nn$",
    b"PLOT": "nn",
    b"POINT": "#nn",
    b"POKE": "nn",
    b"POSITION": "nn",
    b"PUT": "#n",
    b"SAVE": "$",
    b"SETCOLOR": "nnn",
    b"SOUND": "nnnn",
    b"STATUS": "#v",
    b"TRAP": "n",
    b"XIO": "n#nn$",
}
_FREE_FORMS: dict[bytes, Callable[[Syntax], None]] = {
    b"?": _print,
    b"COM": _dim,
    b"DIM": _dim,
    b"FOR": _for,
    b"INPUT": _input,
    b"LET": _let,
    b"LIST": _list,
    b"LPRINT": _print,
    b"ON": _on,
    b"PRINT": _print,
    b"READ": _read,
    b"RESTORE": _restore,
    b"RUN": _run,
}

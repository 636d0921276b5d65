"""What to tell the author of a line that does not tokenise."""

import difflib
import re

from jiffyscope.atari.basic.tokens import STATEMENT_NAMES

_STATEMENTS = [name.decode() for name in STATEMENT_NAMES]
_WORD = re.compile(r"[A-Z0-9]+\$?")
_SCANNED_DIGITS = str.maketrans("0158", "OISB")
_QUOTED = re.compile(r'"[^"]*"?')

_FORMS = {
    form.split()[0]: form
    for form in (
        "CLOSE #channel",
        "COLOR number",
        "DIM A(size),B$(length)",
        "DRAWTO x,y",
        "FOR I=first TO last STEP size",
        "GET #channel,variable",
        "GOSUB line",
        "GOTO line",
        "GRAPHICS mode",
        "IF condition THEN line or statement",
        "INPUT A,B$, with no prompt",
        "LOCATE x,y,variable",
        "NEXT I, with exactly one variable",
        "NOTE #channel,sector,byte",
        "ON number GOTO line,line",
        'OPEN #channel,mode,0,"device"',
        "PLOT x,y",
        "POINT #channel,sector,byte",
        "POKE address,byte",
        "POSITION x,y",
        'PRINT "text";A,B$, with ; or , between the items',
        "PUT #channel,byte",
        "READ A,B$",
        "SETCOLOR register,hue,luminance",
        "SOUND voice,pitch,distortion,volume",
        "STATUS #channel,variable",
        'XIO command,#channel,aux1,aux2,"device"',
    )
}
_FORMS["?"] = _FORMS["PRINT"]

# What other BASICs have, as patterns for a statement without its strings.
_FOREIGN = (
    (r"\b(LEFT|MID|RIGHT)\$", "Atari BASIC writes a part of a string as A$(first,last)"),
    (r"\bELSE\b", "Atari BASIC has no ELSE; put that part on the next line"),
    (r"^DEF\b", "Atari BASIC has no DEF FN; use a subroutine"),
    (r"^(CLS|HOME)\b", "clear the screen with PRINT CHR$(125)"),
    (r"^(WHILE|WEND|REPEAT|UNTIL|LOOP)\b", "Atari BASIC loops with FOR, or with IF and GOTO"),
    (r"^RANDOMIZE\b", "RND needs no seed; remove RANDOMIZE"),
    (r"[$\"](\([^()]*\))? *\+", "join strings with A$(LEN(A$)+1)=B$"),
    (r"=<|=>|><|==|!=|[<>] +[=>]", "the comparisons are = <> < > <= and >="),
    (r"(?<![A-Z0-9])(\$|&H|0X)[0-9A-F]", "Atari BASIC has only decimal numbers"),
    (r"[A-Z0-9][%_!]", "a name has only letters and digits, and $ at the end for a string"),
)


def diagnose(line: bytes, start: int, position: int, expected: str) -> tuple[int, str, str]:
    """The position, the problem and a hint, for a statement at `start` that fails at `position`."""
    text = line.decode("latin-1")
    problem = f"expected {expected}, found {_found(text, position)}"
    statement = _QUOTED.sub('""', text[start:]).partition(":")[0]
    word = match[0] if (match := _WORD.match(statement)) else statement[:1]
    keyword = next((name for name in _STATEMENTS if statement.startswith(name)), None)
    is_assignment = re.match(r" *(\(.*\))? *=", statement[len(word) :]) is not None
    if text[start:].count('"') % 2:
        return position, problem, "the quotes are unbalanced; a quote is missing or extra"
    for pattern, hint in _FOREIGN:
        if re.search(pattern, statement):
            return position, problem, hint
    if keyword and is_assignment:
        return start, f"{word} is read as the statement {keyword}", f"write LET {word}"
    if word != keyword and not is_assignment and (meant := _nearest_statement(word, keyword)):
        return start, f"{word} is not a statement", f"did you mean {meant}?"
    if statement.count("(") != statement.count(")"):
        return position, problem, "the brackets are unbalanced"
    return position, problem, _hint_on_form(keyword, word, text[position : position + 1], expected)


def _hint_on_form(keyword: str | None, word: str, character: str, expected: str) -> str:
    if expected == "=" and keyword != "FOR" and character == "-":
        return "did you mean = in place of -?"
    if keyword in _FORMS:
        return f"the form is {_FORMS[keyword]}"
    if expected == "=" and word:
        return f"{word} is not a statement, so this is read as an assignment"
    if expected == "a statement":
        return "a statement starts with a keyword, or with the name of a variable"
    return "look for a missing operator, comma or colon, or a mix of strings and numbers"


def _nearest_statement(word: str, keyword: str | None) -> str | None:
    """A statement that was mistyped, or scanned with digits for letters."""
    letters = word.translate(_SCANNED_DIGITS)
    close = difflib.get_close_matches(letters, _STATEMENTS, n=1, cutoff=0.72)
    return close[0] if close and close[0] != keyword else None


def _found(text: str, position: int) -> str:
    if position >= len(text):
        return "the end of the line"
    if text[position] == '"':
        return "a string"
    if word := _WORD.match(text, position):
        return word[0][:20]
    return f"'{text[position]}'" if " " < text[position] < "\x7f" else "a graphics character"

"""Finds the program in a pasted listing: drops what surrounds it, and rejoins wrapped lines."""

import re
from itertools import pairwise

from jiffyscope.atari.basic import tokens
from jiffyscope.atari.basic.scanner import BadLine
from jiffyscope.atari.basic.tokeniser import tokenise
from jiffyscope.atari.media.listing_text import Repairs, Row

MAX_LINE_CHARACTERS = 1000
_NARROWEST_PAGE = 32

_NUMBERED = re.compile(rb" *([0-9]{1,9})")
_NUMBER_THEN_WORD = re.compile(rb" *[0-9]+ +[^0-9 ,]")
_ONLY_NUMBERS = re.compile(rb"[-+., 0-9]*(?:[0-9]E[-+., 0-9]*)*|E[-+0-9][-+., 0-9E]*")
# What a transcript of a session has between the lines, and a line that was commented out.
_HARMLESS = re.compile(rb" *(?:(?:NEW|RUN|LIST|READY) *$|REM\b)", re.IGNORECASE)


def line_number(text: bytes) -> int | None:
    match = _NUMBERED.match(text)
    return int(match[1]) if match else None


def statement_tokens(text: bytes) -> list[int]:
    """The token of each statement. A line with a mistake has none."""
    if len(text) > MAX_LINE_CHARACTERS:
        return []
    try:
        line = tokenise(text, []).data
    except BadLine:
        return []
    found, offset = [], tokens.FIRST_STATEMENT_OFFSET
    while offset < len(line):
        found.append(line[offset + 1])
        offset = line[offset]
    return found


def program_rows(rows: list[Row], repairs: Repairs) -> list[Row]:
    """One row for each line. Text without a number is left in only between numbered lines."""
    start = _first_line(rows)
    for row in rows[:start]:
        repairs.note("skipped the title above the first numbered line", row.number)
    lines = _rejoin(rows[start:], repairs)
    while lines and line_number(lines[-1].text) is None and not statement_tokens(lines[-1].text):
        repairs.note("skipped text below the last numbered line", lines.pop().number)
    return lines


def _first_line(rows: list[Row]) -> int:
    """A title may start with a number too, as in "3D PLOT" or "1983, by A. N. Other"."""
    numbers = [line_number(row.text) for row in rows]
    numbered = [(index, number) for index, number in enumerate(numbers) if number is not None]
    for (index, number), (_, following) in pairwise(numbered):
        text = rows[index].text
        is_in_order = number <= following and _NUMBER_THEN_WORD.match(text)
        if is_in_order or statement_tokens(text):
            return index
    return numbered[-1][0] if numbered else len(rows)


def _rejoin(rows: list[Row], repairs: Repairs) -> list[Row]:
    page_width = max([_NARROWEST_PAGE, *(len(row.text) for row in rows)])
    lines = rows[:1]
    for index, row in enumerate(rows[1:], 1):
        if _HARMLESS.match(row.text):
            repairs.note("skipped a command or remark that has no line number", row.number)
            continue
        is_full = len(rows[index - 1].text) == page_width
        joined = None
        if is_full or not _NUMBER_THEN_WORD.match(row.text):
            following = rows[index + 1].text if index + 1 < len(rows) else b""
            joined = _join(lines[-1].text, row.text, following, is_full, page_width)
        if joined is None:
            lines.append(row)
        else:
            is_data = statement_tokens(joined)[-1:] == [tokens.DATA]
            repairs.note(f"rejoined a wrapped {'DATA ' if is_data else ''}line", row.number)
            lines[-1] = Row(lines[-1].number, joined)
    return lines


def _join(line: bytes, text: bytes, following: bytes, is_full: bool, width: int) -> bytes | None:
    """The line with `text` added, if that is its rest. `is_full`: it reached the page's edge."""
    if len(line) + len(text) > MAX_LINE_CHARACTERS:
        return None
    last = statement_tokens(line)[-1:]
    at_comma = line.rstrip().endswith(b",") or text.lstrip().startswith(b",")
    if _ONLY_NUMBERS.fullmatch(text):
        if not is_full and not at_comma and _is_empty_line(line, text, following):
            return None
        if last == [tokens.DATA]:
            return line.rstrip() + text.strip()
    elif line_number(text) is not None and statement_tokens(text):
        return None
    if last in ([tokens.DATA], [tokens.REM]):
        goes_on = is_full or (at_comma and last == [tokens.DATA])
        return line + text if goes_on and not _NUMBER_THEN_WORD.match(text) else None
    if (is_full or not last) and statement_tokens(line + text):
        return line + text
    is_middle = is_full and len(text) == width and not _NUMBER_THEN_WORD.match(text)
    return line + text if is_middle else None


def _is_empty_line(before: bytes, text: bytes, after: bytes) -> bool:
    """Whether `text` is a bare line number in its place between two others."""
    if not text.strip().isdigit():
        return False
    return (line_number(before) or 0) < int(text) < (line_number(after) or 0)

"""The CPU cycles of each step that Atari BASIC takes, apart from arithmetic and the OS.

It copies every operand, eight bytes long, onto a stack and off again, and finds every line by
walking from the first. The figures are estimates of those steps, scaled to published timings.
"""

from typing import Final

LINE: Final = 200
STATEMENT: Final = 130
LINE_PASSED: Final = 68  # in the search that GOTO, GOSUB, NEXT, RETURN and READ all make
SEARCH: Final = 100

EXPRESSION: Final = 300
RESULT: Final = 170  # taking an argument off the stack
CONSTANT: Final = 300
VARIABLE: Final = 355
BINARY_OPERATOR: Final = 750
UNARY_OPERATOR: Final = 550
BRACKETS: Final = 350
FUNCTION: Final = 850
ASSIGNMENT: Final = 700
ARRAY_ELEMENT: Final = 1100  # two binary multiplications
SUBSTRING: Final = 600
BYTE_MOVED: Final = 16
BYTE_COMPARED: Final = 45

FOR: Final = 900
NEXT: Final = 1000
GOSUB: Final = 350
RETURN: Final = 450
DIM: Final = 900
VARIABLE_CLEARED: Final = 110
DATA_ITEM_PASSED: Final = 110

CIO_CALL: Final = 120
BYTE_PUT: Final = 110
CHARACTER_TOKENISED: Final = 1200
CHARACTER_LISTED: Final = 400

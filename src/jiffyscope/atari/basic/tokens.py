"""Atari BASIC's tokens, with the values that its SAVE files hold.

A line is its number (two bytes) and its length, then its statements. A statement is the offset of
the next one, a statement token, and operand tokens up to `END_OF_STATEMENT` or `END_OF_LINE`.
"""

from typing import Final

EOL: Final = 0x9B  # the character
LENGTH_OFFSET: Final = 2
FIRST_STATEMENT_OFFSET: Final = 3
MAX_LINE_BYTES: Final = 255
DIRECT_LINE: Final = 0x8000  # the number of the line typed last, which follows the program
MAX_VARIABLES: Final = 128

# A statement's token is its index here. An abbreviation means the first name that fits.
STATEMENT_NAMES: Final = (
    b"REM,DATA,INPUT,COLOR,LIST,ENTER,LET,IF,FOR,NEXT,GOTO,GO TO,GOSUB,TRAP,BYE,CONT,"
    b"COM,CLOSE,CLR,DEG,DIM,END,NEW,OPEN,LOAD,SAVE,STATUS,NOTE,POINT,XIO,ON,POKE,"
    b"PRINT,RAD,READ,RESTORE,RETURN,RUN,STOP,POP,?,GET,PUT,GRAPHICS,PLOT,POSITION,DOS,DRAWTO,"
    b"SETCOLOR,LOCATE,SOUND,LPRINT,CSAVE,CLOAD"
).split(b",")
REM: Final = 0x00
DATA: Final = 0x01
FOR: Final = 0x08
GOSUB: Final = 0x0C
ON: Final = 0x1E
RUN: Final = 0x25
IMPLIED_LET: Final = 0x36
SYNTAX_ERROR: Final = 0x37  # the rest of the line is its text

NUMBER: Final = 0x0E  # then six bytes
STRING: Final = 0x0F  # then a length and the characters
COMMA: Final = 0x12
END_OF_STATEMENT: Final = 0x14
SEMICOLON: Final = 0x15
END_OF_LINE: Final = 0x16
ON_GOTO: Final = 0x17
ON_GOSUB: Final = 0x18
TO: Final = 0x19
STEP: Final = 0x1A
THEN: Final = 0x1B
CHANNEL: Final = 0x1C
LESS_OR_EQUAL: Final = 0x1D
NOT_EQUAL: Final = 0x1E
GREATER_OR_EQUAL: Final = 0x1F
LESS: Final = 0x20
GREATER: Final = 0x21
EQUAL: Final = 0x22
POWER: Final = 0x23
TIMES: Final = 0x24
PLUS: Final = 0x25
MINUS: Final = 0x26
DIVIDE: Final = 0x27
NOT: Final = 0x28
OR: Final = 0x29
AND: Final = 0x2A
OPEN: Final = 0x2B
CLOSE: Final = 0x2C
ASSIGN_NUMBER: Final = 0x2D
ASSIGN_STRING: Final = 0x2E
STRING_COMPARISON: Final = 0x12  # added to the token of a comparison of numbers
POSITIVE: Final = 0x35
NEGATIVE: Final = 0x36
OPEN_SUBSTRING: Final = 0x37
OPEN_ARRAY: Final = 0x38
OPEN_DIM_ARRAY: Final = 0x39
OPEN_FUNCTION: Final = 0x3A
OPEN_DIM_STRING: Final = 0x3B
INNER_COMMA: Final = 0x3C  # between subscripts, or the arguments of USR

STR: Final = 0x3D
CHR: Final = 0x3E
USR: Final = 0x3F
ASC: Final = 0x40
VAL: Final = 0x41
LEN: Final = 0x42
ADR: Final = 0x43
ATN: Final = 0x44
COS: Final = 0x45
PEEK: Final = 0x46
SIN: Final = 0x47
RND: Final = 0x48
FRE: Final = 0x49
EXP: Final = 0x4A
LOG: Final = 0x4B
CLOG: Final = 0x4C
SQR: Final = 0x4D
SGN: Final = 0x4E
ABS: Final = 0x4F
INT: Final = 0x50
PADDLE: Final = 0x51
STICK: Final = 0x52
PTRIG: Final = 0x53
STRIG: Final = 0x54
VARIABLE: Final = 0x80  # plus its number

# How each token from `COMMA` to `STRIG` is written. An array's name holds its own bracket.
OPERAND_NAMES: Final = dict(
    enumerate(
        b",|$|:|;||GOTO|GOSUB|TO|STEP|THEN|#|<=|<>|>=|<|>|=|^|*|+|-|/|NOT|OR|AND|(|)|=|=|"
        b"<=|<>|>=|<|>|=|+|-|(|||(|(|,|STR$|CHR$|USR|ASC|VAL|LEN|ADR|ATN|COS|PEEK|SIN|RND|FRE|"
        b"EXP|LOG|CLOG|SQR|SGN|ABS|INT|PADDLE|STICK|PTRIG|STRIG".split(b"|"),
        COMMA,
    )
)

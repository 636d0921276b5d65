"""The NMOS 6502's opcodes as operations and addressing modes.

Source: Altirra Hardware Reference Manual, 3.5, whose names the undocumented ones have.
"""

# Compiled by mypyc

from typing import Final

from librt.vecs import vec
from mypy_extensions import i64

IMPLIED: Final = 0
IMMEDIATE: Final = 1
ZERO_PAGE: Final = 2
ABSOLUTE: Final = 3
ZERO_PAGE_X: Final = 4
ZERO_PAGE_Y: Final = 5
ABSOLUTE_X: Final = 6
ABSOLUTE_Y: Final = 7
INDIRECT_X: Final = 8
INDIRECT_Y: Final = 9

# Operations that read an operand.
LDA: Final = 0
LDX: Final = 1
LDY: Final = 2
CMP: Final = 3
CPX: Final = 4
CPY: Final = 5
AND: Final = 6
ORA: Final = 7
EOR: Final = 8
ADC: Final = 9
SBC: Final = 10
BIT: Final = 11
NOP: Final = 12
LAX: Final = 13
LAS: Final = 14
ANC: Final = 15
ASR: Final = 16
ARR: Final = 17
ANE: Final = 18
LXA: Final = 19
SBX: Final = 20
# Those that store.
STA: Final = 21
STX: Final = 22
STY: Final = 23
SAX: Final = 24
SHA: Final = 25
SHX: Final = 26
SHY: Final = 27
SHS: Final = 28
# Those that read, modify and write.
INC: Final = 29
DEC: Final = 30
ASL: Final = 31
LSR: Final = 32
ROL: Final = 33
ROR: Final = 34
SLO: Final = 35
SRE: Final = 36
RLA: Final = 37
RRA: Final = 38
DCP: Final = 39
ISB: Final = 40
# Those that work on registers alone.
INX: Final = 41
INY: Final = 42
DEX: Final = 43
DEY: Final = 44
TAX: Final = 45
TAY: Final = 46
TXA: Final = 47
TYA: Final = 48
TSX: Final = 49
TXS: Final = 50
CLC: Final = 51
SEC: Final = 52
CLD: Final = 53
SED: Final = 54
CLV: Final = 55
CLI: Final = 56
SEI: Final = 57
# Branches.
BPL: Final = 58
BMI: Final = 59
BVC: Final = 60
BVS: Final = 61
BCC: Final = 62
BCS: Final = 63
BNE: Final = 64
BEQ: Final = 65
# Those that jump or use the stack. JMI is the indirect JMP.
JMP: Final = 66
JSR: Final = 67
RTS: Final = 68
PHA: Final = 69
PLA: Final = 70
PHP: Final = 71
PLP: Final = 72
RTI: Final = 73
JMI: Final = 74
BRK: Final = 75
KIL: Final = 76

# Eight opcodes a row. Those that set PC or use the stack do their own addressing.
_MATRIX: Final = """
    BRK        ORA:(z,x)  KIL        SLO:(z,x)  NOP:z      ORA:z      ASL:z      SLO:z
    PHP        ORA:#      ASL        ANC:#      NOP:a      ORA:a      ASL:a      SLO:a
    BPL        ORA:(z),y  KIL        SLO:(z),y  NOP:z,x    ORA:z,x    ASL:z,x    SLO:z,x
    CLC        ORA:a,y    NOP        SLO:a,y    NOP:a,x    ORA:a,x    ASL:a,x    SLO:a,x
    JSR        AND:(z,x)  KIL        RLA:(z,x)  BIT:z      AND:z      ROL:z      RLA:z
    PLP        AND:#      ROL        ANC:#      BIT:a      AND:a      ROL:a      RLA:a
    BMI        AND:(z),y  KIL        RLA:(z),y  NOP:z,x    AND:z,x    ROL:z,x    RLA:z,x
    SEC        AND:a,y    NOP        RLA:a,y    NOP:a,x    AND:a,x    ROL:a,x    RLA:a,x
    RTI        EOR:(z,x)  KIL        SRE:(z,x)  NOP:z      EOR:z      LSR:z      SRE:z
    PHA        EOR:#      LSR        ASR:#      JMP        EOR:a      LSR:a      SRE:a
    BVC        EOR:(z),y  KIL        SRE:(z),y  NOP:z,x    EOR:z,x    LSR:z,x    SRE:z,x
    CLI        EOR:a,y    NOP        SRE:a,y    NOP:a,x    EOR:a,x    LSR:a,x    SRE:a,x
    RTS        ADC:(z,x)  KIL        RRA:(z,x)  NOP:z      ADC:z      ROR:z      RRA:z
    PLA        ADC:#      ROR        ARR:#      JMI        ADC:a      ROR:a      RRA:a
    BVS        ADC:(z),y  KIL        RRA:(z),y  NOP:z,x    ADC:z,x    ROR:z,x    RRA:z,x
    SEI        ADC:a,y    NOP        RRA:a,y    NOP:a,x    ADC:a,x    ROR:a,x    RRA:a,x
    NOP:#      STA:(z,x)  NOP:#      SAX:(z,x)  STY:z      STA:z      STX:z      SAX:z
    DEY        NOP:#      TXA        ANE:#      STY:a      STA:a      STX:a      SAX:a
    BCC        STA:(z),y  KIL        SHA:(z),y  STY:z,x    STA:z,x    STX:z,y    SAX:z,y
    TYA        STA:a,y    TXS        SHS:a,y    SHY:a,x    STA:a,x    SHX:a,y    SHA:a,y
    LDY:#      LDA:(z,x)  LDX:#      LAX:(z,x)  LDY:z      LDA:z      LDX:z      LAX:z
    TAY        LDA:#      TAX        LXA:#      LDY:a      LDA:a      LDX:a      LAX:a
    BCS        LDA:(z),y  KIL        LAX:(z),y  LDY:z,x    LDA:z,x    LDX:z,y    LAX:z,y
    CLV        LDA:a,y    TSX        LAS:a,y    LDY:a,x    LDA:a,x    LDX:a,y    LAX:a,y
    CPY:#      CMP:(z,x)  NOP:#      DCP:(z,x)  CPY:z      CMP:z      DEC:z      DCP:z
    INY        CMP:#      DEX        SBX:#      CPY:a      CMP:a      DEC:a      DCP:a
    BNE        CMP:(z),y  KIL        DCP:(z),y  NOP:z,x    CMP:z,x    DEC:z,x    DCP:z,x
    CLD        CMP:a,y    NOP        DCP:a,y    NOP:a,x    CMP:a,x    DEC:a,x    DCP:a,x
    CPX:#      SBC:(z,x)  NOP:#      ISB:(z,x)  CPX:z      SBC:z      INC:z      ISB:z
    INX        SBC:#      NOP        SBC:#      CPX:a      SBC:a      INC:a      ISB:a
    BEQ        SBC:(z),y  KIL        ISB:(z),y  NOP:z,x    SBC:z,x    INC:z,x    ISB:z,x
    SED        SBC:a,y    NOP        ISB:a,y    NOP:a,x    SBC:a,x    INC:a,x    ISB:a,x
"""

_MODES: Final = {
    "": IMPLIED,
    "#": IMMEDIATE,
    "z": ZERO_PAGE,
    "a": ABSOLUTE,
    "z,x": ZERO_PAGE_X,
    "z,y": ZERO_PAGE_Y,
    "a,x": ABSOLUTE_X,
    "a,y": ABSOLUTE_Y,
    "(z,x)": INDIRECT_X,
    "(z),y": INDIRECT_Y,
}


def operations() -> vec[i64]:
    return vec[i64]([globals()[entry[:3]] for entry in _MATRIX.split()])


def addressing_modes() -> vec[i64]:
    return vec[i64]([_MODES[entry[4:]] for entry in _MATRIX.split()])


def second_half(operation: i64) -> i64:
    """What an undocumented read-modify-write goes on to do with the byte that it writes."""
    return (ORA, EOR, AND, ADC, CMP, SBC)[operation - SLO]

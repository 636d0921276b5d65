"""The documented locations that the probe watches. They are the same in every Atari OS."""

from typing import Final

DOSVEC: Final = 0x0A
POKMSK: Final = 0x10
RTCLOK: Final = 0x12
JIFFY: Final = 0x14  # RTCLOK's last and fastest byte
CRITIC: Final = 0x42
ATRACT: Final = 0x4D
STMCUR: Final = 0x8A  # BASIC's pointer to the running line
STINDEX: Final = 0xA8  # and its offset in that line
STACK: Final = 0x100

VDSLST: Final = 0x200
VPRCED: Final = 0x202
VINTER: Final = 0x204
VBREAK: Final = 0x206
VKEYBD: Final = 0x208
VSERIN: Final = 0x20A
VSEROR: Final = 0x20C
VSEROC: Final = 0x20E
VTIMR1: Final = 0x210
VTIMR2: Final = 0x212
VTIMR4: Final = 0x214
VIMIRQ: Final = 0x216
CDTMV1: Final = 0x218
CDTMV2: Final = 0x21A
VVBLKI: Final = 0x222
VVBLKD: Final = 0x224
CDTMA1: Final = 0x226
CDTMA2: Final = 0x228
CDTMF3: Final = 0x22A
SRTIMR: Final = 0x22B
CDTMF4: Final = 0x22C
CDTMF5: Final = 0x22E
BRKKY: Final = 0x236
CH: Final = 0x2FC
DDEVIC: Final = 0x300

CARTCS: Final = 0xBFFA
AUDF3: Final = 0xD204
AUDC3: Final = 0xD205
AUDC4: Final = 0xD207
KBCODE: Final = 0xD209
STIMER: Final = 0xD209
IRQEN: Final = 0xD20E
SKSTAT: Final = 0xD20F
PORTB: Final = 0xD301
ANTIC_PAGE: Final = 0xD400
NMIEN: Final = 0xD40E

EDITOR_GET: Final = 0xE404  # in the table of E:
EDITOR_PUT: Final = 0xE406
JUMP_TABLE: Final = 0xE450
JUMP_TABLE_END: Final = 0xE493

COUNTDOWNS: Final = 5

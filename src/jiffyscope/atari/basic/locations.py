"""The addresses that BASIC uses, by their names in Mapping the Atari and the OS User's Manual."""

from typing import Final

# BASIC's table pointers, in the order of the tables.
LOMEM: Final = 0x80
VNTP: Final = 0x82  # the names of the variables
VNTD: Final = 0x84  # the zero after them
VVTP: Final = 0x86  # their values
STMTAB: Final = 0x88  # the lines
STMCUR: Final = 0x8A  # the running line
STARP: Final = 0x8C  # strings and arrays
RUNSTK: Final = 0x8E  # GOSUB and FOR
TOPSTK: Final = 0x90  # the first free byte

STINDEX: Final = 0xA8  # the offset in that line
ENTDTD: Final = 0xB4  # the channel that lines come from
DATAD: Final = 0xB6  # how many items of the DATA line have been read
DATALN: Final = 0xB7
STOPLN: Final = 0xBA
TRAPLN: Final = 0xBC
ERRSAV: Final = 0xC3
COLOR: Final = 0xC8
PTABW: Final = 0xC9
LOADFLG: Final = 0xCA  # while this is set, a return to the prompt erases the program
FR0: Final = 0xD4
RADFLG: Final = 0xFB
LBUFF: Final = 0x580

# The OS.
WARMST: Final = 0x08
DOSVEC: Final = 0x0A
APPMHI: Final = 0x0E
BRKKEY: Final = 0x11
ICAX1Z: Final = 0x2A
ROWCRS: Final = 0x54
COLCRS: Final = 0x55
PADDL0: Final = 0x270
STICK0: Final = 0x278
PTRIG0: Final = 0x27C
STRIG0: Final = 0x284
COLOR0: Final = 0x2C4
MEMTOP: Final = 0x2E5
MEMLO: Final = 0x2E7
ATACHR: Final = 0x2FB
DSPFLG: Final = 0x2FE
CIOV: Final = 0xE456
BLKBDV: Final = 0xE471

# The fields of IOCB 0.
ICCOM: Final = 0x342
ICBAL: Final = 0x344
ICPTL: Final = 0x346
ICBLL: Final = 0x348
ICAX1: Final = 0x34A
ICAX2: Final = 0x34B
ICAX3: Final = 0x34C
ICAX5: Final = 0x34E

# POKEY.
AUDF1: Final = 0xD200
AUDC1: Final = 0xD201
AUDCTL: Final = 0xD208
RANDOM: Final = 0xD20A
SKCTL: Final = 0xD20F

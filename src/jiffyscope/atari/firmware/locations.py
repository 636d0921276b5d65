"""The OS locations that the services use. `names.txt` says what each is."""

from typing import Final

WARMST: Final = 0x08
BOOTQ: Final = 0x09
DOSVEC: Final = 0x0A
DOSINI: Final = 0x0C
APPMHI: Final = 0x0E
ICCOMZ: Final = 0x22
ICBALZ: Final = 0x24
ICAX1Z: Final = 0x2A
ICAX2Z: Final = 0x2B
LMARGN: Final = 0x52
RMARGN: Final = 0x53
ROWCRS: Final = 0x54
RAMTOP: Final = 0x6A
BUFCNT: Final = 0x6B  # one more than the characters left of the line being read
BUFSTR: Final = 0x6C  # the row and column at which input began
KEYDEF: Final = 0x79
SDMCTL: Final = 0x22F
SDLSTL: Final = 0x230
GPRIOR: Final = 0x26F
TXTROW: Final = 0x290
ESCFLG: Final = 0x2A2
TABMAP: Final = 0x2A3
LOGMAP: Final = 0x2B2
INVFLG: Final = 0x2B6
SHFLOK: Final = 0x2BE
BOTSCR: Final = 0x2BF
COLOR0: Final = 0x2C4
COLOR4: Final = 0x2C8
RUNAD: Final = 0x2E0
INITAD: Final = 0x2E2
RAMSIZ: Final = 0x2E4
MEMTOP: Final = 0x2E5
MEMLO: Final = 0x2E7
CRSINH: Final = 0x2F0
KEYDEL: Final = 0x2F1
CHACT: Final = 0x2F3
CHBAS: Final = 0x2F4
ATACHR: Final = 0x2FB
CH: Final = 0x2FC
FILDAT: Final = 0x2FD
DSPFLG: Final = 0x2FE
DDEVIC: Final = 0x300
HATABS: Final = 0x31A
ICAX3: Final = 0x34C
ICAX5: Final = 0x34E
CARTCS: Final = 0xBFFA
NMIEN: Final = 0xD40E

# The statuses of CIO.
SUCCESS: Final = 1
END_OF_FILE: Final = 136
OUT_OF_RANGE: Final = 141
NO_FUNCTION: Final = 146
NO_ROOM: Final = 147

; Jiffyscope's OS. It behaves as the XL's does at the documented addresses.
; All that a program can interrupt, hook or time is here. The rest is Python, behind SERVICE.

SUCCESS = 1
BREAK_ABORT = 128
ALREADY_OPEN = 129
NO_DEVICE = 130
WRITE_ONLY = 131
BAD_COMMAND = 132
NOT_OPEN = 133
BAD_CHANNEL = 134
READ_ONLY = 135
TRUNCATED = 137
TIMED_OUT = 138
REFUSED = 139
FRAMING_ERROR = 140
OVERRUN = 142
BAD_CHECKSUM = 143
DEVICE_ERROR = 144
NO_FUNCTION = 146

EOL = $9B
NO_KEY = $FF

; Calls the Python function that is named like the label before it, less SERVE_.
        .MACRO SERVICE
        .BYTE $02,0
        .ENDM

        .INCLUDE "interrupts.asm"
        .INCLUDE "start.asm"
        .INCLUDE "vectors.asm"
        .INCLUDE "cio.asm"
        .INCLUDE "sio.asm"
        .INCLUDE "devices.asm"

        *= $FFEE
        .BYTE 0,0,0,2           ; programs read the machine here, and the revision at $FFF7
        *= $FFF7
        .BYTE 2
        *= $FFFA
        .WORD NMI,POWER_ON,IRQ

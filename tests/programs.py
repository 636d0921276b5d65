"""Small programs whose timing can be worked out from the manuals."""

# Timer 1 at 64 kHz with AUDF1 = 99: every 28 x 100 cycles.
POKEY_PERIOD = 2800
POKEY_TIMER = """
        *= $2000
START   SEI
        LDA #<TICK
        STA VTIMR1
        LDA #>TICK
        STA VTIMR1+1
        LDA #0
        STA AUDCTL
        LDA #99
        STA AUDF1
        STA STIMER
        LDA POKMSK
        ORA #1
        STA POKMSK
        STA IRQEN
        CLI
WAIT    JMP WAIT
TICK    INC COUNT
        PLA
        RTI
COUNT   .BYTE 0
"""

# The same, but the handler spoils X, which the main program uses.
CLOBBERING = POKEY_TIMER.replace("TICK    INC COUNT", "TICK    LDX #7").replace(
    "WAIT    JMP WAIT", "WAIT    INX\n        STX COUNT\n        JMP WAIT"
)

CRASHING = "        *= $2000\n        NOP\n        .BYTE $12\n"


def tima_timer(tac=7, tma=0xC0, handler="", setup=""):
    """By default TIMA reloads every 64 ticks of 256 cycles: 256 times a second."""
    return f"""
SECTION "timer", ROM0[$50]
    jp Tick
SECTION "main", ROM0[$150]
Start:
    {setup}
    xor a
    ldh [$FF80], a
    ldh [rIF], a
    ld a, {tma}
    ldh [rTMA], a
    ldh [rTIMA], a
    ld a, {tac}
    ldh [rTAC], a
    ld a, 4
    ldh [rIE], a
    ei
.wait
    halt
    jr .wait
Tick:
    push af
    {handler}
    pop af
    reti
Player:
    ret
"""


TIMA_PERIOD = 64 * 256

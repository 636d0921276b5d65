; Waits for the next interrupt of the timer.
SECTION "timer", ROM0[$50]
    reti

SECTION "main", ROM0[$150]
Start:
    ld a, %001
    ldh [rTAC], a
    ld a, %100
    ldh [rIE], a
    ei
.wait
    halt
    jr .wait

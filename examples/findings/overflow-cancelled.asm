; Keeps the timer's period at one tick.
SECTION "main", ROM0[$150]
Start:
    ld a, $FF
    ldh [rTIMA], a
    ld a, %110
    ldh [rTAC], a
.again
    ld a, $FF
    ldh [rTIMA], a
    nop
    jr .again

; Keeps the timer's period at two ticks.
SECTION "main", ROM0[$150]
Start:
    ld a, $FE
    ldh [rTIMA], a
    ld a, %101
    ldh [rTAC], a
    ld a, $FE
.again
    ldh [rTIMA], a
    nop
    jr .again

; Keeps the timer's period at two ticks.
SECTION "main", ROM0[$150]
Start:
    ld a, $FE
    ldh [rTMA], a
    ldh [rTIMA], a
    ld a, %101
    ldh [rTAC], a
.again
    nop
    jr .again

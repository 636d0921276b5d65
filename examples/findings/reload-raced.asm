; Starts a short time-out again and again.
SECTION "main", ROM0[$150]
Start:
    ld a, %101
    ldh [rTAC], a
.again
    ld a, $FE
    ldh [rTIMA], a
    nop
    jr .again

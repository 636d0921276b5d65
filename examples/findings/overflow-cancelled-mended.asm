; Starts a short time-out again and again.
SECTION "main", ROM0[$150]
Start:
    ld a, %101
    ldh [rTAC], a
.again
    xor a
    ldh [rTAC], a
    ld a, $FE
    ldh [rTIMA], a
    ld a, %101
    ldh [rTAC], a
    jr .again

; Measures some work with DIV, while the timer runs.
SECTION "main", ROM0[$150]
Start:
    ld a, %111
    ldh [rTAC], a
.again
    ldh a, [rDIV]
    ld c, a
    ld b, 105
.work
    dec b
    jr nz, .work
    ldh a, [rDIV]
    sub c
    jr .again

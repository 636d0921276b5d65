; Measures some work with DIV, while a note fades.
SECTION "main", ROM0[$150]
Start:
    ld a, $F7
    ldh [rNR22], a
    ld a, $87
    ldh [rNR24], a
.again
    ldh [rDIV], a
    ld b, 0
.work
    nop
    dec b
    jr nz, .work
    ldh a, [rDIV]
    jr .again

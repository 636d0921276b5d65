; A STAT handler that has one scan line, 114 M-cycles, for its work.
SECTION "stat", ROM0[$48]
    jp Line

SECTION "main", ROM0[$150]
Start:
    ld a, %1000             ; interrupt in every HBlank
    ldh [rSTAT], a
    ld a, %10
    ldh [rIE], a
    ei
.wait
    halt
    jr .wait

Line:
    push af
    ld a, 26
.work
    dec a
    jr nz, .work
    pop af
    reti

; A 1,024 Hz clock, and a main program that works with interrupts disabled.
SECTION "timer", ROM0[$50]
    reti

SECTION "main", ROM0[$150]
Start:
    ld a, 256 - 16
    ldh [rTMA], a
    ldh [rTIMA], a
    ld a, 7
    ldh [rTAC], a
    xor a
    ldh [rIF], a
    ld a, 4
    ldh [rIE], a
    ei
.frame
    halt
    ld bc, 600
.work
    dec bc
    ld a, b
    or c
    jr nz, .work
    jr .frame

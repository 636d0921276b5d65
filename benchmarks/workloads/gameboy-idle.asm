; The main program sleeps, and TIMA interrupts it 64 times a second.
SECTION "timer", ROM0[$50]
    push af
    ldh a, [$FF80]
    inc a
    ldh [$FF80], a
    pop af
    reti

SECTION "main", ROM0[$150]
Start:
    ld a, 192
    ldh [rTMA], a
    ld a, 4
    ldh [rTAC], a
    ld a, %100
    ldh [rIE], a
    ei
.wait
    halt
    jr .wait

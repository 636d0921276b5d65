; A music driver on the timer: 64 ticks a second, and a note on every sixteenth.
DEF hTicks EQU $FF80

SECTION "vblank", ROM0[$40]
    reti

SECTION "timer", ROM0[$50]
    jp Tick

SECTION "main", ROM0[$150]
Start:
    xor a
    ldh [hTicks], a
    ldh [rIF], a
    ld a, 256 - 64          ; 4,096 Hz / 64
    ldh [rTMA], a
    ldh [rTIMA], a
    ld a, 4
    ldh [rTAC], a
    ld a, %101              ; the timer and VBlank
    ldh [rIE], a
    ei
.wait
    halt
    jr .wait

Tick:
    push af
    push hl
    ld hl, hTicks
    inc [hl]
    ld a, [hl]
    and 15
    call z, PlayNote
    pop hl
    pop af
    reti

PlayNote:
    ld a, [hl]
    swap a
    and 3
    ld hl, Notes
    add l
    ld l, a
    ld a, $80
    ldh [rNR21], a
    ld a, $F2
    ldh [rNR22], a
    ld a, [hl]
    ldh [rNR23], a
    ld a, $87
    ldh [rNR24], a
.done
    ret

SECTION "notes", ROM0[$200]
Notes:
    db $06, $39, $59, $83   ; C5, E5, G5, C6

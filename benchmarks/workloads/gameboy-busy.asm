; Stirs a page of memory for ever, so that no loop can be skipped.
SECTION "main", ROM0[$150]
Start:
    ld hl, $C000
.next
    ld a, [hl]
    call Stir
    ld [hl], a
    inc l
    jr nz, .next
    inc b
    jr .next

Stir:
    adc b
    rla
    xor $5A
    ld b, a
    ret

; Starts and stops the timer. Run it with --model cgb.
SECTION "main", ROM0[$150]
Start:
    ld a, %001
    ldh [rTAC], a
    ld a, %101
    ldh [rTAC], a
    nop
    xor a
    ldh [rTAC], a
    jr Start

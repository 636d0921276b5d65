; Starts the timer at 262,144 Hz. Run it with --model cgb.
SECTION "main", ROM0[$150]
Start:
    ld a, %101
    ldh [rTAC], a
.idle
    jr .idle

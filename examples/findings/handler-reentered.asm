; A deferred VBI that takes longer than a frame, once in 32 frames.
        *= $2000
START   LDA #7
        LDX #>MUSIC
        LDY #<MUSIC
        JSR SETVBV
IDLE    JMP IDLE

MUSIC   LDY #8
        LDA RTCLOK+2
        AND #31
        BNE WORK
        LDY #22
WORK    DEX
        BNE WORK
        DEY
        BNE WORK
        JMP XITVBV

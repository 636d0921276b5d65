; Starts a timer of 200 frames, and asks drive 1 for its status.
        *= $2000
START   LDA #<RING
        STA CDTMA1
        LDA #>RING
        STA CDTMA1+1
        LDA #1
        LDX #0
        LDY #200
        JSR SETVBV
        JSR STATUS
IDLE    JMP IDLE

STATUS  LDA #1
        STA DUNIT
        LDA #'S
        STA DCOMND
        JMP DSKINV

RING    INC COLOR4
        RTS

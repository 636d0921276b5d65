; The main program waits, and timer 2 calls a routine six times a second.
        *= $2000
START   LDA #<TICK
        STA CDTMA2
        LDA #>TICK
        STA CDTMA2+1
        JSR AGAIN
WAIT    JMP WAIT

TICK    INC COLOR2
AGAIN   LDA #2
        LDX #0
        LDY #10
        JMP SETVBV

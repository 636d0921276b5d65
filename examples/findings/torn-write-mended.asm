; Sets timer 3 to 513 frames. The VBI comes between the two stores.
        *= $2000
START   LDA VCOUNT
        CMP #123
        BNE START
        STA WSYNC
        LDA #3
        LDX #>513
        LDY #<513
        JSR SETVBV
IDLE    JMP IDLE

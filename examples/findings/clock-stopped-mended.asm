; An immediate VBI that counts frames.
        *= $2000
START   LDA #6
        LDX #>FRAME
        LDY #<FRAME
        JSR SETVBV
IDLE    JMP IDLE

FRAME   INC $80
        JMP SYSVBV

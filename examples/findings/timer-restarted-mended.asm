; A clock on timer 1, meant to tick every 2,800 cycles.
        *= $2000
START   LDA #<TICK
        STA VTIMR1
        LDA #>TICK
        STA VTIMR1+1
        LDA #99
        STA AUDF1
        STA STIMER
        LDA POKMSK
        ORA #1
        STA POKMSK
        STA IRQEN
IDLE    JMP IDLE

TICK    INC $80
        PLA
        RTI

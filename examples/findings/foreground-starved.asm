; Timer 1 at 64 kHz interrupts every 28 x (AUDF1 + 1) cycles.
        *= $2000
START   LDA #<TICK
        STA VTIMR1
        LDA #>TICK
        STA VTIMR1+1
        LDA #0
        STA AUDF1
        STA STIMER
        LDA POKMSK
        ORA #1
        STA POKMSK
        STA IRQEN
WORK    INC $80
        JMP WORK

TICK    PLA
        RTI

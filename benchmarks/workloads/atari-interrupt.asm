; Timer 1 interrupts once a scan line and plays a sawtooth. ANTIC is off, so that no line is missed.
LEVEL   = $80

        *= $2000
START   SEI
        LDA #0
        STA NMIEN
        STA DMACTL
        STA AUDF1
        LDA #<SAMPLE
        STA VTIMR1
        LDA #>SAMPLE
        STA VTIMR1+1
        LDA #1          ; the 15 kHz clock, and timer 1's bit of IRQEN
        STA AUDCTL
        STA POKMSK
        STA IRQEN
        CLI
WAIT    JMP WAIT

SAMPLE  INC LEVEL
        LDA LEVEL
        AND #$0F
        ORA #$10        ; volume only
        STA AUDC2
        PLA
        RTI

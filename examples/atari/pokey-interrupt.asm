; A 500 Hz interrupt from POKEY's timers 1 and 2, joined at 1.79 MHz. It paints the border.
PERIOD  = 3580                  ; cycles

        *= $2000
START   SEI
        LDA #<TICK
        STA VTIMR2
        LDA #>TICK
        STA VTIMR2+1
        LDA #$50
        STA AUDCTL
        LDA #<[PERIOD-7]
        STA AUDF1
        LDA #>[PERIOD-7]
        STA AUDF2
        STA STIMER
        LDA POKMSK
        ORA #2
        STA POKMSK
        STA IRQEN
        CLI
IDLE    JMP IDLE

TICK    INC COUNT               ; the OS has pushed A, and only A
        LDA COUNT
        STA COLBK
DONE    PLA
        RTI

COUNT   .BYTE 0

; Stirs a page of memory for ever, so that no loop can be skipped.
PAGE    = $3000
SUM     = $80

        *= $2000
START   LDX #0
NEXT    LDA PAGE,X
        JSR STIR
        STA PAGE,X
        INX
        BNE NEXT
        INC SUM
        JMP NEXT

STIR    ADC SUM
        ROL A
        EOR #$5A
        STA SUM
        RTS

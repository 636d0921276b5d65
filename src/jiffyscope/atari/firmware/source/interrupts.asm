; NMI, IRQ and both stages of the VBI. Where programs are known to jump straight into the XL's
; ROM, or to compare a vector with it, the routine has the same address here.

; 15 bytes that clear a bit of IRQEN for a moment, and jump through a vector.
        .MACRO ACKNOWLEDGE
        LDA POKMSK
        AND #$FF-%1
        STA IRQEN
        LDA POKMSK
        STA IRQEN
        JMP (%2)
        .ENDM

        *= $C018
NMI     BIT NMIST
        BPL ?VBI
        JMP (VDSLST)
?VBI    CLD
        PHA
        TXA
        PHA
        TYA
        PHA
        STA NMIRES
        JMP (VVBLKI)

IRQ     CLD
        JMP (VIMIRQ)

; Finds the source, acknowledges it, and goes through its vector with only A pushed.
FIND_SOURCE
        PHA
        LDA #$20                ; serial input cannot wait for the search
        BIT IRQST
        BNE ?SEARCH
        ACKNOWLEDGE $20,VSERIN
?SEARCH TXA
        PHA
        LDA POKMSK              ; IRQST shows the end of output even when that is disabled
        EOR #$FF
        AND #$08
        ORA IRQST
        EOR #$FF
        AND #$DF                ; serial input that has only just come interrupts again
        BEQ ?OTHER
        STA JVECK
        LDX #$FF
        AND #$18
        BNE ?NEXT
        LDX #1                  ; past the two of serial output
?NEXT   INX
        LDA IRQ_BITS,X
        BIT JVECK
        BEQ ?NEXT
        LDA IRQ_EXITS,X
        STA JVECK
        LDA #>EXITS
        STA JVECK+1
        PLA
        TAX
        JMP (JVECK)
?OTHER  TSX
        LDA $103,X              ; the status that the CPU pushed
        STA JVECK
        PLA
        TAX
        BIT PACTL
        BPL ?SIDE_B
        LDA PORTA
        JMP (VPRCED)
?SIDE_B BIT PBCTL
        BPL ?BRK
        LDA PORTB
        JMP (VINTER)
?BRK    LDA JVECK
        AND #$10
        BEQ LEAVE_IRQ
        JMP (VBREAK)

IRQ_BITS .BYTE $10,$08,$01,$02,$04,$40,$80
IRQ_EXITS .BYTE <EXITS,<[EXITS+15],<[EXITS+30],<[EXITS+45],<[EXITS+60],<[EXITS+75]
        .BYTE <[EXITS+90]

        *= $C0CD
LEAVE_IRQ
        PLA
LEAVE_INTERRUPT
        RTI

        *= $C0E2
STAGE_ONE
        INC RTCLOK+2
        BNE ?ATTRACT
        INC ATRACT
        INC RTCLOK+1
        BNE ?ATTRACT
        INC RTCLOK
?ATTRACT
        LDX #$FE
        LDA #0
        BIT ATRACT
        BPL ?MASKS
        STX ATRACT
        LDX #$F6
        LDA RTCLOK+1
?MASKS  STX DRKMSK
        STA COLRSH
        EOR COLOR1
        AND DRKMSK
        STA COLPF1
        LDX #0
        JSR COUNT_DOWN
        BNE ?CRITICAL
        JSR CALL_TIMER_1
?CRITICAL
        TSX
        LDA $104,X              ; the I flag of the code that was interrupted
        AND #$04
        ORA CRITIC
        BEQ STAGE_TWO
        JMP LEAVE_VBI

STAGE_TWO
        LDA PENH
        STA LPENH
        LDA PENV
        STA LPENV
        LDA SDLSTH
        STA DLISTH
        LDA SDLSTL
        STA DLISTL
        LDA SDMCTL
        STA DMACTL
        LDA GPRIOR
        STA PRIOR
        LDA #8
        STA CONSOL
        CLI                     ; so a VBI that interrupts timer 2's routine has a stage two
        LDX #8
?COLOUR LDA PCOLR0,X
        EOR COLRSH
        AND DRKMSK
        STA COLPM0,X
        DEX
        BPL ?COLOUR
        LDA CHBAS
        STA CHBASE
        LDA CHACT
        STA CHACTL
        LDX #2
        JSR COUNT_DOWN
        BNE ?FLAGS
        JSR CALL_TIMER_2
?FLAGS  LDX #4
?FLAG   LDA CDTMV1,X
        ORA CDTMV1+1,X
        BEQ ?IDLE
        JSR COUNT_DOWN
        STA CDTMF3-4,X
?IDLE   INX
        INX
        CPX #10
        BNE ?FLAG

        LDA SKSTAT
        AND #$04
        BEQ ?HELD
        LDA #0
        STA SRTIMR
        LDA KEYDEL
        BEQ ?STICKS
        DEC KEYDEL
        JMP ?STICKS
?HELD   LDA SRTIMR
        BEQ ?STICKS
        DEC SRTIMR
        BNE ?STICKS
        LDA KEYREP
        STA SRTIMR
        LDA KBCODE
        JSR IS_CHARACTER_KEY
        BCC ?STICKS
        STA CH

?STICKS LDA PORTA
        TAY
        AND #$0F
        LDX #0
        JSR SHADOW_PORT
        TYA
        LSR A
        LSR A
        LSR A
        LSR A
        INX
        JSR SHADOW_PORT
        LDX #3
?PADDLE LDA POT0,X
        STA PADDL0,X
        STA PADDL0+4,X
        DEX
        BPL ?PADDLE
        STA POTGO
        JMP (VVBLKD)

; Port X has the stick in A. The XL repeats its two ports as the third and fourth.
SHADOW_PORT
        STA STICK0,X
        STA STICK0+2,X
        LDA TRIG0,X
        STA STRIG0,X
        STA STRIG0+2,X
        TXA
        PHA
        LDA STICK0,X
        PHA
        TXA
        ASL A
        TAX
        PLA                     ; left and right are the paddles' buttons
        LSR A
        LSR A
        LSR A
        STA PTRIG0+1,X
        STA PTRIG0+5,X
        LDA #0
        ROL A
        STA PTRIG0,X
        STA PTRIG0+4,X
        PLA
        TAX
        RTS

; Steps the timer at offset X. A and the Z flag are 0 if it has just expired, and else A is $FF.
COUNT_DOWN
        LDA CDTMV1,X
        BNE ?LOW
        LDA CDTMV1+1,X
        BEQ ?NO
        DEC CDTMV1+1,X
?LOW    DEC CDTMV1,X
        BNE ?NO
        LDA CDTMV1+1,X
        BEQ ?DONE
?NO     LDA #$FF
?DONE   RTS

CALL_TIMER_1
        JMP (CDTMA1)
CALL_TIMER_2
        JMP (CDTMA2)

SET_TIMER
        STX INTEMP
        ASL A
        TAX
        LDA INTEMP
        STA WSYNC
        JSR RETURN              ; a VBI that is due on this line comes during these
        JSR RETURN
        STA VIMIRQ+1,X
        TYA
        STA VIMIRQ,X
        RTS

        *= $C28A
LEAVE_VBI
        PLA
        TAY
        PLA
        TAX
        PLA
        RTI

        *= $CB00
EXITS   ACKNOWLEDGE $10,VSEROR
        ACKNOWLEDGE $08,VSEROC
        ACKNOWLEDGE $01,VTIMR1
        ACKNOWLEDGE $02,VTIMR2
        ACKNOWLEDGE $04,VTIMR4
        ACKNOWLEDGE $40,VKEYBD
        ACKNOWLEDGE $80,BRKKY

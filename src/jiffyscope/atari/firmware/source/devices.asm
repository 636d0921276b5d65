; E:, S:, K:, P: and C:. The waits and the sounds are here, and Python does the rest. The routines that
; programs call directly have the XL's addresses.

CONTROL_1 = $9F
HELP = $11
BELL_CLICKS = 32

        *= $EF8E
SCREEN_OPEN
SERVE_OPEN_SCREEN SERVICE
        RTS

        *= $EF94
EDITOR_OPEN
SERVE_OPEN_EDITOR SERVICE
        RTS

PRINTER_OPEN
SERVE_OPEN_PRINTER SERVICE
        RTS

NO_CASSETTE
        LDY #TIMED_OUT
        RTS

SCREEN_GET
SERVE_GET_PIXEL SERVICE
        JMP HEED_BREAK

SCREEN_DRAW
SERVE_DRAW SERVICE
        JMP HEED_BREAK

        *= $F1A4
SCREEN_PUT
SERVE_PUT_PIXEL SERVICE
        JMP HEED_BREAK

        *= $F24A
        .LOCAL
EDITOR_GET
SERVE_BEGIN_LINE SERVICE        ; carry is set while the line needs more keys
?NEXT   BCC ?READ
        JSR KEY_GET
        BMI ?DONE
SERVE_EDIT_LINE SERVICE
        BVC ?NEXT
        JSR BELL
        SEC
        BCS ?NEXT
?READ
SERVE_READ_LINE SERVICE
?DONE   RTS

        *= $F2B0
        .LOCAL
EDITOR_PUT
        BIT SSFLAG
        BMI ?PAUSED
?PUT
SERVE_PUT_CHARACTER SERVICE     ; overflow is set for the bell
        BVC HEED_BREAK
        JSR BELL
        LDY #SUCCESS
HEED_BREAK
        LDX BRKKEY
        BNE ?DONE
        DEC BRKKEY
        LDY #BREAK_ABORT
?DONE   CPY #0
        RTS
?PAUSED BIT SSFLAG
        BMI ?PAUSED
        BPL ?PUT

        *= $F2FD
        .LOCAL
KEY_GET JMP ?WAIT
        *= $F302
?WAIT   LDA BRKKEY
        BEQ ?BREAK
        LDA CH
        CMP #NO_KEY
        BEQ ?WAIT
        LDX #NO_KEY
        STX CH
        LDX NOCLIK
        BNE ?DECODE
        PHA
        JSR CLICK
        PLA
?DECODE
SERVE_DECODE_KEY SERVICE        ; carry is set if the key gave no character
        BCS ?WAIT
        CPY #0
        RTS
?BREAK  LDA #EOL
        JMP HEED_BREAK

BELL    LDY #BELL_CLICKS
?RING   JSR CLICK
        DEY
        BNE ?RING
        RTS

; Half a frame of a square wave, whose every half is 8 scan lines.
CLICK   LDX #63
?EDGE   TXA
        ASL A
        AND #8
        STA CONSOL
        LDA VCOUNT
?LINES  CMP VCOUNT
        BEQ ?LINES
        DEX
        BNE ?EDGE
        LDA #8
        STA CONSOL
        RTS

        .LOCAL
KEYBOARD_IRQ
        LDA KEYDIS
        BNE ?LEAVE
        LDA KBCODE
        CMP CH1
        BNE ?NEW
        LDA KEYDEL              ; the same key so soon is a bounce
        BNE ?REPEAT
        LDA CH1
?NEW    JSR IS_CHARACTER_KEY
        BCS ?STORE
        CMP #CONTROL_1
        BEQ ?PAUSE
        STA HELPFG
        BNE ?TAKEN
?PAUSE  LDA SSFLAG
        EOR #$FF
        STA SSFLAG
        JMP ?TAKEN
?STORE  STA CH
        STA CH1
?TAKEN  LDA #3
        STA KEYDEL
        LDA #0
        STA ATRACT
?REPEAT LDA KRPDEL
        STA SRTIMR
?LEAVE  PLA
        RTI

; Carry is clear for the keys that the OS keeps to itself.
IS_CHARACTER_KEY
        CMP #CONTROL_1
        BEQ ?NO
        PHA
        AND #$3F
        EOR #HELP
        CMP #1
        PLA
        RTS
?NO     CLC
        RTS

BREAK_IRQ
        LDA #0
        STA BRKKEY
        STA SSFLAG
        STA CRSINH
        STA ATRACT
        PLA
        RTI

KEY_TABLE = $FB51

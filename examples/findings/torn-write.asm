; Sets timer 3 to 513 frames. The VBI comes between the two stores.
        *= $2000
START   LDA VCOUNT
        CMP #123
        BNE START
        STA WSYNC
        LDA #<513
        STA CDTMV3
        STA WSYNC
        STA WSYNC
        LDA #>513
        STA CDTMV3+1
IDLE    JMP IDLE

; What stands in for DOS: the loader of executables, and D:. It lies in an unused corner of the
; I/O pages, so that it works under any OS ROM, and with the OS switched out.

        .MACRO SERVICE
        .BYTE $02,0
        .ENDM

        *= $D7C0
DISK_TABLE
        .WORD SERVE_OPEN_FILE-1,SERVE_CLOSE_FILE-1,SERVE_GET_BYTE-1,SERVE_PUT_BYTE-1
        .WORD SERVE_CHECK_FILE-1,SERVE_SPECIAL_COMMAND-1

; Each of these goes on at NEED_TRANSFER or DISK_DONE.
SERVE_OPEN_FILE SERVICE
SERVE_CLOSE_FILE SERVICE
SERVE_GET_BYTE SERVICE
SERVE_PUT_BYTE SERVICE
SERVE_CHECK_FILE SERVICE
SERVE_SPECIAL_COMMAND SERVICE
NEED_TRANSFER
        JSR SIOV
SERVE_END_TRANSFER SERVICE
DISK_DONE
        CPY #0
        RTS

SERVE_INSTALL_DISK SERVICE
        RTS

; An executable's INIT and RUN routines return here.
SERVE_LOAD_ON SERVICE
ENDED   JMP ENDED

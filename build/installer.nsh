; What the Windows installer does besides copying files. `packaging.ts` puts the macros `eachOwnType` and
; `eachOfferedType` in front of this. electron-builder's own associations take a type unasked and never give it back.

!include LogicLib.nsh
!include WordFunc.nsh

!define CLASSES "Software\Classes"
!define OPEN_WITH "${CLASSES}\Applications\${APP_EXECUTABLE_FILENAME}"
!define OPEN_COMMAND '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" -- "%1"'
!define ENVIRONMENT "SYSTEM\CurrentControlSet\Control\Session Manager\Environment"
!define COMMAND_FOLDER "$INSTDIR\resources\command\bin"

!macro offerType EXTENSION DESCRIPTION
  WriteRegStr SHELL_CONTEXT "${OPEN_WITH}\SupportedTypes" ".${EXTENSION}" ""
!macroend

!macro registerType EXTENSION DESCRIPTION
  WriteRegStr SHELL_CONTEXT "${CLASSES}\Fathom.${EXTENSION}" "" "${DESCRIPTION}"
  WriteRegStr SHELL_CONTEXT "${CLASSES}\Fathom.${EXTENSION}\DefaultIcon" "" "$INSTDIR\${APP_EXECUTABLE_FILENAME},0"
  WriteRegStr SHELL_CONTEXT "${CLASSES}\Fathom.${EXTENSION}\shell\open\command" "" '${OPEN_COMMAND}'
  WriteRegStr SHELL_CONTEXT "${CLASSES}\.${EXTENSION}\OpenWithProgids" "Fathom.${EXTENSION}" ""
!macroend

!macro takeType EXTENSION DESCRIPTION
  ReadRegStr $R0 SHELL_CONTEXT "${CLASSES}\.${EXTENSION}" ""
  ${If} $R0 != "Fathom.${EXTENSION}"
    WriteRegStr SHELL_CONTEXT "${CLASSES}\Fathom.${EXTENSION}" "PreviousOwner" $R0
    WriteRegStr SHELL_CONTEXT "${CLASSES}\.${EXTENSION}" "" "Fathom.${EXTENSION}"
  ${EndIf}
!macroend

; A type that another program has taken since stays with that program.
!macro giveTypeBack EXTENSION DESCRIPTION
  ReadRegStr $R0 SHELL_CONTEXT "${CLASSES}\.${EXTENSION}" ""
  ${If} $R0 == "Fathom.${EXTENSION}"
    ClearErrors
    ReadRegStr $R0 SHELL_CONTEXT "${CLASSES}\Fathom.${EXTENSION}" "PreviousOwner"
    ; Installers that used electron-builder's associations kept no record; .log then goes to its owner on a new Windows.
    ${If} ${Errors}
    ${AndIf} "${EXTENSION}" == "log"
      StrCpy $R0 "txtfile"
    ${EndIf}
    ${If} $R0 == ""
      DeleteRegValue SHELL_CONTEXT "${CLASSES}\.${EXTENSION}" ""
    ${Else}
      WriteRegStr SHELL_CONTEXT "${CLASSES}\.${EXTENSION}" "" $R0
    ${EndIf}
  ${EndIf}
  DeleteRegValue SHELL_CONTEXT "${CLASSES}\.${EXTENSION}\OpenWithProgids" "Fathom.${EXTENSION}"
  DeleteRegKey SHELL_CONTEXT "${CLASSES}\Fathom.${EXTENSION}"
!macroend

; A Path that is too long for NSIS reads as empty, and is then left alone rather than cut short.
!macro editPath ADDITION
  ReadRegStr $R0 HKLM "${ENVIRONMENT}" "Path"
  StrLen $R1 ";$R0;${COMMAND_FOLDER};"
  IntOp $R1 $R1 + 2
  ${If} $R0 != ""
  ${AndIf} $R1 < ${NSIS_MAX_STRLEN}
    ${WordReplace} ";$R0;" ";${COMMAND_FOLDER};" ";" "+" $R0
    StrCpy $R0 $R0 -1 1
    WriteRegExpandStr HKLM "${ENVIRONMENT}" "Path" "$R0${ADDITION}"
    ; WM_SETTINGCHANGE to every window, so that a new terminal has it.
    SendMessage 0xFFFF 0x1A 0 "STR:Environment" /TIMEOUT=1000
  ${EndIf}
!macroend

; Sets $R0 to 1 if the command line has the switch.
!macro hasSwitch SWITCH
  ${WordReplace} $CMDLINE " ${SWITCH}" "" "+" $R0
  ${If} $R0 != $CMDLINE
    StrCpy $R0 1
  ${EndIf}
!macroend

!macro customInstall
  ; An upgrade keeps the types that the user has agreed to, and does not ask again.
  ClearErrors
  ReadRegStr $R0 SHELL_CONTEXT "${CLASSES}\Fathom.log" "PreviousOwner"
  ${If} ${Errors}
    !insertmacro eachOwnType giveTypeBack
    !insertmacro hasSwitch "/ASSOCIATE"
    ${If} $R0 != 1
      ; A silent install cannot ask.
      MessageBox MB_YESNO|MB_ICONQUESTION "Open ${OWN_EXTENSIONS} files with Fathom on a double-click?$\n$\nUninstalling Fathom gives them back to the program that opens them now." /SD IDNO IDNO typesSettled
    ${EndIf}
    !insertmacro eachOwnType takeType
    typesSettled:
  ${EndIf}
  !insertmacro eachOwnType registerType
  !insertmacro eachOfferedType offerType
  WriteRegStr SHELL_CONTEXT "${OPEN_WITH}\shell\open\command" "" '${OPEN_COMMAND}'
  !insertmacro editPath ";${COMMAND_FOLDER}"
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

!macro customUnInstall
  ; An upgrade runs the old uninstaller first, with this switch.
  !insertmacro hasSwitch "--updated"
  ${If} $R0 != 1
    !insertmacro eachOwnType giveTypeBack
  ${EndIf}
  DeleteRegKey SHELL_CONTEXT "${OPEN_WITH}"
  !insertmacro editPath ""
!macroend

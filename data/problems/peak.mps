* Charge 600 MWh over 48 half hours, on top of a daily load, with the lowest peak.
NAME peak
ROWS
 N  height
 E  energy
 L  load0
 L  load1
 L  load2
 L  load3
 L  load4
 L  load5
 L  load6
 L  load7
 L  load8
 L  load9
 L  load10
 L  load11
 L  load12
 L  load13
 L  load14
 L  load15
 L  load16
 L  load17
 L  load18
 L  load19
 L  load20
 L  load21
 L  load22
 L  load23
 L  load24
 L  load25
 L  load26
 L  load27
 L  load28
 L  load29
 L  load30
 L  load31
 L  load32
 L  load33
 L  load34
 L  load35
 L  load36
 L  load37
 L  load38
 L  load39
 L  load40
 L  load41
 L  load42
 L  load43
 L  load44
 L  load45
 L  load46
 L  load47
COLUMNS
    charge0   energy    0.5  load0 1
    charge1   energy    0.5  load1 1
    charge2   energy    0.5  load2 1
    charge3   energy    0.5  load3 1
    charge4   energy    0.5  load4 1
    charge5   energy    0.5  load5 1
    charge6   energy    0.5  load6 1
    charge7   energy    0.5  load7 1
    charge8   energy    0.5  load8 1
    charge9   energy    0.5  load9 1
    charge10  energy    0.5  load10 1
    charge11  energy    0.5  load11 1
    charge12  energy    0.5  load12 1
    charge13  energy    0.5  load13 1
    charge14  energy    0.5  load14 1
    charge15  energy    0.5  load15 1
    charge16  energy    0.5  load16 1
    charge17  energy    0.5  load17 1
    charge18  energy    0.5  load18 1
    charge19  energy    0.5  load19 1
    charge20  energy    0.5  load20 1
    charge21  energy    0.5  load21 1
    charge22  energy    0.5  load22 1
    charge23  energy    0.5  load23 1
    charge24  energy    0.5  load24 1
    charge25  energy    0.5  load25 1
    charge26  energy    0.5  load26 1
    charge27  energy    0.5  load27 1
    charge28  energy    0.5  load28 1
    charge29  energy    0.5  load29 1
    charge30  energy    0.5  load30 1
    charge31  energy    0.5  load31 1
    charge32  energy    0.5  load32 1
    charge33  energy    0.5  load33 1
    charge34  energy    0.5  load34 1
    charge35  energy    0.5  load35 1
    charge36  energy    0.5  load36 1
    charge37  energy    0.5  load37 1
    charge38  energy    0.5  load38 1
    charge39  energy    0.5  load39 1
    charge40  energy    0.5  load40 1
    charge41  energy    0.5  load41 1
    charge42  energy    0.5  load42 1
    charge43  energy    0.5  load43 1
    charge44  energy    0.5  load44 1
    charge45  energy    0.5  load45 1
    charge46  energy    0.5  load46 1
    charge47  energy    0.5  load47 1
    peak      height    1
    peak      load0     -1  load1 -1
    peak      load2     -1  load3 -1
    peak      load4     -1  load5 -1
    peak      load6     -1  load7 -1
    peak      load8     -1  load9 -1
    peak      load10    -1  load11 -1
    peak      load12    -1  load13 -1
    peak      load14    -1  load15 -1
    peak      load16    -1  load17 -1
    peak      load18    -1  load19 -1
    peak      load20    -1  load21 -1
    peak      load22    -1  load23 -1
    peak      load24    -1  load25 -1
    peak      load26    -1  load27 -1
    peak      load28    -1  load29 -1
    peak      load30    -1  load31 -1
    peak      load32    -1  load33 -1
    peak      load34    -1  load35 -1
    peak      load36    -1  load37 -1
    peak      load38    -1  load39 -1
    peak      load40    -1  load41 -1
    peak      load42    -1  load43 -1
    peak      load44    -1  load45 -1
    peak      load46    -1  load47 -1
RHS
    given     energy    600
    given     load0     -80  load1 -76
    given     load2     -72  load3 -68
    given     load4     -65  load5 -63
    given     load6     -61  load7 -60
    given     load8     -60  load9 -60
    given     load10    -61  load11 -63
    given     load12    -65  load13 -68
    given     load14    -72  load15 -76
    given     load16    -80  load17 -85
    given     load18    -90  load19 -95
    given     load20    -100  load21 -105
    given     load22    -110  load23 -115
    given     load24    -120  load25 -124
    given     load26    -128  load27 -132
    given     load28    -135  load29 -137
    given     load30    -139  load31 -140
    given     load32    -140  load33 -140
    given     load34    -139  load35 -137
    given     load36    -135  load37 -132
    given     load38    -128  load39 -124
    given     load40    -120  load41 -115
    given     load42    -110  load43 -105
    given     load44    -100  load45 -95
    given     load46    -90  load47 -85
ENDATA

NAME seed
OBJSENSE
 MAX
ROWS
 N cost
 L a
 G b
 E c
 N spare
COLUMNS
 M 'MARKER' 'INTORG'
 x cost 1 a 2
 M 'MARKER' 'INTEND'
 y b +1.5D1 c -1
 z a 1
RHS
 r cost 3 a 4
RANGES
 r a 2 c -1
BOUNDS
 UP b x 4
 MI b y
 BV b z
QUADOBJ
 y y -2
 y z 1
ENDATA

* The workshop, with an order for 36 pieces of which 16 are tables. The wood does not stretch to that.
NAME overbooked
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 G  order
COLUMNS
    chairs    profit    45   wood      5
    chairs    order     1
    tables    profit    80   wood      20
    tables    order     1
RHS
    limits    wood      400  order     36
BOUNDS
 LO bounds    tables    16
ENDATA

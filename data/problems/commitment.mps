* Which of four plants to start, each with a cost of starting and a least output, to meet 175 MW.
NAME commitment
ROWS
 N  cost
 E  demand
 L  coal_most
 G  coal_least
 L  gas_most
 G  gas_least
 L  oil_most
 G  oil_least
 L  wood_most
 G  wood_least
COLUMNS
    coal      cost        18
    coal      demand      1
    coal      coal_most   1
    coal      coal_least  1
    gas       cost        26
    gas       demand      1
    gas       gas_most    1
    gas       gas_least   1
    oil       cost        40
    oil       demand      1
    oil       oil_most    1
    oil       oil_least   1
    wood      cost        22
    wood      demand      1
    wood      wood_most   1
    wood      wood_least  1
    coal_on   cost        900
    coal_on   coal_most   -100
    coal_on   coal_least  -40
    gas_on    cost        400
    gas_on    gas_most    -80
    gas_on    gas_least   -30
    oil_on    cost        120
    oil_on    oil_most    -60
    oil_on    oil_least   -10
    wood_on   cost        450
    wood_on   wood_most   -50
    wood_on   wood_least  -25
RHS
    load      demand      175
BOUNDS
 BV choice    coal_on
 BV choice    gas_on
 BV choice    oil_on
 BV choice    wood_on
ENDATA

* Power is bought at 30, loses a tenth on the way and is sold at 40, with no limit on either.
NAME arbitrage
ROWS
 N  cost
 E  balance
COLUMNS
    buy       cost      30   balance   0.9
    sell      cost      -40  balance   -1
RHS
    demand    balance   9
ENDATA

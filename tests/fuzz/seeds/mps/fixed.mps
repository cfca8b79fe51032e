* names with blanks
NAME          SEED
ROWS
 N  COST
 G  ROW 1
COLUMNS
    X 1       COST      1.0            ROW 1     2.0
    X 2       ROW 1     1.0
RHS
              ROW 1     4.0
BOUNDS
 FR BND       X 1
 LO BND       X 2       -1e30
QMATRIX
    X 1       X 2       1.0
    X 2       X 1       1.0
ENDATA

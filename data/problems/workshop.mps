* A workshop makes chairs and tables from limited wood and labour, for the most profit.
* The optimum is 24 chairs and 14 tables, for 2200.
NAME workshop
OBJSENSE
    MAX
ROWS
 N  profit
 L  wood
 L  labour
COLUMNS
    chairs    profit    45   wood      5
    chairs    labour    10
    tables    profit    80   wood      20
    tables    labour    15
RHS
    limits    wood      400  labour    450
ENDATA

* Which of twenty upgrades to build, for the most benefit within a budget.
NAME knapsack
OBJSENSE
    MAX
ROWS
 N  benefit
 L  budget
COLUMNS
    build0    benefit   76  budget 75
    build1    benefit   27  budget 25
    build2    benefit   48  budget 43
    build3    benefit   76  budget 67
    build4    benefit   55  budget 36
    build5    benefit   52  budget 33
    build6    benefit   40  budget 22
    build7    benefit   68  budget 63
    build8    benefit   67  budget 47
    build9    benefit   61  budget 45
    build10   benefit   91  budget 80
    build11   benefit   68  budget 54
    build12   benefit   60  budget 52
    build13   benefit   78  budget 77
    build14   benefit   75  budget 75
    build15   benefit   57  budget 43
    build16   benefit   89  budget 79
    build17   benefit   90  budget 78
    build18   benefit   63  budget 47
    build19   benefit   47  budget 30
RHS
    given     budget    450
BOUNDS
 BV choice    build0
 BV choice    build1
 BV choice    build2
 BV choice    build3
 BV choice    build4
 BV choice    build5
 BV choice    build6
 BV choice    build7
 BV choice    build8
 BV choice    build9
 BV choice    build10
 BV choice    build11
 BV choice    build12
 BV choice    build13
 BV choice    build14
 BV choice    build15
 BV choice    build16
 BV choice    build17
 BV choice    build18
 BV choice    build19
ENDATA

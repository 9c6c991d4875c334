% The test of all elements of a cycle, for comparison: swipl all.pl 30000
:- use_module(library(coinduction)).
:- initialization(main, main).
:- coinductive all_positive/1.

all_positive([X|Xs]) :- X > 0, all_positive(Xs).

main([Size]) :-
    atom_number(Size, N),
    numlist(1, N, Cells),
    append(Cells, Cycle, Cycle),
    all_positive(Cycle),
    writeln(true).

% Higher-order list code.
:- use_module(library(apply)).

compose(F, G, X, Z) :- call(F, X, Y), call(G, Y, Z).
twice(F, X, Y) :- compose(F, F, X, Y).

take_while(P, [X|Xs], [X|Ys]) :- call(P, X), !, take_while(P, Xs, Ys).
take_while(_, _, []).

main :-
    numlist(1, 8, Ns),
    maplist([X,Y]>>(Y is X*X), Ns, Squares), print(Squares), nl,
    partition([X]>>(X mod 2 =:= 0), Squares, Even, Odd), print(Even/Odd), nl,
    foldl([X,Y,A0,A]>>(A is A0+X*Y), Ns, Squares, 0, Dot), print(Dot), nl,
    scanl(plus, Ns, 0, Sums), print(Sums), nl,
    convlist([X,half(Y)]>>(X mod 2 =:= 0, Y is X//2), Ns, Halves), print(Halves), nl,
    Step = 10, maplist(twice({Step}/[X,Y]>>(Y is X+Step)), [1,2], Moved), print(Moved), nl,
    maplist({Same}/[X]>>(X = Same), [k,k]), print(Same), nl,
    ( maplist([X]>>(X = _Own), [k,l]) -> writeln(copied) ; writeln(shared) ),
    maplist([K,V,K-V]>>true, [a,b], [1,2.5], Pairs), print(Pairs), nl,
    take_while(>(20), Squares, Small), print(Small), nl,
    predsort([O,P,Q]>>(atom_length(P,M), atom_length(Q,N), compare(O,M-P,N-Q)),
             [pear,fig,apple,fig,kiwi], Fruit), print(Fruit), nl.

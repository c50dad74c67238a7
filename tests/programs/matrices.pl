% Matrices as lists of rows, Pascal's triangle and a step of Life.

transpose([[]|_], []) :- !.
transpose(M, [Col|Cols]) :- maplist(head_tail, M, Col, Rest), transpose(Rest, Cols).
head_tail([H|T], H, T).

dot(U, V, D) :- maplist([A,B,P]>>(P is A*B), U, V, Ps), sum_list(Ps, D).
row_times(Cols, Row, Out) :- maplist(dot(Row), Cols, Out).
multiply(A, B, C) :- transpose(B, Cols), maplist(row_times(Cols), A, C).

det([[X]], X) :- !.
det([Row|Rows], D) :-
    findall(T, ( nth0(J, Row, X), maplist(drop(J), Rows, Minor), det(Minor, M), T is (-1)^J*X*M ), Ts),
    sum_list(Ts, D).
drop(J, Row, Rest) :- nth0(J, Row, _, Rest).

pascal(Row, Next) :- append(Row, [0], Right), maplist(plus, [0|Row], Right, Next).

near(X-Y, A-B) :- between(-1, 1, I), between(-1, 1, J), I-J \== 0-0, A is X+I, B is Y+J.
life(Cells, Next) :-
    findall(N, (member(C, Cells), near(C, N)), Ns), msort(Ns, Sorted), clumped(Sorted, Counts),
    findall(C, (member(C-K, Counts), (K == 3 ; K == 2, memberchk(C, Cells))), Next).

show(M) :- forall(member(Row, M), ( forall(member(X, Row), format("~|~t~d~5+", [X])), nl )).

main :-
    A = [[2,0,1],[1,3,-2],[4,1,5]],
    transpose(A, T), multiply(A, T, P), show(P),
    det(A, D), writeln(D),
    length(Steps, 4), scanl([_,R,S]>>pascal(R,S), Steps, [1], Rows), show(Rows),
    life([1-0,1-1,1-2], Next), writeln(Next).

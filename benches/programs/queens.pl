% All 92 placements of eight queens: deep backtracking.

queens(N, Queens) :- numlist(1, N, Columns), place(Columns, [], Queens).

place([], Queens, Queens).
place([C|Cs], Placed, Queens) :-
    pick([C|Cs], Q, Rest),
    safe(Placed, Q, 1),
    place(Rest, [Q|Placed], Queens).

pick([X|Xs], X, Xs).
pick([Y|Ys], X, [Y|Zs]) :- pick(Ys, X, Zs).

safe([], _, _).
safe([Other|Placed], Q, Distance) :-
    Q =\= Other + Distance,
    Q =\= Other - Distance,
    Next is Distance + 1,
    safe(Placed, Q, Next).

bench :- between(1, 60, _), queens(8, _), fail.
bench.

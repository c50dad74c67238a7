queens(N, Board) :-
    range(1, N, Rows),
    place(Rows, [], Board).

range(N, N, [N]) :- !.
range(Low, High, [Low|Rest]) :-
    Low < High,
    Next is Low + 1,
    range(Next, High, Rest).

pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).

place([], Board, Board).
place(Rows, Placed, Board) :-
    pick(Row, Rows, Others),
    \+ attacks(Row, 1, Placed),
    place(Others, [Row|Placed], Board).

attacks(Row, Distance, [Other|_]) :- Row =:= Other + Distance.
attacks(Row, Distance, [Other|_]) :- Row =:= Other - Distance.
attacks(Row, Distance, [_|Rest]) :-
    Further is Distance + 1,
    attacks(Row, Further, Rest).

count_solutions(N, Count) :-
    findall(B, queens(N, B), Boards),
    length(Boards, Count).

:- begin_tests(queens).
test(range, all(R == [[2,3,4]])) :- range(2, 4, R).
test(one, all(B == [[1]])) :- queens(1, B).
test(two, fail) :- queens(2, _).
test(three, fail) :- queens(3, _).
test(four, set(B == [[2,4,1,3],[3,1,4,2]])) :- queens(4, B).
test(five, C == 10) :- count_solutions(5, C).
test(six, C == 4) :- count_solutions(6, C).
test(diagonal, nondet) :- attacks(3, 1, [5,1]).
:- end_tests(queens).

% Three finite-domain puzzles.

:- use_module(library(clpfd)).

queens(N, Queens) :- length(Queens, N), Queens ins 1..N, peaceful(Queens), labeling([ff], Queens).

peaceful([]).
peaceful([Q|Queens]) :- apart(Queens, Q, 1), peaceful(Queens).

apart([], _, _).
apart([Other|Queens], Q, Distance) :-
    Q #\= Other,
    abs(Q - Other) #\= Distance,
    Next is Distance + 1,
    apart(Queens, Q, Next).

% Twenty-one clues, which propagation alone does not solve.
sudoku(Rows) :-
    Rows = [[8,_,_,_,_,_,_,_,_], [_,_,3,6,_,_,_,_,_], [_,7,_,_,9,_,2,_,_],
            [_,5,_,_,_,7,_,_,_], [_,_,_,_,4,5,7,_,_], [_,_,_,1,_,_,_,3,_],
            [_,_,1,_,_,_,_,6,8], [_,_,8,5,_,_,_,1,_], [_,9,_,_,_,_,4,_,_]],
    append(Rows, Cells),
    Cells ins 1..9,
    transpose(Rows, Columns),
    maplist(all_distinct, Rows),
    maplist(all_distinct, Columns),
    bands(Rows),
    labeling([ff], Cells).

bands([]).
bands([A, B, C|Rows]) :- boxes(A, B, C), bands(Rows).

boxes([], [], []).
boxes([A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]) :-
    all_distinct([A, B, C, D, E, F, G, H, I]),
    boxes(Top, Middle, Bottom).

money(Digits) :-
    Digits = [S, E, N, D, M, O, R, Y],
    Digits ins 0..9,
    all_different(Digits),
    S #> 0,
    M #> 0,
    1000 * (S + M) + 100 * (E + O) + 10 * (N + R) + D + E #= 10000 * M + 1000 * O + 100 * N + 10 * E + Y,
    label(Digits).

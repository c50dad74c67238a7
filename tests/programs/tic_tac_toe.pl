% Minimax for noughts and crosses, on a board held in one term.

line(1,2,3). line(4,5,6). line(7,8,9). line(1,4,7).
line(2,5,8). line(3,6,9). line(1,5,9). line(3,5,7).

opponent(x, o).
opponent(o, x).

wins(Board, P) :- line(A, B, C), arg(A, Board, P), arg(B, Board, P), arg(C, Board, P), !.

play(Board, P, Cell, Next) :-
    arg(Cell, Board, '.'),
    Board =.. [b|Cells], nth1(Cell, Cells, _, Rest), nth1(Cell, New, P, Rest), Next =.. [b|New].

value(Board, P, -1, none) :- opponent(P, Q), wins(Board, Q), !.
value(Board, P, Value, Cell) :-
    opponent(P, Q),
    findall(V-C, ( play(Board, P, C, Next), value(Next, Q, W, _), V is -W ), Moves),
    (   Moves == [] -> Value = 0, Cell = none ; max_member(Value-Cell, Moves) ).

game(Board, P) :-
    value(Board, P, Value, Cell),
    (   Cell == none
    ->  Board =.. [_|Cells], format("~w~w~w~n~w~w~w~n~w~w~w~n", Cells)
    ;   format("~w plays ~d, expecting ~d~n", [P, Cell, Value]),
        play(Board, P, Cell, Next), opponent(P, Q), game(Next, Q)
    ).

main :- game(b(x,o,'.', '.',x,'.', '.','.',o), x).

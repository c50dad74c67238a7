right_of(north, east).
right_of(east, south).
right_of(south, west).
right_of(west, north).

delta(north, 0, 1).
delta(east, 1, 0).
delta(south, 0, -1).
delta(west, -1, 0).

wall(2, 2).
wall(0, -2).

act(r, robot(X, Y, D), robot(X, Y, D1)) :- right_of(D, D1).
act(l, robot(X, Y, D), robot(X, Y, D1)) :- right_of(D1, D).
act(a, robot(X, Y, D), robot(X1, Y1, D)) :-
    delta(D, DX, DY),
    X1 is X + DX,
    Y1 is Y + DY,
    \+ wall(X1, Y1),
    !.
act(a, Robot, Robot).

run([], Robot, Robot).
run([Action|Actions], Start, End) :-
    act(Action, Start, Next),
    run(Actions, Next, End).

drive(Orders, End) :-
    atom_chars(Orders, Actions),
    run(Actions, robot(0, 0, north), End).

distance(robot(X, Y, _), D) :- D is abs(X) + abs(Y).

:- begin_tests(robot).
test(still, R == robot(0,0,north)) :- drive('', R).
test(right, all(R == [robot(0,0,east)])) :- drive(r, R).
test(left, all(R == [robot(0,0,west)])) :- drive(l, R).
test(full_turn, all(R == [robot(0,0,north)])) :- drive(rrrr, R).
test(advance, all(R == [robot(0,2,north)])) :- drive(aa, R).
test(west, all(R == [robot(-3,1,west)])) :- drive(alaaa, R).
test(blocked, all(R == [robot(1,2,east)])) :- drive(aaraaa, R).
test(blocked_south, all(R == [robot(0,-1,south)])) :- drive(llaaa, R).
test(distance, D == 7) :- distance(robot(-3,4,east), D).
:- end_tests(robot).

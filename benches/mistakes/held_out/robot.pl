% A robot on a grid with walls.

right_of(north, east).
right_of(east, south).
right_of(south, west).
right_of(west, north).

ahead(north, X-Y, X-Up) :- Up is Y + 1.
ahead(south, X-Y, X-Down) :- Down is Y - 1.
ahead(east, X-Y, Right-Y) :- Right is X + 1.
ahead(west, X-Y, Left-Y) :- Left is X - 1.

obey(r, _, at(Cell, From), at(Cell, To)) :- right_of(From, To).
obey(l, _, at(Cell, From), at(Cell, To)) :- right_of(To, From).
obey(f, Walls, at(Cell, Facing), State) :-
    ahead(Facing, Cell, Next),
    \+ memberchk(Next, Walls),
    !,
    State = at(Next, Facing).
obey(f, _, State, State).

follow([], _, State, State).
follow([Order|Orders], Walls, State, End) :-
    obey(Order, Walls, State, Next),
    follow(Orders, Walls, Next, End).

distance(at(X-Y, _), Distance) :- Distance is abs(X) + abs(Y).

:- begin_tests(robot).
test(stands, all(S == [at(0-0,north)])) :- follow([], [], at(0-0,north), S).
test(turns_right, all(S == [at(0-0,east)])) :- follow([r], [], at(0-0,north), S).
test(turns_left, all(S == [at(0-0,west)])) :- follow([l], [], at(0-0,north), S).
test(turns_round, all(S == [at(1-1,north)])) :- follow([r,r,r,r], [], at(1-1,north), S).
test(walks, all(S == [at(1-2,east)])) :- follow([f,f,r,f], [], at(0-0,north), S).
test(walks_back, all(S == [at(2-4,west)])) :- follow([f,r,f,f], [], at(4-5,south), S).
test(meets_a_wall, all(S == [at(0-1,north)])) :- follow([f,f,f], [0-2], at(0-0,north), S).
test(distance, D == 7) :- distance(at(-3-4,south), D).
:- end_tests(robot).

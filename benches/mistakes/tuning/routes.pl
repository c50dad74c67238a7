road(a, b, 4).
road(a, c, 2).
road(c, b, 1).
road(b, d, 5).
road(c, d, 8).
road(d, e, 3).
road(f, g, 1).

link(X, Y, D) :- road(X, Y, D).
link(X, Y, D) :- road(Y, X, D).

route(From, To, Path, Length) :-
    walk(From, To, [From], Reversed, Length),
    reverse(Reversed, Path).

walk(To, To, Seen, Seen, 0).
walk(Here, To, Seen, Path, Length) :-
    link(Here, Next, Step),
    \+ member(Next, Seen),
    walk(Next, To, [Next|Seen], Path, Rest),
    Length is Step + Rest.

shortest(From, To, Path, Length) :-
    findall(L-P, route(From, To, P, L), Routes),
    keysort(Routes, [Length-Path|_]).

connected(X, Y) :- route(X, Y, _, _), !.

cut_off(From, Town) :-
    member(Town, [a,b,c,d,e,f,g]),
    \+ connected(From, Town).

:- begin_tests(routes).
test(link, set(Y == [b,c])) :- link(a, Y, _).
test(link_back, set(Y == [a,c,d])) :- link(b, Y, _).
test(stay, all(P == [[a]])) :- route(a, a, P, _).
test(routes, set(L == [8,9,10,13])) :- route(a, d, _, L).
test(shortest, P-L == [a,c,b,d,e]-11) :- shortest(a, e, P, L).
test(shortest_back, L == 3) :- shortest(b, a, _, L).
test(connected, all(X == [yes])) :- connected(a, e), X = yes.
test(apart, fail) :- connected(a, g).
test(cut_off, all(T == [f,g])) :- cut_off(a, T).
test(island, P == [g,f]) :- shortest(g, f, P, _).
:- end_tests(routes).

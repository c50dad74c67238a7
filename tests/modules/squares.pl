:- module(squares, [squares/2, squared/1]).
:- dynamic calls/1.
calls(0).

squares(Xs, Ys) :- maplist(step, Xs, Ys).
squared(N) :- calls(N).

step(X, Y) :- retract(calls(N)), M is N + 1, assertz(calls(M)), Y is X * X.
sign(X, S), X < 0 => S = minus.
word --> [square].

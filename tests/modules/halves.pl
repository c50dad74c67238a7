:- module(halves, [halves/2, halved/1, named/1]).
:- dynamic calls/1.
calls(100).

halves([], []).
halves([X|Xs], [Y|Ys]) :- step(X, Y), halves(Xs, Ys).
halved(N) :- calls(N).
named(Words) :- phrase(word, Words).

step(X, Y) :- retract(calls(N)), M is N + 1, assertz(calls(M)), Y is X / 2.
sign(X, S), X > 0 => S = plus.
word --> [half].

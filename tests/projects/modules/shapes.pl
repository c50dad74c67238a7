:- module(shapes, [sides/2, seen/1, note/1, corners//1, op(700, xfx, has), final/2, apply_here/1]).
:- use_module(library(clpfd)).
:- op(200, xfy, private_op).
:- set_prolog_flag(double_quotes, codes).
:- dynamic seen/1, hidden_state/1.

sides(Shape, Count) :- Shape has Count.
square has Count :- Count #= 2 * 2.
note(X) :- assertz(seen(X)), assertz(hidden_state(X)).
corners(square) --> "4".
last(_, private).
final(List, X) :- last(List, X).
apply_here(Goal) :- call(Goal).
helper(shapes).
text("a").
doubled(Xs, Ys) :- maplist(twice, Xs, Ys).
twice(X, Y) :- Y is 2 * X.
second(X) :- call_nth(helper_twice(X), 2).
first(X) :- shapes:( helper_twice(X), X > 0 -> ! ; fail ).
first(3).
helper_twice(1).
helper_twice(2).
frozen_helper(V, X) :- freeze(V, helper(X)).
labelled(X, Y) :- [X, Y] ins 1..2, X #< Y, label([X, Y]).
printed(Text) :- format(atom(Text), '~@', [say]).
say :- write(hello).
uses_user(X) :- only_in_user(X).
recovers(X) :- catch(throw(oops), oops, helper(X)).
grouped(Bag) :- bagof(X, Y^pair(X, Y), Bag).
pair(1, a).
pair(2, b).
by_lambda(Ys) :- maplist([X, Y]>>twice(X, Y), [1], Ys).

:- table path/2, shortest(_, lattice(least/3)).
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
edge(a, b).
edge(b, a).
shortest(a, 3).
shortest(a, 2).
least(X, Y, Z) :- Z is min(X, Y).

:- module(macros, [local_fact/1]).
:- multifile user:goal_expansion/2, user:term_expansion/2.
user:goal_expansion(inc(X, Y), Y is X + 1).
user:goal_expansion(inc_twice(X, Z), (inc(X, Y), inc(Y, Z))).
user:term_expansion(second(X), third(X)).
term_expansion(first(X), [second(X), local_fact(X)]).
first(1).

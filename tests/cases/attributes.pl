% Attributed variables with hooks. Every test passes in SWI-Prolog.

:- module(among, []).

among(X, Values) :- put_attr(Y, among, Values), X = Y.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, among, Others)
    ->  intersection(Values, Others, Both),
        ( Both = [Only] -> del_attr(Other, among), Other = Only ; Both \== [], put_attr(Other, among, Both) )
    ;   var(Other)
    ->  put_attr(Other, among, Values)
    ;   memberchk(Other, Values)
    ).

attribute_goals(X) --> { get_attr(X, among, Values) }, [among(X, Values)].

log:attr_unify_hook(Name, _) :- b_getval(log, Names), b_setval(log, [Name|Names]).
loud:attr_unify_hook(_, Other) :- throw(bound(Other)).

% One constraint on two variables, which is listed once.
pair:attribute_goals(X) --> { get_attr(X, pair, Y), del_attr(Y, pair) }, [pair(X, Y)].

logged(Goal, Names) :- b_setval(log, []), call(Goal), b_getval(log, Newest), reverse(Newest, Names).
first(a).
first(b).

:- begin_tests(attributes).

test(allowed) :- among(X, [a,b]), X = a.
test(refused, fail) :- among(X, [a,b]), X = c.
test(head, all(X == [b])) :- among(X, [b,c]), first(X).
test(joined, L == [b,c]) :- among(X, [a,b,c]), among(Y, [b,c,d]), X = Y, get_attr(X, among, L).
test(joined_to_one, X == b) :- among(X, [a,b]), among(X, [b,c]).
test(not_unifiable) :- among(X, [a,b]), X \= c, \+ X \= a.
test(builtin_result, fail) :- among(X, [1,2]), atom_length(abc, X).
test(arithmetic_result, fail) :- among(X, [1,2]), X is 1 + 2.
test(undone) :- var(X), \+ \+ among(X, [a,b]), \+ attvar(X).
test(plain_variable_wakes_nothing, L == []) :- T = f(X), logged(( put_attr(Y, log, y), T = f(Y) ), L), attvar(X).
test(later_attribute_wakes, L == [x]) :- T = f(X, Y), logged(( put_attr(Y, log, y), put_attr(X, log, x), T = f(Z, Z) ), L).
test(order, L == [x,y]) :- logged(( put_attr(X, log, x), put_attr(Y, log, y), f(X, Y) = f(1, 2) ), L).
test(exception, throws(bound(1))) :- put_attr(X, loud, _), X = 1.
test(no_hook, error(existence_error(procedure, _))) :- put_attr(X, nowhere, 1), X = 1.
test(findall, L == [a,b]) :- findall(X, among(X, [a,b]), [Y]), get_attr(Y, among, L).
test(findall_result, fail) :- findall(X, among(X, [a,b]), [c]).
test(copy, fail) :- among(X, [a,b]), copy_term(X, c).
test(copy_is_apart, L == [a,b]) :- among(X, [a,b]), copy_term(X, Y), Y = a, get_attr(X, among, L).
test(goals, Gs == [among(Y, [a,b])]) :- among(X, [a,b]), copy_term(X, Y, Gs), \+ attvar(Y).
test(goals_once, Gs == [pair(A, B)]) :- put_attr(X, pair, Y), put_attr(Y, pair, X), copy_term(X-Y, A-B, Gs), attvar(Y).
test(frozen, G == among(X, [a,b])) :- among(X, [a,b]), frozen(X, G).
test(with_freeze, Y == done) :- freeze(X, Y = done), among(X, [a,b]), X = a.
test(with_dif, all(X == [b])) :- among(X, [a,b]), dif(X, a), first(X).
test(with_when, fail) :- among(X, [a,b]), when(nonvar(Y), X = Y), Y = c.
test(residue, Vs == [X]) :- call_residue_vars(( among(X, [a,b]), among(Y, [a,b]), Y = a ), Vs).

:- end_tests(attributes).

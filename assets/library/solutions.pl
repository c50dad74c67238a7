% All the answers of a goal: collected, grouped or summed up.

%! Like findall/3, with the list ending in a given tail.
:- pred findall(any, goal, list(any), list(any)).
findall(Template, Goal, List, Tail) :-
    findall(Template, Goal, Found),
    join_(Found, Tail, List).

:- pred join_(list(any), list(any), list(any)).
join_([], Ys, Ys).
join_([X|Xs], Ys, [X|Zs]) :- join_(Xs, Ys, Zs).

%! Like findall/3, N answers at a time.
:- pred findnsols(int, any, goal, list(any)).
findnsols(0, _, _, Chunk) :- !, Chunk = [].
findnsols(Size, Template, Goal, Chunk) :-
    must_be(nonneg, Size),
    copy_term(Template-Goal, Answer-Search),
    gensym('$chunk', Key),
    (   call_nth(Search, Nth),
        global_(Key, [], Earlier),
        join_(Earlier, [Answer], Found),
        (   Nth mod Size =:= 0 -> nb_setval(Key, []) ; nb_setval(Key, Found), fail )
    ;   \+ nb_current(Key, []),
        global_(Key, [], Found)
    ),
    same_(Chunk, Found).

%! The answers of a goal, for each value of its free variables; fails if there is none.
:- pred bagof(any, goal, list(any)).
bagof(Template, Quantified, Bag) :-
    unquantified_(Quantified, Goal, Template, Bound),
    free_in_(Goal, Bound, Free),
    (   Free == []
    ->  findall(Template, Goal, Bag),
        Bag \== []
    ;   findall(Free-Template, Goal, Pairs),
        align_keys_(Pairs, _),
        keysort(Pairs, Sorted),
        groups_(Sorted, Groups),
        one_of_(Groups, Free-Bag)
    ).

%! Like bagof/3, sorted and without repeats.
:- pred setof(any, goal, list(any)).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

:- pred unquantified_(goal, goal, any, any).
unquantified_(Goal, Goal, Bound, Bound) :- var(Goal), !.
unquantified_(Vars^Inner, Goal, Bound0, Bound) :- !,
    unquantified_(Inner, Goal, Vars-Bound0, Bound).
unquantified_(Module:Inner, Module:Goal, Bound0, Bound) :- !,
    unquantified_(Inner, Goal, Bound0, Bound).
unquantified_(Goal, Goal, Bound, Bound).

% Free lists the variables of Term that are not in Bound.
:- pred free_in_(any, any, list(any)).
free_in_(Term, Bound, Free) :-
    term_variables(Bound, BoundVars),
    term_variables(BoundVars-Term, Vars),
    join_(BoundVars, Free, Vars).

% Makes keys that differ only in their variables identical.
:- pred align_keys_(list(any), list(any)).
align_keys_([], _).
align_keys_([Key-_|Pairs], Shared) :-
    term_variables(Key, Vars),
    join_(Vars, _, Shared),
    align_keys_(Pairs, Shared).

%! Sums up all answers by count, sum(X), max(X), min(X), max(X,W), min(X,W), bag(X) or set(X).
:- pred aggregate_all(any, goal, any).
aggregate_all(Spec, Goal, Result) :-
    findall(Spec, Goal, Rows),
    summary_(Spec, Rows, Result).

%! Like aggregate_all/3, over the answers that differ in a discriminator.
:- pred aggregate_all(any, any, goal, any).
aggregate_all(Spec, Discriminator, Goal, Result) :-
    findall(Discriminator-Spec, Goal, Pairs),
    sort(Pairs, Distinct),
    column_(Distinct, 2, Rows),
    summary_(Spec, Rows, Result).

%! Like aggregate_all/3, for each value of the free variables, as in bagof/3.
:- pred aggregate(any, goal, any).
aggregate(Spec, Goal, Result) :-
    bagof(Spec, Goal, Rows),
    summary_(Spec, Rows, Result).

%! Like aggregate/3, over the answers that differ in a discriminator.
:- pred aggregate(any, any, goal, any).
aggregate(Spec, Discriminator, Goal, Result) :-
    setof(Discriminator-Spec, Goal, Distinct),
    column_(Distinct, 2, Rows),
    summary_(Spec, Rows, Result).

% Rows holds one instance of the first argument for each answer.
:- pred summary_(any, list(any), any).
summary_(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
summary_(count, Rows, Count) :- !, mixed_length_(Rows, Count).
summary_(sum(_), Rows, Sum) :- !, reduce_(Rows, +, 0, Sum).
summary_(max(_), Rows, Max) :- !, extreme_(Rows, max, Max).
summary_(min(_), Rows, Min) :- !, extreme_(Rows, min, Min).
summary_(max(_, _), Rows, Max) :- !, same_(Rows, [Row|Rest]), best_(Rest, >, Row, Max).
summary_(min(_, _), Rows, Min) :- !, same_(Rows, [Row|Rest]), best_(Rest, <, Row, Min).
summary_(bag(_), Rows, Bag) :- !, column_(Rows, 1, Bag).
summary_(set(_), Rows, Set) :- !, column_(Rows, 1, Bag), sort(Bag, Set).
summary_(Spec, Rows, Result) :-
    (   compound(Spec) -> true ; domain_error(aggregate_template, Spec) ),
    Spec =.. [Name|Specs],
    summaries_(Specs, 1, Rows, Results),
    Result =.. [Name|Results].

:- pred summaries_(list(any), int, list(any), list(any)).
summaries_([], _, _, []).
summaries_([Spec|Specs], N, Rows, [Result|Results]) :-
    column_(Rows, N, Column),
    summary_(Spec, Column, Result),
    Next is N + 1,
    summaries_(Specs, Next, Rows, Results).

:- pred column_(list(any), int, list(any)).
column_([], _, []).
column_([Row|Rows], N, [X|Xs]) :- arg(N, Row, X), column_(Rows, N, Xs).

:- pred extreme_(list(any), atom, any).
extreme_([Row|Rows], Function, Result) :-
    arg(1, Row, X),
    First is X,
    reduce_(Rows, Function, First, Result).

:- pred reduce_(list(any), atom, number, any).
reduce_([], _, Result, Result).
reduce_([Row|Rows], Function, SoFar, Result) :-
    arg(1, Row, X),
    Expression =.. [Function, SoFar, X],
    Next is Expression,
    reduce_(Rows, Function, Next, Result).

:- pred best_(list(any), atom, any, any).
best_([], _, Best, Best).
best_([Row|Rows], Beats, SoFar, Best) :-
    arg(1, Row, X),
    arg(1, SoFar, Y),
    (   call(Beats, X, Y) -> best_(Rows, Beats, Row, Best)
    ;   best_(Rows, Beats, SoFar, Best)
    ).

% Counts, sums and extremes over all the answers of a goal.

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
summary_(max(_, _), Rows, Max) :- !, scored_(Rows, [Row|Rest]), best_(Rest, >, Row, Max).
summary_(min(_, _), Rows, Min) :- !, scored_(Rows, [Row|Rest]), best_(Rest, <, Row, Min).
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

:- pred scored_(list(any), list(any)).
scored_([], []).
scored_([Row|Rows], [Scored|Rest]) :-
    Row =.. [Name, Expression, Witness],
    Score is Expression,
    Scored =.. [Name, Score, Witness],
    scored_(Rows, Rest).

:- pred best_(list(any), atom, any, any).
best_([], _, Best, Best).
best_([Row|Rows], Beats, SoFar, Best) :-
    arg(1, Row, X),
    arg(1, SoFar, Y),
    (   call(Beats, X, Y) -> best_(Rows, Beats, Row, Best)
    ;   best_(Rows, Beats, SoFar, Best)
    ).

%! Adds to a list the variables of a goal that neither a template nor a ^ binds.
:- pred free_variables(any, any, list(any), list(any)).
free_variables(Goal, Bound, Known, Free) :- var(Goal), !,
    (   free_in_(Goal, Bound-Known, []) -> same_(Free, Known) ; join_(Known, [Goal], Free) ).
free_variables(\+ _, _, Free, Free) :- !.
free_variables(Goal, Bound, Known, Free) :-
    quantifier_(Goal, Own, Inner), !,
    free_variables(Inner, Own-Bound, Known, Free).
free_variables(Goal, Bound, Known, Free) :-
    (   compound(Goal) -> compound_name_arguments(Goal, _, Args) ; Args = [] ),
    fold_mixed_(Args, free_in_argument_(Bound), Known, Free).

:- pred free_in_argument_(any, any, list(any), list(any)).
free_in_argument_(Bound, Arg, Known, Free) :- free_variables(Arg, Bound, Known, Free).

:- pred quantifier_(any, any, any).
quantifier_(Own^Goal, Own, Goal).
quantifier_(bagof(Own, Goal, Bag), Own, Goal-Bag).
quantifier_(setof(Own, Goal, Set), Own, Goal-Set).
quantifier_(findall(_, _, List), [], List).

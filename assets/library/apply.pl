% Calling a goal on each element of a list. The helpers take the list first, to be deterministic.

%! A goal holds for each element of a list.
:- pred maplist(goal, list(A)).
maplist(Goal, Xs) :- map_(Xs, Goal).

:- pred map_(list(A), goal).
map_([], _).
map_([X|Xs], Goal) :- call(Goal, X), map_(Xs, Goal).

%! A goal relates the elements of two lists, position by position.
:- pred maplist(goal, list(A), list(B)).
maplist(Goal, Xs, Ys) :- map_(Xs, Ys, Goal).

:- pred map_(list(A), list(B), goal).
map_([], [], _).
map_([X|Xs], [Y|Ys], Goal) :- call(Goal, X, Y), map_(Xs, Ys, Goal).

%! A goal relates the elements of three lists, position by position.
:- pred maplist(goal, list(A), list(B), list(C)).
maplist(Goal, Xs, Ys, Zs) :- map_(Xs, Ys, Zs, Goal).

:- pred map_(list(A), list(B), list(C), goal).
map_([], [], [], _).
map_([X|Xs], [Y|Ys], [Z|Zs], Goal) :- call(Goal, X, Y, Z), map_(Xs, Ys, Zs, Goal).

%! A goal relates the elements of four lists, position by position.
:- pred maplist(goal, list(A), list(B), list(C), list(D)).
maplist(Goal, Xs, Ys, Zs, Ws) :- map_(Xs, Ys, Zs, Ws, Goal).

:- pred map_(list(A), list(B), list(C), list(D), goal).
map_([], [], [], [], _).
map_([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], Goal) :-
    call(Goal, X, Y, Z, W),
    map_(Xs, Ys, Zs, Ws, Goal).

%! A goal relates the elements of five lists, position by position.
:- pred maplist(goal, list(A), list(B), list(C), list(D), list(E)).
maplist(Goal, Xs, Ys, Zs, Ws, Us) :- map_(Xs, Ys, Zs, Ws, Us, Goal).

:- pred map_(list(A), list(B), list(C), list(D), list(E), goal).
map_([], [], [], [], [], _).
map_([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], [U|Us], Goal) :-
    call(Goal, X, Y, Z, W, U),
    map_(Xs, Ys, Zs, Ws, Us, Goal).

%! A goal relates the elements of six lists, position by position.
:- pred maplist(goal, list(A), list(B), list(C), list(D), list(E), list(F)).
maplist(Goal, Xs, Ys, Zs, Ws, Us, Vs) :- map_(Xs, Ys, Zs, Ws, Us, Vs, Goal).

:- pred map_(list(A), list(B), list(C), list(D), list(E), list(F), goal).
map_([], [], [], [], [], [], _).
map_([X|Xs], [Y|Ys], [Z|Zs], [W|Ws], [U|Us], [V|Vs], Goal) :-
    call(Goal, X, Y, Z, W, U, V),
    map_(Xs, Ys, Zs, Ws, Us, Vs, Goal).

%! Folds a list from the left, from a start value to a result.
:- pred foldl(goal, list(A), any, any).
foldl(Goal, Xs, Start, Result) :- fold_(Xs, Goal, Start, Result).

:- pred fold_(list(A), goal, any, any).
fold_([], _, Result, Result).
fold_([X|Xs], Goal, SoFar, Result) :-
    call(Goal, X, SoFar, Next),
    fold_(Xs, Goal, Next, Result).

%! Folds two lists from the left, from a start value to a result.
:- pred foldl(goal, list(A), list(B), any, any).
foldl(Goal, Xs, Ys, Start, Result) :- fold_(Xs, Ys, Goal, Start, Result).

:- pred fold_(list(A), list(B), goal, any, any).
fold_([], [], _, Result, Result).
fold_([X|Xs], [Y|Ys], Goal, SoFar, Result) :-
    call(Goal, X, Y, SoFar, Next),
    fold_(Xs, Ys, Goal, Next, Result).

%! Folds three lists from the left, from a start value to a result.
:- pred foldl(goal, list(A), list(B), list(C), any, any).
foldl(Goal, Xs, Ys, Zs, Start, Result) :- fold_(Xs, Ys, Zs, Goal, Start, Result).

:- pred fold_(list(A), list(B), list(C), goal, any, any).
fold_([], [], [], _, Result, Result).
fold_([X|Xs], [Y|Ys], [Z|Zs], Goal, SoFar, Result) :-
    call(Goal, X, Y, Z, SoFar, Next),
    fold_(Xs, Ys, Zs, Goal, Next, Result).

%! Folds four lists from the left, from a start value to a result.
:- pred foldl(goal, list(A), list(B), list(C), list(D), any, any).
foldl(_, [], [], [], [], Result, Result).
foldl(Goal, [X|Xs], [Y|Ys], [Z|Zs], [W|Ws], SoFar, Result) :-
    call(Goal, X, Y, Z, W, SoFar, Next),
    foldl(Goal, Xs, Ys, Zs, Ws, Next, Result).

%! Like foldl/4, listing every value on the way.
:- pred scanl(goal, list(A), any, list(any)).
scanl(Goal, Xs, Start, [Start|Values]) :- scan_(Xs, Goal, Start, Values).

:- pred scan_(list(A), goal, any, list(any)).
scan_([], _, _, []).
scan_([X|Xs], Goal, SoFar, [Next|Values]) :-
    call(Goal, X, SoFar, Next),
    scan_(Xs, Goal, Next, Values).

%! Like foldl/5, listing every value on the way.
:- pred scanl(goal, list(A), list(B), any, list(any)).
scanl(_, [], [], Start, [Start]).
scanl(Goal, [X|Xs], [Y|Ys], Start, [Start|Values]) :-
    call(Goal, X, Y, Start, Next),
    scanl(Goal, Xs, Ys, Next, Values).

%! Like foldl/6, listing every value on the way.
:- pred scanl(goal, list(A), list(B), list(C), any, list(any)).
scanl(_, [], [], [], Start, [Start]).
scanl(Goal, [X|Xs], [Y|Ys], [Z|Zs], Start, [Start|Values]) :-
    call(Goal, X, Y, Z, Start, Next),
    scanl(Goal, Xs, Ys, Zs, Next, Values).

%! Like foldl/7, listing every value on the way.
:- pred scanl(goal, list(A), list(B), list(C), list(D), any, list(any)).
scanl(_, [], [], [], [], Start, [Start]).
scanl(Goal, [X|Xs], [Y|Ys], [Z|Zs], [W|Ws], Start, [Start|Values]) :-
    call(Goal, X, Y, Z, W, Start, Next),
    scanl(Goal, Xs, Ys, Zs, Ws, Next, Values).

%! The elements for which a goal succeeds.
:- pred include(goal, list(any), list(any)).
include(Test, List, Passed) :- partition_(List, Test, Passed, _).

%! The elements for which a goal fails.
:- pred exclude(goal, list(any), list(any)).
exclude(Test, List, Failed) :- partition_(List, Test, _, Failed).

%! The elements for which a goal succeeds, and the others.
:- pred partition(goal, list(any), list(any), list(any)).
partition(Test, List, Passed, Failed) :- partition_(List, Test, Passed, Failed).

:- pred partition_(list(any), goal, list(any), list(any)).
partition_([], _, [], []).
partition_([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X) -> same_(Passed, [X|Rest]), partition_(Xs, Test, Rest, Failed)
    ;   same_(Failed, [X|Rest]), partition_(Xs, Test, Passed, Rest)
    ).

%! The elements for which a goal gives <, those for =, and those for >.
:- pred partition(goal, list(any), list(any), list(any), list(any)).
partition(Goal, List, Less, Equal, Greater) :- by_order_(List, Goal, Less, Equal, Greater).

:- pred by_order_(list(any), goal, list(any), list(any), list(any)).
by_order_([], _, [], [], []).
by_order_([X|Xs], Goal, Less, Equal, More) :-
    call(Goal, X, Order),
    (   Order = (<) -> same_(Less, [X|Rest]), by_order_(Xs, Goal, Rest, Equal, More)
    ;   Order = (=) -> same_(Equal, [X|Rest]), by_order_(Xs, Goal, Less, Rest, More)
    ;   Order = (>) -> same_(More, [X|Rest]), by_order_(Xs, Goal, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%! Like maplist/3, leaving out the elements for which the goal fails.
:- pred convlist(goal, list(any), list(any)).
convlist(Goal, Xs, Ys) :- convert_(Xs, Goal, Ys).

:- pred convert_(list(any), goal, list(any)).
convert_([], _, []).
convert_([X|Xs], Goal, Ys) :-
    (   call(Goal, X, Y) -> same_(Ys, [Y|Rest]), convert_(Xs, Goal, Rest)
    ;   convert_(Xs, Goal, Ys)
    ).

% Like foldl/4, for lists that mix types.
:- pred fold_mixed_(list(any), goal, any, any).
fold_mixed_([], _, Result, Result).
fold_mixed_([X|Xs], Goal, SoFar, Result) :-
    call(Goal, X, SoFar, Next),
    fold_mixed_(Xs, Goal, Next, Result).

% Lists.

%! An element of a list.
:- pred member(A, list(A)).
member(X, [Y|Ys]) :- member_(Ys, X, Y).

% These helpers take the rest of the list first, so that the last element leaves no choice.
member_(_, X, X).
member_([Y|Ys], X, _) :- member_(Ys, X, Y).

%! The first element of a list that unifies.
:- pred memberchk(A, list(A)).
memberchk(X, [X|_]) :- !.
memberchk(X, [_|Xs]) :- !, memberchk(X, Xs).
memberchk(_, End) :- End \== [], type_error(list, End).

%! The third list is the first followed by the second.
:- pred append(list(A), list(A), list(A)).
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

%! Joins a list of lists.
:- pred append(list(list(A)), list(A)).
append(Lists, List) :- must_be(list, Lists), append_all_(Lists, List).

append_all_([], []).
append_all_([Xs|Lists], List) :- append(Xs, Rest, List), append_all_(Lists, Rest).

%! The first list is a prefix of the second.
:- pred prefix(list(A), list(A)).
prefix(Start, List) :- append(Start, _, List).

%! An element of a list, and the list without it.
:- pred select(A, list(A), list(A)).
select(X, [Y|Ys], Rest) :- select_(Ys, Y, X, Rest).

select_(Ys, X, X, Ys).
select_([Z|Zs], Y, X, [Y|Rest]) :- select_(Zs, Z, X, Rest).

%! The first answer of select/3.
:- pred selectchk(A, list(A), list(A)).
selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

%! Replaces one element of a list by another.
:- pred select(A, list(A), A, list(A)).
select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

%! The first answer of select/4.
:- pred selectchk(A, list(A), A, list(A)).
selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

%! The second element comes right after the first in a list.
:- pred nextto(A, A, list(A)).
nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

%! A list without the elements that unify with a term.
:- pred delete(list(A), A, list(A)).
delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    (   X \= Unwanted -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Unwanted, Rest).

%! The element at an index, counting from 0.
:- pred nth0(int, list(A), A).
nth0(Index, List, X) :- nth_(Index, 0, List, X).

%! The element at an index, counting from 1.
:- pred nth1(int, list(A), A).
nth1(Index, List, X) :- nth_(Index, 1, List, X).

nth_(Index, First, List, X) :- var(Index), !, List = [Y|Ys], each_index_(Ys, Y, X, First, Index).
nth_(Index, First, List, X) :-
    must_be(integer, Index),
    Skip is Index - First,
    after_(Skip, List, X).

after_(0, [X|_], X) :- !.
after_(Skip, [_|Xs], X) :- Skip > 0, Left is Skip - 1, after_(Left, Xs, X).

each_index_(_, X, X, Index, Index).
each_index_([Y|Ys], _, X, Here, Index) :- Next is Here + 1, each_index_(Ys, Y, X, Next, Index).

%! Like nth0/3, with the list of the other elements.
:- pred nth0(int, list(A), A, list(A)).
nth0(Index, List, X, Rest) :- var(Index), !, take_each_(List, X, Rest, 0, Index).
nth0(Index, List, X, Rest) :- must_be(nonneg, Index), take_at_(Index, List, X, Rest).

%! Like nth1/3, with the list of the other elements.
:- pred nth1(int, list(A), A, list(A)).
nth1(Index, List, X, Rest) :- var(Index), !, take_each_(List, X, Rest, 1, Index).
nth1(Index, List, X, Rest) :-
    must_be(positive_integer, Index),
    Skip is Index - 1,
    take_at_(Skip, List, X, Rest).

take_at_(0, [X|Xs], X, Xs) :- !.
take_at_(Skip, [Y|Ys], X, [Y|Zs]) :- Skip > 0, Left is Skip - 1, take_at_(Left, Ys, X, Zs).

take_each_([X|Xs], X, Xs, Index, Index).
take_each_([Y|Ys], X, [Y|Zs], Here, Index) :-
    Next is Here + 1,
    take_each_(Ys, X, Zs, Next, Index).

%! The last element of a list.
:- pred last(list(A), A).
last([X|Xs], Last) :- last_(Xs, X, Last).

last_([], Last, Last).
last_([X|Xs], _, Last) :- last_(Xs, X, Last).

%! Two lists are equally long.
:- pred same_length(list(A), list(B)).
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

%! The length of a list; fails on a partial list.
:- pred proper_length(list(any), int).
proper_length(List, Length) :- is_list(List), mixed_length_(List, Length).

%! The elements of a list, last first.
:- pred reverse(list(A), list(A)).
reverse(Xs, Ys) :-
    (   is_list(Xs) -> true ; same_length(Xs, Ys) ),
    reverse_(Xs, [], Ys).

reverse_([], Reversed, Reversed).
reverse_([X|Xs], SoFar, Reversed) :- reverse_(Xs, [X|SoFar], Reversed).

%! The elements of a list, in each order.
:- pred permutation(list(A), list(A)).
permutation(Xs, Ys) :-
    may_be_list_(Xs),
    may_be_list_(Ys),
    same_length(Xs, Ys),
    permute_(Ys, Xs).

permute_([], []).
permute_([Y|Ys], Xs) :- select(Y, Xs, Rest), permute_(Ys, Rest).

%! The leaves of nested lists, in order.
:- pred flatten(any, list(any)).
flatten(Nested, Flat) :- flatten_(Nested, Leaves, []), same_(Flat, Leaves).

:- pred flatten_(any, list(any), list(any)).
flatten_(X, [X|Rest], Rest) :- var(X), !.
flatten_([], Rest, Rest) :- !.
flatten_([X|Xs], Flat, Rest) :- !, flatten_(X, Flat, Middle), flatten_(Xs, Middle, Rest).
flatten_(X, [X|Rest], Rest).

%! Each run of identical elements as Element-Count.
:- pred clumped(list(A), list(A-int)).
clumped([], []).
clumped([X|Xs], [X-Count|Runs]) :- run_(Xs, X, 1, Count, Rest), clumped(Rest, Runs).

run_([Y|Ys], X, SoFar, Count, Rest) :- X == Y, !,
    Next is SoFar + 1,
    run_(Ys, X, Next, Count, Rest).
run_(Rest, _, Count, Count, Rest).

%! The sum of a list of numbers.
:- pred sum_list(list(evaluable), number).
sum_list(Xs, Sum) :- must_be(list, Xs), sum_(Xs, 0, Sum).

%! The same as sum_list/2.
:- pred sumlist(list(evaluable), number).
sumlist(Xs, Sum) :- sum_list(Xs, Sum).

:- pred sum_(list(any), number, number).
sum_([], Sum, Sum).
sum_([X|Xs], SoFar, Sum) :- Next is SoFar + X, sum_(Xs, Next, Sum).

%! The largest of a list of numbers.
:- pred max_list(list(evaluable), evaluable).
max_list([X|Xs], Max) :- must_be(list, Xs), max_(Xs, X, Max).

:- pred max_(list(any), any, any).
max_([], Max, Max).
max_([X|Xs], SoFar, Max) :- Next is max(SoFar, X), max_(Xs, Next, Max).

%! The smallest of a list of numbers.
:- pred min_list(list(evaluable), evaluable).
min_list([X|Xs], Min) :- must_be(list, Xs), min_(Xs, X, Min).

:- pred min_(list(any), any, any).
min_([], Min, Min).
min_([X|Xs], SoFar, Min) :- Next is min(SoFar, X), min_(Xs, Next, Min).

%! The largest element in the standard order.
:- pred max_member(A, list(A)).
max_member(Max, List) :- max_member(@=<, Max, List).

%! The smallest element in the standard order.
:- pred min_member(A, list(A)).
min_member(Min, List) :- min_member(@=<, Min, List).

%! The largest element, by a goal that works like @=<.
:- pred max_member(goal, A, list(A)).
max_member(AtMost, Max, [X|Xs]) :- must_be(list, Xs), foldl(larger_(AtMost), Xs, X, Max).

%! The smallest element, by a goal that works like @=<.
:- pred min_member(goal, A, list(A)).
min_member(AtMost, Min, [X|Xs]) :- must_be(list, Xs), foldl(smaller_(AtMost), Xs, X, Min).

:- pred larger_(goal, A, A, A).
larger_(AtMost, X, Y, Max) :- ( call(AtMost, X, Y) -> Max = Y ; Max = X ).

:- pred smaller_(goal, A, A, A).
smaller_(AtMost, X, Y, Min) :- ( call(AtMost, Y, X) -> Min = Y ; Min = X ).

%! The integers between two bounds.
:- pred numlist(int, int, list(int)).
numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    count_up_(Low, High, List).

count_up_(High, High, List) :- !, List = [High].
count_up_(Low, High, [Low|Rest]) :- Next is Low + 1, count_up_(Next, High, Rest).

%! A list has no two identical elements.
:- pred is_set(any).
is_set(List) :- proper_length(List, Length), sort(List, Set), mixed_length_(Set, Length).

%! A list with only the first of identical elements.
:- pred list_to_set(list(A), list(A)).
list_to_set(List, Set) :-
    must_be(list, List),
    with_places_(List, 1, Placed),
    sort(1, @<, Placed, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

with_places_([], _, []).
with_places_([X|Xs], N, [X-N|Pairs]) :- Next is N + 1, with_places_(Xs, Next, Pairs).

%! The elements of the first list that are in the second.
:- pred intersection(list(A), list(A), list(A)).
intersection(Xs, Ys, Both) :- must_be(list, Xs), divide_(Xs, Ys, Both, _).

%! The elements of the first list that are not in the second.
:- pred subtract(list(A), list(A), list(A)).
subtract(Xs, Ys, Others) :- must_be(list, Xs), divide_(Xs, Ys, _, Others).

%! The elements of the first list that are not in the second, then the second.
:- pred union(list(A), list(A), list(A)).
union(Xs, Ys, Union) :- subtract(Xs, Ys, Others), append(Others, Ys, Union).

%! Every element of the first list is in the second.
:- pred subset(list(A), list(A)).
subset(Xs, Ys) :- subtract(Xs, Ys, []).

divide_([], _, [], []).
divide_([X|Xs], Ys, In, Out) :-
    (   memberchk(X, Ys) -> In = [X|Rest], divide_(Xs, Ys, Rest, Out)
    ;   Out = [X|Rest], divide_(Xs, Ys, In, Rest)
    ).

%! Sorts by a goal that works like compare/3, dropping elements that it calls equal.
:- pred predsort(goal, list(any), list(any)).
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    mixed_length_(List, Length),
    sort_first_(Length, Compare, List, _, Result),
    !,
    same_(Sorted, Result).

:- pred sort_first_(int, goal, list(any), list(any), list(any)).
sort_first_(0, _, Rest, Rest, []) :- !.
sort_first_(1, _, [X|Rest], Rest, [X]) :- !.
sort_first_(Count, Compare, List, Rest, Sorted) :-
    Half is Count // 2,
    Others is Count - Half,
    sort_first_(Half, Compare, List, Middle, Xs),
    sort_first_(Others, Compare, Middle, Rest, Ys),
    merge_(Xs, Ys, Compare, Sorted).

:- pred merge_(list(any), list(any), goal, list(any)).
merge_([], Ys, _, Ys) :- !.
merge_(Xs, [], _, Xs) :- !.
merge_([X|Xs], [Y|Ys], Compare, [First|Rest]) :-
    call(Compare, Order, X, Y),
    (   Order = (<) -> same_(First, X), merge_(Xs, [Y|Ys], Compare, Rest)
    ;   Order = (>) -> same_(First, Y), merge_([X|Xs], Ys, Compare, Rest)
    ;   Order = (=), same_(First, X), merge_(Xs, Ys, Compare, Rest)
    ).

%! The columns of a list of equally long rows. SWI-Prolog has it in library(clpfd).
:- pred transpose(list(list(A)), list(list(A))).
transpose([], []).
transpose([Row|Rows], Columns) :- must_be(list, Rows), columns_(Row, [Row|Rows], Columns).

columns_([], Rows, []) :- maplist(=([]), Rows).
columns_([_|Xs], Rows, [Column|Columns]) :- firsts_(Rows, Column, Rests), columns_(Xs, Rests, Columns).

firsts_([], [], []).
firsts_([[X|Xs]|Rows], [X|Column], [Xs|Rests]) :- firsts_(Rows, Column, Rests).

%! The second list has some of the elements of the first, in order, and the third has the others.
:- pred subseq(list(A), list(A), list(A)).
subseq([], [], []).
subseq([X|Xs], Some, [X|Others]) :- subseq(Xs, Some, Others).
subseq([X|Xs], [X|Some], Others) :- subseq(Xs, Some, Others).

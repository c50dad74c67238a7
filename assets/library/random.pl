% Random numbers and choices.

%! A random float between 0 and 1.
:- pred random(float).
random(X) :- X is random_float.

%! A random integer between two bounds, both included.
:- pred random_between(int, int, int).
random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    X is Low + random(High - Low + 1).

%! A random number from a lower bound up to, but not including, an upper bound.
:- pred random(number, number, number).
random(Low, High, X) :- integer(Low), integer(High), !, X is Low + random(High - Low).
random(Low, High, X) :- X is Low + (High - Low) * random_float.

%! Succeeds half of the time.
:- pred maybe.
maybe :- random(2) =:= 0.

%! Succeeds with a given probability.
:- pred maybe(number).
maybe(Probability) :- random_float < Probability.

%! Succeeds K times in N.
:- pred maybe(int, int).
maybe(K, N) :- random(N) < K.

%! Two terms in a random order.
:- pred random_perm2(A, A, A, A).
random_perm2(A, B, X, Y) :- ( maybe -> X = A, Y = B ; X = B, Y = A ).

%! The integers between two bounds, each kept with a given probability.
:- pred random_numlist(number, int, int, list(int)).
random_numlist(Probability, Low, High, List) :-
    findall(X, ( between(Low, High, X), maybe(Probability) ), List).

%! A random subsequence of a list, and the other elements.
:- pred random_subseq(list(A), list(A), list(A)).
random_subseq(List, Chosen, Others) :- must_be(list, List), partition(by_chance_, List, Chosen, Others).

by_chance_(_) :- maybe.

%! A random element of a list.
:- pred random_member(A, list(A)).
random_member(X, List) :- must_be(list, List), random_select(X, List, _).

%! A random element of a list, and the list without it.
:- pred random_select(A, list(A), list(A)).
random_select(X, List, Rest) :-
    (   is_list(List) -> mixed_length_(List, Length), Last is Length - 1
    ;   must_be(list, Rest), mixed_length_(Rest, Last)
    ),
    random_between(0, Last, Index),
    nth0(Index, List, X, Rest).

%! The elements of a list in a random order.
:- pred random_permutation(list(A), list(A)).
random_permutation(Xs, Ys) :-
    (   is_list(Xs) -> shuffle_(Xs, Ys) ; must_be(list, Ys), shuffle_(Ys, Xs) ).

shuffle_(List, Shuffled) :-
    map_list_to_pairs(random_key_, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key_(_, Key) :- Key is random_float.

%! K different random integers from 1 to N.
:- pred randseq(int, int, list(int)).
randseq(K, N, List) :-
    K =< N,
    findall(X, limit(K, distinct(X, (repeat, random_between(1, N, X)))), List).

%! Like randseq/3, in order.
:- pred randset(int, int, list(int)).
randset(K, N, Set) :- randseq(K, N, List), sort(List, Set).

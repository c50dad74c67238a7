% Sets that keep their elements on backtracking: nb_set(Buckets, Size). Variants count as one element.

%! A new empty set.
:- pred empty_nb_set(any).
empty_nb_set(Set) :- nonvar(Set), !, size_nb_set(Set, 0).
empty_nb_set(nb_set(Buckets, 0)) :- empty_buckets_(32, Buckets).

:- pred empty_buckets_(int, any).
empty_buckets_(Count, Buckets) :- findall([], between(1, Count, _), Lists), Buckets =.. [buckets|Lists].

:- pred bucket_(any, any, int, list(any)).
bucket_(Buckets, Key, Index, Keys) :-
    functor(Buckets, _, Count),
    variant_hash(Key, Hash),
    Index is Hash mod Count + 1,
    arg(Index, Buckets, Keys).

%! Adds a copy of a term to a set.
:- pred add_nb_set(any, any).
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

%! The same, with true if the term was new and else false.
:- pred add_nb_set(any, any, atom).
add_nb_set(Key, Set, New) :-
    arg(1, Set, Buckets),
    bucket_(Buckets, Key, Index, Keys),
    (   one_of_(Keys, Known), Known =@= Key -> New = false
    ;   New = true,
        nb_setarg(Index, Buckets, [Key|Keys]),
        arg(2, Set, Size),
        Larger is Size + 1,
        nb_setarg(2, Set, Larger),
        (   functor(Buckets, _, Size) -> spread_out_(Set, Size) ; true )
    ).

:- pred spread_out_(any, int).
spread_out_(Set, Size) :-
    nb_set_to_list(Set, Keys),
    Count is 4 * Size,
    empty_buckets_(Count, Buckets),
    fold_mixed_(Keys, into_bucket_, Buckets, _),
    nb_setarg(1, Set, Buckets).

:- pred into_bucket_(any, any, any).
into_bucket_(Key, Buckets, Buckets) :- bucket_(Buckets, Key, Index, Keys), setarg(Index, Buckets, [Key|Keys]).

%! The elements of a set, in order.
:- pred nb_set_to_list(any, list(any)).
nb_set_to_list(nb_set(Buckets, _), List) :-
    findall(Key, ( arg(_, Buckets, Keys), one_of_(Keys, Key) ), All),
    sort(All, List).

%! Each element of a set, in order.
:- pred gen_nb_set(any, any).
gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), one_of_(Keys, Key).

%! The number of elements.
:- pred size_nb_set(any, int).
size_nb_set(nb_set(_, Size), Size).

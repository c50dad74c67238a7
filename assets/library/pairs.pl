% Lists of Key-Value pairs.

%! A list of pairs, its keys and its values.
:- pred pairs_keys_values(list(K-V), list(K), list(V)).
pairs_keys_values([], [], []).
pairs_keys_values([K-V|Pairs], [K|Ks], [V|Vs]) :- pairs_keys_values(Pairs, Ks, Vs).

%! The keys of a list of pairs.
:- pred pairs_keys(list(K-V), list(K)).
pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

%! The values of a list of pairs.
:- pred pairs_values(list(K-V), list(V)).
pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

%! Gathers the values of neighbouring pairs that have identical keys.
:- pred group_pairs_by_key(list(K-V), list(K-list(V))).
group_pairs_by_key(Pairs, Groups) :- groups_(Pairs, Groups).

:- pred groups_(list(any), list(any)).
groups_([], []).
groups_([K-V|Pairs], [K-[V|Vs]|Groups]) :- group_(Pairs, K, Vs, Rest), groups_(Rest, Groups).

:- pred group_(list(any), any, list(any), list(any)).
group_([K-V|Pairs], Key, [V|Vs], Rest) :- K == Key, !, group_(Pairs, Key, Vs, Rest).
group_(Rest, _, [], Rest).

%! Swaps keys and values, and sorts by the new keys.
:- pred transpose_pairs(list(K-V), list(V-K)).
transpose_pairs(Pairs, Transposed) :-
    pairs_keys_values(Pairs, Ks, Vs),
    pairs_keys_values(Swapped, Vs, Ks),
    keysort(Swapped, Transposed).

%! Pairs each element with the key that a goal gives it.
:- pred map_list_to_pairs(goal, list(V), list(K-V)).
map_list_to_pairs(Goal, Vs, Pairs) :- with_keys_(Vs, Goal, Pairs).

:- pred with_keys_(list(V), goal, list(K-V)).
with_keys_([], _, []).
with_keys_([V|Vs], Goal, [K-V|Pairs]) :- call(Goal, V, K), with_keys_(Vs, Goal, Pairs).

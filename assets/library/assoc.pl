% Maps as AVL trees: t, or t(Key, Value, Balance, Left, Right).
% Balance is < if the left side is deeper, > if the right side is, else -.

%! The empty map.
:- pred empty_assoc(any).
empty_assoc(t).

%! A term is a map: its keys are in order, and its balance factors are correct.
:- pred is_assoc(any).
is_assoc(Map) :-
    balanced_(Map, _),
    assoc_to_keys(Map, Keys),
    is_ordset(Keys).

:- pred balanced_(any, int).
balanced_(Map, 0) :- Map == t, !.
balanced_(Map, Depth) :-
    nonvar(Map),
    same_(Map, t(_, _, Balance, L, R)),
    balanced_(L, Left),
    balanced_(R, Right),
    Tilt is Right - Left,
    one_of_([-1-(<), 0-(-), 1-(>)], Tilt-Due),
    !,
    Balance == Due,
    Depth is max(Left, Right) + 1.

:- pred must_be_assoc_(any).
must_be_assoc_(Map) :- nonvar(Map), ( Map == t ; same_(Map, t(_, _, _, _, _)) ), !.
must_be_assoc_(Map) :- must_be(nonvar, Map), type_error(btree, Map).

%! The value of a key.
:- pred get_assoc(any, any, any).
get_assoc(Key, Map, Value) :- must_be_assoc_(Map), lookup_(Map, Key, Value).

:- pred lookup_(any, any, any).
lookup_(t(K, V, _, L, R), Key, Value) :-
    (   Key @< K -> lookup_(L, Key, Value)
    ;   Key @> K -> lookup_(R, Key, Value)
    ;   same_(Value, V)
    ).

%! The value of a key, and the map with a new value in its place.
:- pred get_assoc(any, any, any, any, any).
get_assoc(Key, Map, Old, NewMap, New) :-
    get_assoc(Key, Map, Old),
    put_assoc(Key, Map, New, NewMap).

%! Each key with its value, in order.
:- pred gen_assoc(any, any, any).
gen_assoc(Key, Map, Value) :- ground(Key), !, get_assoc(Key, Map, Value).
gen_assoc(Key, Map, Value) :- assoc_to_list(Map, Pairs), one_of_(Pairs, Key-Value).

%! The Key-Value pairs of a map, in order.
:- pred assoc_to_list(any, list(any)).
assoc_to_list(Map, Pairs) :- must_be_assoc_(Map), in_order_(Map, Pairs, []).

:- pred in_order_(any, list(any), list(any)).
in_order_(t, Rest, Rest).
in_order_(t(K, V, _, L, R), Pairs, Rest) :-
    in_order_(L, Pairs, [K-V|Later]),
    in_order_(R, Later, Rest).

%! The keys of a map, in order.
:- pred assoc_to_keys(any, list(any)).
assoc_to_keys(Map, Keys) :- assoc_to_list(Map, Pairs), column_(Pairs, 1, Keys).

%! The values of a map, in the order of their keys.
:- pred assoc_to_values(any, list(any)).
assoc_to_values(Map, Values) :- assoc_to_list(Map, Pairs), column_(Pairs, 2, Values).

%! The map of a list of Key-Value pairs with different keys.
:- pred list_to_assoc(list(any), any).
list_to_assoc(Pairs, Map) :-
    keysort(Pairs, Sorted),
    (   sort(1, @<, Sorted, Sorted) -> true ; domain_error(unique_key_pairs, Pairs) ),
    mixed_length_(Sorted, Size),
    build_(Size, Sorted, [], _, Map).

%! Like list_to_assoc/2, for pairs already in order.
:- pred ord_list_to_assoc(list(any), any).
ord_list_to_assoc(Pairs, Map) :-
    (   sort(1, @<, Pairs, Pairs) -> true ; domain_error(key_ordered_pairs, Pairs) ),
    list_to_assoc(Pairs, Map).

:- pred build_(int, list(any), list(any), int, any).
build_(0, Rest, Rest, 0, t) :- !.
build_(Size, Pairs, Rest, Depth, t(K, V, Balance, L, R)) :-
    Size > 0,
    SizeL is Size // 2,
    SizeR is Size - SizeL - 1,
    build_(SizeL, Pairs, [K-V|Later], DepthL, L),
    build_(SizeR, Later, Rest, DepthR, R),
    Depth is DepthL + 1,
    (   DepthL > DepthR -> Balance = (<) ; Balance = (-) ).

%! The smallest key and its value.
:- pred min_assoc(any, any, any).
min_assoc(t(K, V, _, L, _), Key, Value) :-
    (   L == t -> same_(Key-Value, K-V) ; min_assoc(L, Key, Value) ).

%! The largest key and its value.
:- pred max_assoc(any, any, any).
max_assoc(t(K, V, _, _, R), Key, Value) :-
    (   R == t -> same_(Key-Value, K-V) ; max_assoc(R, Key, Value) ).

%! A goal holds for each value.
:- pred map_assoc(goal, any).
map_assoc(_, t).
map_assoc(Goal, t(_, V, _, L, R)) :- map_assoc(Goal, L), call(Goal, V), map_assoc(Goal, R).

%! A goal relates the values of two maps with the same keys.
:- pred map_assoc(goal, any, any).
map_assoc(_, t, t).
map_assoc(Goal, t(K, V, B, L, R), t(K, V1, B, L1, R1)) :-
    map_assoc(Goal, L, L1),
    call(Goal, V, V1),
    map_assoc(Goal, R, R1).

%! A map with a key set to a value.
:- pred put_assoc(any, any, any, any).
put_assoc(Key, Map, Value, NewMap) :-
    must_be_assoc_(Map),
    insert_(Map, Key, Value, Tree, _),
    same_(NewMap, Tree).

% Change says what became of the depth: same, grew or shrank.
:- pred insert_(any, any, any, any, atom).
insert_(t, Key, Value, t(Key, Value, -, t, t), grew).
insert_(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   Key @< K
    ->  insert_(L, Key, Value, L1, Below),
        rebalance_(Below, <, t(K, V, B, L1, R), Tree, Change)
    ;   Key @> K
    ->  insert_(R, Key, Value, R1, Below),
        rebalance_(Below, >, t(K, V, B, L, R1), Tree, Change)
    ;   same_(Tree-Change, t(K, Value, B, L, R)-same)
    ).

%! The value of a key, and the map without it.
:- pred del_assoc(any, any, any, any).
del_assoc(Key, Map, Value, NewMap) :-
    get_assoc(Key, Map, Value),
    remove_(Map, Key, Tree, _),
    same_(NewMap, Tree).

%! The smallest key, its value, and the map without it.
:- pred del_min_assoc(any, any, any, any).
del_min_assoc(Map, Key, Value, Rest) :- min_assoc(Map, Key, _), del_assoc(Key, Map, Value, Rest).

%! The largest key, its value, and the map without it.
:- pred del_max_assoc(any, any, any, any).
del_max_assoc(Map, Key, Value, Rest) :- max_assoc(Map, Key, _), del_assoc(Key, Map, Value, Rest).

:- pred remove_(any, any, any, atom).
remove_(t(K, V, B, L, R), Key, Tree, Change) :-
    (   Key @< K
    ->  remove_(L, Key, L1, Below),
        rebalance_(Below, >, t(K, V, B, L1, R), Tree, Change)
    ;   Key @> K
    ->  remove_(R, Key, R1, Below),
        rebalance_(Below, <, t(K, V, B, L, R1), Tree, Change)
    ;   L == t -> same_(Tree-Change, R-shrank)
    ;   R == t -> same_(Tree-Change, L-shrank)
    ;   B == (>)
    ->  min_assoc(R, K1, V1),
        remove_(R, K1, R1, Below),
        rebalance_(Below, <, t(K1, V1, B, L, R1), Tree, Change)
    ;   max_assoc(L, K1, V1),
        remove_(L, K1, L1, Below),
        rebalance_(Below, >, t(K1, V1, B, L1, R), Tree, Change)
    ).

% A subtree's change of depth tilts the node towards Side.
:- pred rebalance_(atom, atom, any, any, atom).
rebalance_(same, _, Tree, Tree, same).
rebalance_(grew, Side, Node, Tree, Change) :-
    tilt_(Side, Node, Tree),
    (   arg(3, Tree, -) -> Change = same ; Change = grew ).
rebalance_(shrank, Side, Node, Tree, Change) :-
    tilt_(Side, Node, Tree),
    (   arg(3, Tree, -) -> Change = shrank ; Change = same ).

:- pred tilt_(atom, any, any).
tilt_(Side, t(K,V,-,L,R), t(K,V,Side,L,R)) :- !.
tilt_(<, t(K,V,<,t(K1,V1,<,A,B),C), t(K1,V1,-,A,t(K,V,-,B,C))) :- !.
tilt_(<, t(K,V,<,t(K1,V1,-,A,B),C), t(K1,V1,>,A,t(K,V,<,B,C))) :- !.
tilt_(<, t(K,V,<,t(K1,V1,>,A,t(K2,V2,Old,B,C)),D),
      t(K2,V2,-,t(K1,V1,Left,A,B),t(K,V,Right,C,D))) :- !, balances_(Old, Left, Right).
tilt_(>, t(K,V,>,A,t(K1,V1,>,B,C)), t(K1,V1,-,t(K,V,-,A,B),C)) :- !.
tilt_(>, t(K,V,>,A,t(K1,V1,-,B,C)), t(K1,V1,<,t(K,V,>,A,B),C)) :- !.
tilt_(>, t(K,V,>,A,t(K1,V1,<,t(K2,V2,Old,B,C),D)),
      t(K2,V2,-,t(K,V,Left,A,B),t(K1,V1,Right,C,D))) :- !, balances_(Old, Left, Right).
tilt_(_, t(K,V,_,L,R), t(K,V,-,L,R)).

balances_(<, -, >).
balances_(-, -, -).
balances_(>, <, -).

% Maps as red-black trees: t(Nil, Tree). A tree is Nil, or red or black(Left, Key, Value, Right).
% Nil is black('', _, _, '').

%! The empty tree.
:- pred rb_new(any).
rb_new(t(Nil, Nil)) :- same_(Nil, black('', _, _, '')).

%! The same as rb_new/1.
:- pred rb_empty(any).
rb_empty(Tree) :- rb_new(Tree).

% The parts of a tree that is not Nil.
:- pred rb_node_(any, any, any, any, any, any).
rb_node_(black(L, K, V, R), black, L, K, V, R) :- !, L \== ''.
rb_node_(red(L, K, V, R), red, L, K, V, R).

%! A term is a red-black tree: ordered, with no red child of a red node, and as many black nodes on every path.
:- pred is_rbtree(any).
is_rbtree(Tree) :-
    nonvar(Tree),
    same_(Tree, t(_, Root)),
    black_depth_(Root, red, _),
    rb_keys(Tree, Keys),
    is_ordset(Keys).

:- pred black_depth_(any, atom, int).
black_depth_(Node, Above, Depth) :-
    nonvar(Node),
    (   rb_node_(Node, Colour, L, _, _, R)
    ->  black_depth_(L, Colour, Below),
        black_depth_(R, Colour, Below),
        (   Colour == black -> Depth is Below + 1 ; Above == black, Depth = Below )
    ;   same_(Node, black(_, _, _, _)), Depth = 0
    ).

%! The value of a key.
:- pred rb_lookup(any, any, any).
rb_lookup(Key, Value, t(_, Root)) :- rb_find_(Root, Key, Value).

:- pred rb_find_(any, any, any).
rb_find_(Node, Key, Value) :-
    rb_node_(Node, _, L, K, V, R),
    (   Key @< K -> rb_find_(L, Key, Value)
    ;   Key @> K -> rb_find_(R, Key, Value)
    ;   same_(Value, V)
    ).

%! The smallest key and its value.
:- pred rb_min(any, any, any).
rb_min(t(Nil, Node), Key, Value) :-
    rb_node_(Node, _, L, K, V, _),
    (   rb_min(t(Nil, L), K1, V1) -> same_(Key-Value, K1-V1) ; same_(Key-Value, K-V) ).

%! The largest key and its value.
:- pred rb_max(any, any, any).
rb_max(t(Nil, Node), Key, Value) :-
    rb_node_(Node, _, _, K, V, R),
    (   rb_max(t(Nil, R), K1, V1) -> same_(Key-Value, K1-V1) ; same_(Key-Value, K-V) ).

%! The key after one that the tree has, and its value.
:- pred rb_next(any, any, any, any).
rb_next(Tree, Key, Next, Value) :- rb_lookup(Key, _, Tree), rb_beyond_(Tree, Key, >, Next-Value).

%! The key before one that the tree has, and its value.
:- pred rb_previous(any, any, any, any).
rb_previous(Tree, Key, Previous, Value) :-
    rb_lookup(Key, _, Tree),
    rb_beyond_(Tree, Key, <, Previous-Value).

:- pred rb_beyond_(any, any, atom, any).
rb_beyond_(t(Nil, Node), Key, Side, Pair) :-
    rb_node_(Node, _, L, K, V, R),
    (   Side == (>) -> same_(Near-Far, L-R) ; same_(Near-Far, R-L) ),
    (   \+ compare(Side, K, Key) -> rb_beyond_(t(Nil, Far), Key, Side, Pair)
    ;   rb_beyond_(t(Nil, Near), Key, Side, Closer) -> same_(Pair, Closer)
    ;   same_(Pair, K-V)
    ).

%! A tree with a new value for a key that it has.
:- pred rb_update(any, any, any, any).
rb_update(Tree, Key, Value, New) :- rb_update(Tree, Key, _, Value, New).

%! The same, with the old value before the new one.
:- pred rb_update(any, any, any, any, any).
rb_update(t(Nil, Root), Key, Old, Value, t(Nil, New)) :- rb_replace_(Root, Key, Old, Value, New).

:- pred rb_replace_(any, any, any, any, any).
rb_replace_(Node, Key, Old, Value, New) :-
    rb_node_(Node, Colour, L, K, V, R),
    (   Key @< K -> rb_replace_(L, Key, Old, Value, L1), New =.. [Colour, L1, K, V, R]
    ;   Key @> K -> rb_replace_(R, Key, Old, Value, R1), New =.. [Colour, L, K, V, R1]
    ;   same_(Old, V), New =.. [Colour, L, K, Value, R]
    ).

%! A tree in which a goal has changed the value of a key.
:- pred rb_apply(any, any, goal, any).
rb_apply(Tree, Key, Goal, New) :- rb_update(Tree, Key, Old, Value, New), call(Goal, Old, Value).

%! A tree in which a goal has changed the values of some keys.
:- pred rb_partial_map(any, list(any), goal, any).
rb_partial_map(Tree, Keys, Goal, New) :- fold_mixed_(Keys, rb_apply_if_there_(Goal), Tree, New).

:- pred rb_apply_if_there_(goal, any, any, any).
rb_apply_if_there_(Goal, Key, Tree, New) :-
    (   rb_lookup(Key, _, Tree) -> rb_apply(Tree, Key, Goal, New) ; same_(New, Tree) ).

%! A tree with a key set to a value.
:- pred rb_insert(any, any, any, any).
rb_insert(t(Nil, Root), Key, Value, t(Nil, New)) :- rb_add_(Root, Key, Value, Added), blackened_(Added, New).

%! Like rb_insert/4; fails if the tree has the key.
:- pred rb_insert_new(any, any, any, any).
rb_insert_new(Tree, Key, Value, New) :- \+ rb_lookup(Key, _, Tree), rb_insert(Tree, Key, Value, New).

:- pred blackened_(any, any).
blackened_(red(L, K, V, R), Black) :- !, same_(Black, black(L, K, V, R)).
blackened_(Black, Black).

:- pred rb_add_(any, any, any, any).
rb_add_(Node, Key, Value, New) :-
    (   rb_node_(Node, Colour, L, K, V, R)
    ->  (   Key @< K -> rb_add_(L, Key, Value, L1), rb_join_(Colour, L1, K, V, R, New)
        ;   Key @> K -> rb_add_(R, Key, Value, R1), rb_join_(Colour, L, K, V, R1, New)
        ;   New =.. [Colour, L, K, Value, R]
        )
    ;   same_(New, red(Node, Key, Value, Node))
    ).

% A black node mends a red child that has a red child: by colours if its other child is red, else by a turn.
:- pred rb_join_(atom, any, any, any, any, any).
rb_join_(red, L, K, V, R, red(L, K, V, R)).
rb_join_(black, L, K, V, R, New) :-
    (   same_(L-R, red(_, _, _, _)-red(_, _, _, _)), ( red_child_(L) ; red_child_(R) )
    ->  blackened_(L, L1), blackened_(R, R1), same_(New, red(L1, K, V, R1))
    ;   rb_turn_(L, K, V, R, Turned) -> same_(New, Turned)
    ;   same_(New, black(L, K, V, R))
    ).

:- pred red_child_(any).
red_child_(red(red(_, _, _, _), _, _, _)).
red_child_(red(_, _, _, red(_, _, _, _))).

:- pred rb_turn_(any, any, any, any, any).
rb_turn_(red(red(A,K1,V1,B),K2,V2,C), K3, V3, D, black(red(A,K1,V1,B),K2,V2,red(C,K3,V3,D))).
rb_turn_(red(A,K1,V1,red(B,K2,V2,C)), K3, V3, D, black(red(A,K1,V1,B),K2,V2,red(C,K3,V3,D))).
rb_turn_(A, K1, V1, red(red(B,K2,V2,C),K3,V3,D), black(red(A,K1,V1,B),K2,V2,red(C,K3,V3,D))).
rb_turn_(A, K1, V1, red(B,K2,V2,red(C,K3,V3,D)), black(red(A,K1,V1,B),K2,V2,red(C,K3,V3,D))).

%! A tree without a key that it has.
:- pred rb_delete(any, any, any).
rb_delete(Tree, Key, New) :- rb_delete(Tree, Key, _, New).

%! The value of a key, and the tree without it.
:- pred rb_delete(any, any, any, any).
rb_delete(t(Nil, Root), Key, Value, t(Nil, New)) :-
    rb_find_(Root, Key, Value),
    rb_remove_(Root, Key, Removed, _),
    blackened_(Removed, New).

%! The smallest key, its value, and the tree without it.
:- pred rb_del_min(any, any, any, any).
rb_del_min(Tree, Key, Value, New) :- rb_min(Tree, Key, Value), rb_delete(Tree, Key, New).

%! The largest key, its value, and the tree without it.
:- pred rb_del_max(any, any, any, any).
rb_del_max(Tree, Key, Value, New) :- rb_max(Tree, Key, Value), rb_delete(Tree, Key, New).

% The last argument is short if the paths through New have lost a black node, else same.
:- pred rb_remove_(any, any, any, atom).
rb_remove_(Node, Key, New, Depth) :-
    rb_node_(Node, Colour, L, K, V, R),
    (   Key @< K -> rb_remove_(L, Key, L1, Below), rb_mend_(Below, left, Colour, L1, K, V, R, New, Depth)
    ;   Key @> K -> rb_remove_(R, Key, R1, Below), rb_mend_(Below, right, Colour, R1, K, V, L, New, Depth)
    ;   rb_min(t(_, R), K1, V1)
    ->  rb_remove_(R, K1, R1, Below), rb_mend_(Below, right, Colour, R1, K1, V1, L, New, Depth)
    ;   Colour == black, \+ same_(L, red(_, _, _, _)) -> same_(New, L), Depth = short
    ;   blackened_(L, New), Depth = same
    ).

% A node, read or built with the child on the given side first.
:- pred rb_sided_(atom, any, any, any, any, any, any).
rb_sided_(left, Colour, Near, K, V, Far, Node) :- Node =.. [Colour, Near, K, V, Far].
rb_sided_(right, Colour, Near, K, V, Far, Node) :- Node =.. [Colour, Far, K, V, Near].

:- pred rb_mend_(atom, atom, atom, any, any, any, any, any, atom).
rb_mend_(same, Side, Colour, Near, K, V, Far, New, same) :- rb_sided_(Side, Colour, Near, K, V, Far, New).
rb_mend_(short, Side, Colour, Near, K, V, Sibling, New, Depth) :-
    rb_sided_(Side, Its, Inner, K1, V1, Outer, Sibling),
    (   Its == red
    ->  rb_mend_(short, Side, red, Near, K, V, Inner, Lower, _),
        rb_sided_(Side, black, Lower, K1, V1, Outer, New), Depth = same
    ;   same_(Outer, red(_, _, _, _))
    ->  rb_sided_(Side, black, Near, K, V, Inner, Lower), blackened_(Outer, Black),
        rb_sided_(Side, Colour, Lower, K1, V1, Black, New), Depth = same
    ;   rb_sided_(Side, red, A, K2, V2, B, Inner)
    ->  rb_sided_(Side, black, Near, K, V, A, Lower), rb_sided_(Side, black, B, K1, V1, Outer, Other),
        rb_sided_(Side, Colour, Lower, K2, V2, Other, New), Depth = same
    ;   rb_sided_(Side, red, Inner, K1, V1, Outer, Red),
        rb_sided_(Side, black, Near, K, V, Red, New),
        (   Colour == red -> Depth = same ; Depth = short )
    ).

%! The Key-Value pairs of a tree, in order.
:- pred rb_visit(any, list(any)).
rb_visit(t(_, Root), Pairs) :- rb_pairs_(Root, Pairs, []).

:- pred rb_pairs_(any, list(any), list(any)).
rb_pairs_(Node, Pairs, Rest) :-
    (   rb_node_(Node, _, L, K, V, R) -> rb_pairs_(L, Pairs, [K-V|Later]), rb_pairs_(R, Later, Rest)
    ;   same_(Pairs, Rest)
    ).

%! The keys of a tree, in order.
:- pred rb_keys(any, list(any)).
rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), column_(Pairs, 1, Keys).

%! The number of keys.
:- pred rb_size(any, int).
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), mixed_length_(Pairs, Size).

%! Each key with its value, in order.
:- pred rb_in(any, any, any).
rb_in(Key, Value, Tree) :- ground(Key), !, rb_lookup(Key, Value, Tree).
rb_in(Key, Value, Tree) :- rb_visit(Tree, Pairs), one_of_(Pairs, Key-Value).

%! Folds the Key-Value pairs in order, from a start value to a result.
:- pred rb_fold(goal, any, any, any).
rb_fold(Goal, Tree, Start, Result) :- rb_visit(Tree, Pairs), fold_mixed_(Pairs, Goal, Start, Result).

%! A goal holds for each value.
:- pred rb_map(any, goal).
rb_map(Tree, Goal) :- rb_map(Tree, rb_test_(Goal), _).

:- pred rb_test_(goal, any, any).
rb_test_(Goal, Value, _) :- call(Goal, Value).

%! A goal relates the values of two trees with the same keys.
:- pred rb_map(any, goal, any).
rb_map(t(Nil, Node), Goal, t(Nil, New)) :-
    (   rb_node_(Node, Colour, L, K, V, R)
    ->  once(call(Goal, V, V1)),
        rb_map(t(Nil, L), Goal, t(_, L1)),
        rb_map(t(Nil, R), Goal, t(_, R1)),
        New =.. [Colour, L1, K, V1, R1]
    ;   same_(New, Node)
    ).

%! A tree with the same keys and new variables as values, and its pairs.
:- pred rb_clone(any, any, list(any)).
rb_clone(Tree, New, Pairs) :- rb_map(Tree, unrelated_, New), rb_visit(New, Pairs).

:- pred unrelated_(any, any).
unrelated_(_, _).

%! The tree of a list of Key-Value pairs.
:- pred list_to_rbtree(list(any), any).
list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).

%! Like list_to_rbtree/2, for pairs already in order.
:- pred ord_list_to_rbtree(list(any), any).
ord_list_to_rbtree(Pairs, t(Nil, Root)) :-
    rb_new(t(Nil, _)),
    mixed_length_(Pairs, Size),
    Levels is max(1, msb(max(1, Size))),
    rb_build_(Size, Levels, Nil, Pairs, [], Root).

% So many levels are black, and the one below them is red.
:- pred rb_build_(int, int, any, list(any), list(any), any).
rb_build_(0, _, Nil, Rest, Rest, Nil) :- !.
rb_build_(Size, Levels, Nil, Pairs, Rest, Node) :-
    Left is (Size - 1) // 2,
    Right is Size - Left - 1,
    Below is Levels - 1,
    rb_build_(Left, Below, Nil, Pairs, [K-V|Later], L),
    rb_build_(Right, Below, Nil, Later, Rest, R),
    (   Levels > 0 -> same_(Node, black(L, K, V, R)) ; same_(Node, red(L, K, V, R)) ).

% Priority queues, as pairing heaps: heap(Tree, Size), where a tree is nil or t(Key, Priority, Trees).

%! The empty heap.
:- pred empty_heap(any).
empty_heap(heap(nil, 0)).

%! The heap of one priority and its key.
:- pred singleton_heap(any, any, any).
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%! A heap with a priority and its key added.
:- pred add_to_heap(any, any, any, any).
add_to_heap(Heap, Priority, Key, New) :- merge_heaps(Heap, heap(t(Key, Priority, []), 1), New).

%! The least priority, its key, and the heap without them.
:- pred get_from_heap(any, any, any, any).
get_from_heap(heap(t(Key, Priority, Trees), Size), Priority, Key, heap(Tree, Less)) :-
    meld_all_(Trees, Tree),
    Less is Size - 1.

%! The least priority and its key.
:- pred min_of_heap(any, any, any).
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%! The two least priorities and their keys.
:- pred min_of_heap(any, any, any, any, any).
min_of_heap(Heap, P1, K1, P2, K2) :- get_from_heap(Heap, P1, K1, Rest), min_of_heap(Rest, P2, K2).

%! The first entry with a given key, and the heap without it.
:- pred delete_from_heap(any, any, any, any).
delete_from_heap(Heap, Priority, Key, Rest) :-
    get_from_heap(Heap, P, K, Smaller),
    (   same_(Priority-Key, P-K) -> same_(Rest, Smaller)
    ;   delete_from_heap(Smaller, Priority, Key, Without),
        add_to_heap(Without, P, K, Rest)
    ).

%! A term is a heap.
:- pred is_heap(any).
is_heap(Heap) :-
    nonvar(Heap),
    same_(Heap, heap(Tree, Size)),
    integer(Size),
    (   Tree == nil -> Size =:= 0 ; heap_ordered_(Tree, _) ).

:- pred heap_ordered_(any, any).
heap_ordered_(Tree, Least) :-
    nonvar(Tree),
    same_(Tree, t(_, Least, Trees)),
    is_list(Trees),
    forall(one_of_(Trees, Below), ( heap_ordered_(Below, Next), Least @=< Next )).

%! The number of entries.
:- pred heap_size(any, int).
heap_size(heap(_, Size), Size).

%! The entries of two heaps.
:- pred merge_heaps(any, any, any).
merge_heaps(heap(A, M), heap(B, N), heap(Tree, Size)) :- meld_(A, B, Tree), Size is M + N.

%! The heap of a list of Priority-Key pairs.
:- pred list_to_heap(list(any), any).
list_to_heap(Pairs, Heap) :- fold_entries_(Pairs, heap(nil, 0), Heap).

:- pred fold_entries_(list(any), any, any).
fold_entries_([], Heap, Heap).
fold_entries_([P-K|Pairs], Old, Heap) :- add_to_heap(Old, P, K, New), fold_entries_(Pairs, New, Heap).

%! The Priority-Key pairs of a heap, least first.
:- pred heap_to_list(any, list(any)).
heap_to_list(heap(nil, 0), []) :- !.
heap_to_list(Heap, [P-K|Pairs]) :- get_from_heap(Heap, P, K, Rest), heap_to_list(Rest, Pairs).

:- pred meld_(any, any, any).
meld_(nil, Tree, Tree) :- !.
meld_(Tree, nil, Tree) :- !.
meld_(t(K, P, Ts), B, t(K, P, [B|Ts])) :- arg(2, B, Q), P @< Q, !.
meld_(A, t(K, P, Ts), t(K, P, [A|Ts])).

:- pred meld_all_(list(any), any).
meld_all_([], nil).
meld_all_([Tree], Tree) :- !.
meld_all_([A, B|Trees], Tree) :- meld_(A, B, Two), meld_all_(Trees, Rest), meld_(Two, Rest, Tree).

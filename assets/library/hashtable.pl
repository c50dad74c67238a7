% Maps that change in place, until backtracking: ht(Size, Map).

%! A new empty table.
:- pred ht_new(any).
ht_new(Table) :- duplicate_term(ht(0, t), Table).

%! A term is a table.
:- pred ht_is_hashtable(any).
ht_is_hashtable(Table) :- subsumes_term(ht(_, _), Table).

%! The number of keys.
:- pred ht_size(any, int).
ht_size(ht(Size, _), Size).

%! The value of a key.
:- pred ht_get(any, any, any).
ht_get(ht(_, Map), Key, Value) :- must_be(nonvar, Key), get_assoc(Key, Map, Value).

%! Sets a key to a value.
:- pred ht_put(any, any, any).
ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

%! The same, with a default and the old value, which is the default for a new key.
:- pred ht_put(any, any, any, any, any).
ht_put(Table, Key, Value, Default, Old) :-
    (   ht_get(Table, Key, Found) -> same_(Old, Found) ; same_(Old, Default), ht_resize_(Table, 1) ),
    arg(2, Table, Map),
    put_assoc(Key, Map, Value, New),
    setarg(2, Table, New).

:- pred ht_resize_(any, int).
ht_resize_(Table, Change) :- arg(1, Table, Size), New is Size + Change, setarg(1, Table, New).

%! Like ht_put/3; fails if the table has the key.
:- pred ht_put_new(any, any, any).
ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).

%! Replaces the old value of a key by a new one.
:- pred ht_update(any, any, any, any).
ht_update(Table, Key, Old, New) :- ht_get(Table, Key, Old), ht_put(Table, Key, New).

%! Removes a key that has this value.
:- pred ht_del(any, any, any).
ht_del(Table, Key, Value) :-
    arg(2, Table, Map),
    del_assoc(Key, Map, Value, New),
    setarg(2, Table, New),
    ht_resize_(Table, -1).

%! Each key with its value, in order.
:- pred ht_gen(any, any, any).
ht_gen(ht(_, Map), Key, Value) :- gen_assoc(Key, Map, Value).

%! The keys, in order.
:- pred ht_keys(any, list(any)).
ht_keys(ht(_, Map), Keys) :- assoc_to_keys(Map, Keys).

%! A table and its Key-Value pairs, in order.
:- pred ht_pairs(any, list(any)).
ht_pairs(Table, Pairs) :- nonvar(Table), !, arg(2, Table, Map), assoc_to_list(Map, Pairs).
ht_pairs(Table, Pairs) :- must_be(list, Pairs), ht_new(Table), fold_mixed_(Pairs, ht_add_, Table, _).

:- pred ht_add_(any, any, any).
ht_add_(Key-Value, Table, Table) :- ht_put(Table, Key, Value).

% Tries: maps from terms, up to variants, that keep their entries on backtracking.

:- dynamic trie_/1, trie_entry_/4.

%! A new, empty trie.
:- pred trie_new(atom).
trie_new(Trie) :- gensym('<trie>', Trie), assertz(trie_(Trie)).

%! A term is a trie.
:- pred is_trie(any).
is_trie(Term) :- atom(Term), trie_(Term), !.

%! Removes a trie.
:- pred trie_destroy(atom).
trie_destroy(Trie) :- must_be_trie_(Trie), retractall(trie_entry_(_, Trie, _, _)), retractall(trie_(Trie)).

:- pred must_be_trie_(any).
must_be_trie_(Trie) :- must_be(nonvar, Trie), ( is_trie(Trie) -> true ; type_error(trie, Trie) ).

% The value of a key, with the hash by which the index finds its entry.
:- pred trie_find_(any, any, any, any).
trie_find_(Trie, Key, Value, Hash) :-
    must_be_trie_(Trie),
    variant_sha1(Key, Hash),
    trie_entry_(Hash, Trie, Known, Value),
    Known =@= Key,
    !.

%! The value of a key.
:- pred trie_lookup(atom, any, any).
trie_lookup(Trie, Key, Value) :- trie_find_(Trie, Key, Found, _), same_(Value, Found).

%! Adds a key; fails if the trie has it.
:- pred trie_insert(atom, any).
trie_insert(Trie, Key) :- trie_insert(Trie, Key, true).

%! Adds a key with a value; fails if the trie has both. Another value for the key is an error.
:- pred trie_insert(atom, any, any).
trie_insert(Trie, Key, Value) :-
    (   trie_find_(Trie, Key, Old, _) -> Old \=@= Value, permission_error(modify, trie_key, Key)
    ;   trie_update(Trie, Key, Value)
    ).

%! Gives a key a value, whether it has one or not.
:- pred trie_update(atom, any, any).
trie_update(Trie, Key, Value) :-
    ignore(trie_delete(Trie, Key, _)),
    variant_sha1(Key, Hash),
    copy_term(Value, Copy),
    assertz(trie_entry_(Hash, Trie, Key, Copy)).

%! Removes a key, and gives its value.
:- pred trie_delete(atom, any, any).
trie_delete(Trie, Key, Value) :-
    trie_find_(Trie, Key, Found, Hash),
    same_(Value, Found),
    retractall(trie_entry_(Hash, Trie, _, _)).

%! Each key that unifies, in the order of insertion.
:- pred trie_gen(atom, any).
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).

%! The same, with its value.
:- pred trie_gen(atom, any, any).
trie_gen(Trie, Key, Value) :- must_be_trie_(Trie), trie_entry_(_, Trie, Key, Value).

% The recorded database, and what can be asked of a clause reference.

%! Records a term under a key, before the others.
:- pred recorda(any, any).
recorda(Key, Term) :- recorda(Key, Term, _).

%! The same, with a reference for erase/1.
:- pred recorda(any, any, any).
recorda(Key, Term, Ref) :- record_key_(Key, General), asserta(record_(General, Term), Ref).

%! Records a term under a key, after the others.
:- pred recordz(any, any).
recordz(Key, Term) :- recordz(Key, Term, _).

%! The same, with a reference for erase/1.
:- pred recordz(any, any, any).
recordz(Key, Term, Ref) :- record_key_(Key, General), assertz(record_(General, Term), Ref).

%! Each term that is recorded under a key.
:- pred recorded(any, any).
recorded(Key, Term) :- recorded(Key, Term, _).

%! The same, with its reference.
:- pred recorded(any, any, any).
recorded(Key, Term, Ref) :-
    (   var(Key) -> same_(Key, General) ; record_key_(Key, General) ),
    clause(record_(General, Term), true, Ref).

%! Each key that has a record.
:- pred current_key(any).
current_key(Key) :- distinct(Key, recorded(Key, _)).

% Of a compound key, only the name and the arity count.
:- pred record_key_(any, any).
record_key_(Key, General) :- compound(Key), !, functor(Key, Name, Arity), functor(General, Name, Arity).
record_key_(Key, Key) :- ( atom(Key) ; integer(Key) ; Key == [] ), !.
record_key_(Key, _) :- must_be(nonvar, Key), type_error(key, Key).

%! The clause or the recorded term of a reference.
:- pred instance(any, any).
instance(Ref, Term) :-
    must_be(nonvar, Ref),
    clause(Head, Body, Ref),
    (   same_(Head, record_(_, Value)) -> same_(Term, Value) ; same_(Term, (Head :- Body)) ).

%! The Nth clause of a head's predicate, counted from 1, has this reference.
:- pred nth_clause(any, int, any).
:- meta_predicate nth_clause(:, ?, ?).
nth_clause(Qualified, Nth, Ref) :-
    strip_module(Qualified, Context, Head),
    (   nonvar(Ref) -> clause(Module:Known, _, Ref) ; same_(Module:Known, Context:Head) ),
    functor(Known, Name, Arity),
    functor(General, Name, Arity),
    findall(Each, clause(Module:General, _, Each), Refs),
    (   var(Head) -> same_(Head, General) ; functor(Head, Name, Arity) ),
    (   nonvar(Ref) -> once(nth1(Nth, Refs, Ref)) ; nth1(Nth, Refs, Ref) ).

%! A property of a clause: file(File), line_count(Line), fact, erased, predicate(PI) or module(M).
:- pred clause_property(any, any).
clause_property(Ref, Property) :-
    must_be(nonvar, Ref),
    (   clause(Head, Body, Ref) -> property_of_clause_(Property, Ref, Head, Body)
    ;   same_(Property, erased)
    ).

:- pred property_of_clause_(any, any, any, any).
property_of_clause_(file(File), Ref, _, _) :- clause_place_(Ref, File:_).
property_of_clause_(source(File), Ref, _, _) :- clause_place_(Ref, File:_).
property_of_clause_(line_count(Line), Ref, _, _) :- clause_place_(Ref, _:Line).
property_of_clause_(fact, _, _, true).
property_of_clause_(predicate(Module:Name/Arity), Ref, _, _) :-
    clause(Module:Head, _, Ref),
    functor(Head, Name, Arity).
property_of_clause_(module(Module), Ref, _, _) :- clause(Module:_, _, Ref).

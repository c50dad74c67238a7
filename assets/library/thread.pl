% There is one thread, so goals that may run concurrently run in turn, and a mutex is always free.

:- dynamic mutex_/1, mutex_locked_/1.

%! The first answer of a goal.
:- pred with_mutex(any, goal).
with_mutex(Mutex, Goal) :- must_be(nonvar, Mutex), once(Goal).

%! Makes a mutex, with the given name or a new one.
:- pred mutex_create(atom).
mutex_create(Mutex) :-
    (   var(Mutex) -> gensym('<mutex>', Mutex)
    ;   mutex_(Mutex) -> permission_error(create, mutex, Mutex)
    ;   true
    ),
    assertz(mutex_(Mutex)).

%! The same, with the option `alias`.
:- pred mutex_create(atom, list(any)).
mutex_create(Mutex, Options) :- ignore(option(alias(Mutex), Options)), mutex_create(Mutex).

%! Removes a mutex.
:- pred mutex_destroy(atom).
mutex_destroy(Mutex) :- ( retract(mutex_(Mutex)) -> true ; existence_error(mutex, Mutex) ).

%! Locks a mutex once more, and makes it if need be.
:- pred mutex_lock(atom).
mutex_lock(Mutex) :-
    must_be(nonvar, Mutex),
    (   mutex_(Mutex) -> true ; mutex_create(Mutex) ),
    assertz(mutex_locked_(Mutex)).

%! The same as mutex_lock/1.
:- pred mutex_trylock(atom).
mutex_trylock(Mutex) :- mutex_lock(Mutex).

%! Undoes one mutex_lock/1.
:- pred mutex_unlock(atom).
mutex_unlock(Mutex) :-
    (   retract(mutex_locked_(Mutex)) -> true
    ;   mutex_(Mutex) -> permission_error(unlock, mutex, Mutex)
    ;   existence_error(mutex, Mutex)
    ).

%! The only thread is `main`.
:- pred thread_self(atom).
thread_self(main).

%! The first answer of each goal, in turn. The number of threads and the options are ignored.
:- pred concurrent(int, any, list(any)).
:- meta_predicate concurrent(+, :, +).
concurrent(Count, Qualified, _) :-
    must_be(positive_integer, Count),
    strip_module(Qualified, Module, Goals),
    must_be(list(callable), Goals),
    each_once_(Goals, Module).

:- pred each_once_(list(any), atom).
each_once_([], _).
each_once_([Goal|Goals], Module) :- once(Module:Goal), each_once_(Goals, Module).

%! Like maplist/2, with the first answer for each element.
:- pred concurrent_maplist(goal, list(A)).
concurrent_maplist(Goal, As) :- maplist(first_answer_(Goal), As).

%! The same, for two lists.
:- pred concurrent_maplist(goal, list(A), list(B)).
concurrent_maplist(Goal, As, Bs) :- maplist(first_answer_(Goal), As, Bs).

%! The same, for three lists.
:- pred concurrent_maplist(goal, list(A), list(B), list(C)).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first_answer_(Goal), As, Bs, Cs).

:- pred first_answer_(goal, any).
first_answer_(Goal, A) :- call(Goal, A), !.

:- pred first_answer_(goal, any, any).
first_answer_(Goal, A, B) :- call(Goal, A, B), !.

:- pred first_answer_(goal, any, any, any).
first_answer_(Goal, A, B, C) :- call(Goal, A, B, C), !.

%! The same as forall/2.
:- pred concurrent_forall(goal, goal).
concurrent_forall(Generator, Goal) :- forall(Generator, Goal).

%! The same; the options are ignored.
:- pred concurrent_forall(goal, goal, list(any)).
concurrent_forall(Generator, Goal, _) :- forall(Generator, Goal).

%! The answers of a generator and then a goal.
:- pred concurrent_and(goal, goal).
concurrent_and(Generator, Goal) :- call(Generator), call(Goal).

%! The same; the options are ignored.
:- pred concurrent_and(goal, goal, list(any)).
concurrent_and(Generator, Goal, _) :- concurrent_and(Generator, Goal).

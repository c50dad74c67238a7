% Control: ways to call a goal. A name that ends in _ is private.

% Unifies like =/2, but terms that mix types are welcome.
:- pred same_(any, any).
same_(X, X).

% Like member/2, for lists that mix types.
:- pred one_of_(list(any), any).
one_of_([First|Rest], X) :- one_of_(Rest, X, First).

% With the rest first, the last element leaves no choice.
:- pred one_of_(list(any), any, any).
one_of_(_, X, X).
one_of_([Next|Rest], X, _) :- one_of_(Rest, X, Next).

% Looks at the first cell only, so it takes constant time.
:- pred may_be_list_(any).
may_be_list_(List) :-
    (   List \= [], List \= [_|_] -> type_error(list, List) ; true ).

:- pred global_(atom, any, any).
global_(Key, Default, Value) :-
    (   nb_current(Key, Found) -> same_(Value, Found) ; same_(Value, Default) ).

%! The first answer of a goal.
:- pred once(goal).
once(Goal) :- call(Goal), !.

%! The first answer of a goal; succeeds even if it has none.
:- pred ignore(goal).
ignore(Goal) :- call(Goal), !.
ignore(_).

%! Calls a goal with a list of further arguments.
:- pred apply(goal, list(any)).
apply(Goal, Args) :- Call =.. [call, Goal|Args], call(Call).

%! Calls the goal; bagof/3 and setof/3 do not group by the variables on the left.
:- pred '^'(any, goal).
_ ^ Goal :- call(Goal).

%! The first N answers of a goal.
:- pred limit(any, goal).
limit(Max, Goal) :- Max == infinite, !, call(Goal).
limit(Max, Goal) :-
    Max > 0,
    call_nth(Goal, Nth),
    (   Nth =:= Max -> ! ; true ).

%! The answers of a goal after the first N.
:- pred offset(int, goal).
offset(Skip, Goal) :- must_be(nonneg, Skip), call_nth(Goal, Nth), Nth > Skip.

%! The Nth answer of a goal, or each answer with its number.
:- pred call_nth(goal, int).
call_nth(Goal, Nth) :- var(Nth), !, numbered_(Goal, count(0, _), Nth).
call_nth(Goal, Nth) :-
    must_be(integer, Nth),
    (   Nth > 0 -> true ; domain_error(not_less_than_one, Nth) ),
    numbered_(Goal, count(0, _), Nth),
    !.

:- pred numbered_(goal, any, int).
numbered_(Goal, Counter, Nth) :-
    call(Goal),
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count),
    Nth = Count.

%! The answers of a goal, without repeats.
:- pred distinct(goal).
distinct(Goal) :- distinct(Goal, Goal).

%! The first answer of a goal for each value of a witness.
:- pred distinct(any, goal).
distinct(Witness, Goal) :-
    gensym('$distinct', Search),
    call(Goal),
    format(atom(Seen), '~a ~k', [Search, Witness]),
    \+ nb_current(Seen, _),
    nb_setval(Seen, true).

%! The answers of a goal, sorted by a list of asc(Key) and desc(Key).
:- pred order_by(list(any), goal).
order_by(Keys, Goal) :-
    Row =.. [row, Goal|Keys],
    findall(Row, Goal, Rows),
    sort_rows_(Keys, 2, Rows, Sorted),
    one_of_(Sorted, Row).

:- pred sort_rows_(list(any), int, list(any), list(any)).
sort_rows_([], _, Rows, Rows).
sort_rows_([Key|Keys], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_rows_(Keys, Next, Rows, ByLater),
    (   same_(Key, asc(_)) -> sort(Column, @=<, ByLater, Sorted)
    ;   same_(Key, desc(_)) -> sort(Column, @>=, ByLater, Sorted)
    ;   domain_error(order_specifier, Key)
    ).

%! Proves the goal for all answers of a generator together, keeping its bindings.
:- pred foreach(goal, goal).
foreach(Generator, Goal) :-
    free_in_(Goal, Generator, Shared),
    findall(Shared-Goal, Generator, Instances),
    prove_each_(Instances, Shared).

:- pred prove_each_(list(any), any).
prove_each_([], _).
prove_each_([Shared-Goal|Goals], Shared) :- call(Goal), prove_each_(Goals, Shared).

%! A grammar body describes the whole list.
:- pred phrase(goal, list(any)).
phrase(Body, List) :- phrase(Body, List, []).

%! A grammar body describes the list up to a rest.
:- pred phrase(goal, list(any), list(any)).
phrase(Body, List, Rest) :-
    must_be(nonvar, Body),
    may_be_list_(List),
    may_be_list_(Rest),
    grammar_body_(Body, List, Rest, Goal),
    call(Goal).

%! Like phrase/3, for states that need not be lists.
:- pred call_dcg(goal, any, any).
call_dcg(Body, State, Final) :-
    must_be(nonvar, Body),
    grammar_body_(Body, State, Final, Goal),
    call(Goal).

%! What terminals with an open end stand for in a grammar rule, as in `[a|Rest]`.
:- pred '$append'(list(any), list(any), list(any)).
'$append'([], Rest, Rest).
'$append'([Item|Items], Rest, [Item|Whole]) :- '$append'(Items, Rest, Whole).

%! Calls the goal; no time is reported.
:- pred time(goal).
time(Goal) :- call(Goal).

%! The first answer of a goal. The time limit is ignored; the limit on steps holds.
:- pred call_with_time_limit(number, goal).
call_with_time_limit(_, Goal) :- once(Goal).

%! The same; the third argument is ignored.
:- pred call_with_time_limit(number, goal, any).
call_with_time_limit(_, Goal, _) :- once(Goal).

%! The same as catch/3.
:- pred catch_with_backtrace(goal, any, goal).
catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).

%! Calls a setup and a goal. Calls a cleanup when the goal has no more answers, raises an error or is cut.
:- pred setup_call_cleanup(goal, goal, goal).
setup_call_cleanup(Setup, Goal, Cleanup) :- setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).

%! The same, but the cleanup runs only if the catcher unifies with how the goal ended: exit, fail, ! or exception(Ball).
:- pred setup_call_catcher_cleanup(goal, goal, any, goal).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    once(Setup),
    call_cleanup(Goal, Catcher, Cleanup).

%! Calls a goal, and a cleanup when it has no more answers, raises an error or is cut.
:- pred call_cleanup(goal, goal).
call_cleanup(Goal, Cleanup) :- call_cleanup(Goal, _, Cleanup).

%! As setup_call_catcher_cleanup/4, without a setup.
:- pred call_cleanup(goal, any, goal).
call_cleanup(Goal, Catcher, Cleanup) :-
    (   callable(Cleanup) -> true ; must_be(callable, Cleanup) ),
    guarded_(Goal, Catcher, Cleanup).

% The engine cleans up when a cut or an exception takes the second clause away.
:- pred guarded_(goal, any, goal).
guarded_(Goal, Catcher, Cleanup) :-
    guard_(Height),
    call(Goal),
    stays_guarded_(Height, Open),
    (   Open == true -> true ; !, clean_up_(exit, Catcher, Cleanup) ).
guarded_(_, Catcher, Cleanup) :- unguard_, clean_up_(fail, Catcher, Cleanup), fail.

:- pred clean_up_(any, any, goal).
clean_up_(Event, Event, Cleanup) :- call(Cleanup), !.
clean_up_(_, _, _).

:- pred clean_up_and_throw_(any, any, goal).
clean_up_and_throw_(Event, Catcher, Cleanup) :-
    catch(clean_up_(Event, Catcher, Cleanup), _, true),
    rethrow_.

%! Calls the goal, and raises an error if it fails or leaves a choice point.
:- pred '$'(goal).
'$'(Goal) :- \+ current_prolog_flag(determinism_error, error), !, call(Goal).
'$'(Goal) :- det_start_(Height), call(Goal), det_exit_(Height, Goal, goal), !.
'$'(Goal) :- throw(error(determinism_error(Goal, det, fail, goal), _)).

%! Collects what a goal prints as atom(A), string(S), codes(Cs) or chars(Cs).
:- pred with_output_to(any, goal).
with_output_to(Sink, Goal) :-
    capture_output_,
    (   catch(Goal, Ball, true)
    ->  (   var(Ball) -> captured_output_(Sink)
        ;   captured_output_(string(_)), throw(Ball)
        )
    ;   captured_output_(string(_)),
        fail
    ).

%! A new atom: the base followed by 1, then 2, and so on.
:- pred gensym(atom, atom).
gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key),
    global_(Key, 0, Last),
    Count is Last + 1,
    nb_setval(Key, Count),
    atom_concat(Base, Count, Atom).

%! Reads a counter, at first 0, and sets it to an atom or the value of an expression.
:- pred flag(any, any, any).
flag(Name, Old, New) :-
    must_be(nonvar, Name),
    functor(Name, Base, _),
    atom_concat('$flag ', Base, Key),
    global_(Key, 0, Old),
    (   atom(New) -> nb_setval(Key, New) ; Value is New, nb_setval(Key, Value) ).

%! The same as abolish_all_tables/0, since there is one thread.
:- pred abolish_private_tables.
abolish_private_tables :- abolish_all_tables.

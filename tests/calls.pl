% Prints the calls of a program's own predicates as SWI-Prolog makes them, for tests/integration/calls.rs.
% Each line is `call Parent Goal` or `exit Id Goal`, after a unit separator. Calls count from 0.

:- module(calls, [print_calls/0]).

print_calls :-
    current_prolog_flag(argv, [File, Text]),
    style_check(-singleton),
    load_files(user:File, [silent(true)]),
    absolute_file_name(File, Path),
    findall(Head, ( source_file(user:Head, Path) ; Head = seen(_) ), Heads),
    forall(member(Head, Heads), wrap_predicate(user:Head, calls, Own, calls:noted(Head, Own))),
    term_string(Goal, Text),
    set_prolog_flag(occurs_check, true),
    % With it, SWI-Prolog 9.0.4 may take the two X of a last call p(X, X) for two variables.
    set_prolog_flag(last_call_optimisation, false),
    b_setval(caller, null),
    forall(catch(user:Goal, _, fail), true).

noted(Head, Own) :-
    flag(calls, Id, Id + 1),
    b_getval(caller, Caller),
    note(call, Caller, Head),
    b_setval(caller, Id),
    call(Own),
    b_setval(caller, Caller),
    note(exit, Id, Head).

note(Port, Id, Goal) :- format("\x1f\~w ~w ~q~n", [Port, Id, Goal]).

% Cases that SWI-Prolog 9.0.4 treats otherwise or does not record. Each test's name starts with its
% result in 9.2.9.

:- dynamic noted/1.
note(X) :- assertz(noted(X)).

:- begin_tests(checks).
test(pass_several, [X == 1, Y == 2]) :- X = 1, Y = 2.
test(fail_second, [X == 1, true(Y > 2)]) :- X = 1, Y = 2.
test(pass_list, true([X = f(Y), [Y == 1]])) :- X = f(1).
test(pass_empty_list, true([])) :- true.
test(fail_no_backtracking, [true(member(X, [1,2])), X == 2]) :- true.
test(pass_binds_for_cleanup, [X = f(Y), cleanup(note(bound(Y)))]) :- X = f(1).
test(pass_was_bound, Y == 1) :- noted(bound(Y)).
test(fail_with_cleanup, [X == 2, cleanup(note(answer(X)))]) :- X = 1.
test(pass_cleanup_saw_answer, X == 1) :- noted(answer(X)).
test(fail_pending_cleanup_raises) :- call_cleanup(member(_, [1,2]), throw(x)).
test(pass_occurs_check, [occurs_check(true), fail]) :- X = f(X).
test(pass_finite_trees, [sto(finite_trees), fail]) :- X = f(X).
:- end_tests(checks).

:- begin_tests(setups).
test(fail_setup_fails, [setup(fail), cleanup(note(cleaned))]) :- true.
test(pass_no_cleanup_without_setup, fail) :- noted(cleaned).
test(fail_setup_raises, setup(no_such_fixture)) :- true.
test(fail_one_setup, [forall(member(X, [1,2])), setup(X > 1)]) :- true.
test(fail_assertion_in_setup, setup(assertion(fail))) :- true.
test(fail_assertion_in_cleanup, cleanup(assertion(fail))) :- true.
test(pass_cleanup_raises, cleanup(throw(x))) :- true.
test(skip_fixme_setup, [fixme(known), setup(fail)]) :- true.
:- end_tests(setups).

:- begin_tests(conditions, [setup(note(opened))]).
test(pass_binds_nothing, condition(X = 1)) :- var(X), note(ran).
test(pass_tried_first, condition(\+ noted(ran))) :- true.
test(skip_before_unit_setup, condition(noted(opened))) :- true.
test(skip_before_forall, [forall(member(X, [1,2])), condition(X == 1)]) :- true.
test(skip_raises, condition(throw(x))) :- true.
:- end_tests(conditions).

:- begin_tests(nothing_to_run, [setup(note(idle))]).
test(skip_blocked, blocked(later)) :- true.
:- end_tests(nothing_to_run).

:- begin_tests(afterwards).
test(pass_idle_unit_has_no_setup, fail) :- noted(idle).
:- end_tests(afterwards).

:- begin_tests(broken, [setup(fail)]).
test(fail_unit_setup) :- true.
test(skip_still_blocked, blocked(later)) :- true.
:- end_tests(broken).

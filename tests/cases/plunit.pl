% Each test's name starts with what plunit makes of it: pass, fail, skip, or open for a choice point.

:- dynamic ready/0, seen/1, kept/1.

twice(X, Y) :- Y is 2 * X.
whose(program).
asks(X) :- whose(X).
checked(X) :- assertion(X > 1).
remember(X) :- assertz(seen(X)).

:- dynamic item/1, noted/1, source/1.
:- table cached/1.
item(1).
item(2).
item(3).
note(X) :- assertz(noted(X)).
source(1).
cached(X) :- source(X).

second(_, []).
second(_, [_|_]).
paired(a, x).
paired(a, y).
nested(f(a)).
nested(f(b)).
unifies(X) :- X = a.
unifies(X) :- X = b.
fib(0, 1).
fib(1, 1).
fib(N, 2) :- N > 1.
sizes([]).
sizes([_]).
sizes([_,_|_]).
keyed(a, 1).
keyed(b, 2).
keyed(c, 3).

:- begin_tests(results).
test(pass_plain) :- twice(2, 4).
test(fail_plain) :- twice(2, 5).
test(pass_compared, Y == 4) :- twice(2, Y).
test(fail_compared, true(Y =:= 5)) :- twice(2, Y).
test(pass_unified, X = f(_)) :- X = f(1).
test(pass_variant, X =@= f(_)) :- X = f(_).
test(pass_any_check, true((X > 0, X < 5))) :- X = 1.
test(fail_check_raises, true(X > 0)) :- X = a.
test(fail_first_answer_counts, true(X == 2)) :- member(X, [1,2]).
test(pass_fails, [fail]) :- twice(2, 5).
test(fail_succeeds, fail) :- twice(2, 4).
test(pass_error, error(instantiation_error)) :- twice(_, 4).
test(pass_error_in_context, error(type_error(_, _), _)) :- twice(a, _).
test(pass_whole_error, error(_, context(system:atom_length/2, _))) :- atom_length(_, _).
test(fail_whole_error, error(_, context(atom_length/2, _))) :- atom_length(_, _).
test(pass_exception, exception(x)) :- throw(x).
test(pass_more_general, throws(f(_))) :- throw(f(1)).
test(fail_less_general, throws(f(1))) :- throw(f(_)).
test(fail_raises_nothing, throws(x)) :- true.
test(fail_raises_unasked) :- twice(_, _).
test(fail_unknown) :- no_such_predicate.
test(pass_all, all(X == [1,2])) :- member(X, [1,2]).
test(pass_all_by_value, all(X =:= [1.0,2])) :- member(X, [1,2]).
test(pass_all_none, all(X == [])) :- member(X, []).
test(fail_all_order, all(X == [2,1])) :- member(X, [1,2]).
test(fail_all_extra, all(X == [1])) :- member(X, [1,1]).
test(pass_set, set(X == [2,1,1])) :- member(X, [1,2,1]).
test(fail_set, set(X == [2,3])) :- member(X, [1,2]).
test(pass_all_partial, all(X = [1|_])) :- member(X, [1,2,3]).
test(fail_all_list_comes_first, all(X == L)) :- L = [1,2], member(X, L).
test(fail_all_shares_variables, all(X = [Y,Y])) :- member(X, [1,2]).
test(fail_all_keeps_constraints, all(X = [1])) :- dif(X, 1).
test(fail_all_no_list, all(X == a)) :- X = a.
test(fail_set_of_variables, set(X =@= [_])) :- member(X, [_,_]).
test(pass_ball_as_before_the_body, throws(f(X))) :- X = 1, throw(f(2)).
test(fail_ball_as_after_the_setup, [setup(X = 1), throws(f(X))]) :- throw(f(2)).
test(fail_assertion_raises) :- assertion(throw(x)).
test(pass_assertion) :- checked(2).
test(fail_assertion) :- checked(0).
test(fail_assertion_caught) :- catch(checked(0), _, true).
test(fail_assertion_is_no_ball, throws(_)) :- checked(0).
test(fail_assertion_then_fails, fail) :- checked(0), fail.
:- end_tests(results).

:- begin_tests(options).
test(pass_setup, [setup(assertz(user:ready)), cleanup(retractall(user:ready))]) :- ready.
test(pass_cleaned_up, fail) :- ready.
test(fail_with_cleanup, [setup(assertz(user:ready)), cleanup(retractall(user:ready))]) :- fail.
test(pass_cleaned_up_after_failure, fail) :- ready.
test(pass_shared, [setup(Y = 1), true(Z == 1)]) :- Z = Y.
test(pass_cleanup_fails, cleanup(fail)) :- true.
test(pass_forall, forall(member(X-Y, [1-2, 3-6]))) :- twice(X, Y).
test(fail_forall, forall(member(X-Y, [1-2, 3-7, 4-8]))) :- twice(X, Y).
test(skip_forall_none, forall(fail)) :- fail.
test(skip_blocked, blocked(later)) :- fail.
test(skip_condition, condition(fail)) :- fail.
test(skip_fixme, fixme(known)) :- fail.
test(pass_sto, sto(rational_trees)) :- true.
test(pass_leaves_state) :- remember(1).
test(pass_finds_state, all(X == [1])) :- seen(X).
:- end_tests(options).

:- begin_tests(state, [setup(b_setval(of_unit, 1))]).
test(pass_backtrackable_of_unit) :- b_getval(of_unit, 1), b_setval(of_unit, 2).
test(pass_backtrackable_restored) :- b_getval(of_unit, 1).
test(pass_forall_interleaves, forall((between(1, 3, N), nb_setval(n, N)))) :- nb_getval(n, N).
test(pass_forall_backtrackable, forall((member(X, [a,b]), b_setval(x, X)))) :- b_getval(x, X).
test(pass_forall_constraints, [forall(dif(X, a)), fail]) :- X = a.
test(fail_forall_sees_erased, [forall(item(X)), cleanup(retractall(user:item(_)))]) :- X < 3.
test(pass_pending_cleanup, [nondet, true(noted(cut))]) :- call_cleanup(member(_, [1,2]), note(cut)).
test(pass_pending_in_setup, setup(call_cleanup(member(_, [1,2]), note(set)))) :- noted(set).
test(pass_fills_table) :- cached(_).
test(pass_finds_table, all(X == [1])) :- assertz(user:source(2)), cached(X).
:- end_tests(state).

:- begin_tests(helpers).
whose(unit).
append(mine, _, _).
test(pass_own, X == unit) :- whose(X).
test(pass_programs, X == program) :- asks(X).
test(pass_qualified, X == program) :- user:whose(X).
test(pass_meta, all(X == [unit])) :- G = whose(X), call(G).
test(pass_library_name, X == mine) :- append(X, _, _).
test(pass_asserts_its_own, fail) :- assertz(kept(1)), user:kept(1).
:- end_tests(helpers).

:- begin_tests(other_helpers, [setup(assertz(user:ready)), cleanup(retractall(user:ready))]).
whose(other).
test(pass_other, all(X == [other])) :- whose(X).
test(pass_unit_setup) :- ready.
:- end_tests(other_helpers).

:- begin_tests(blocked_unit, [blocked(later)]).
test(skip_unit_blocked) :- fail.
:- end_tests(blocked_unit).

:- begin_tests(unmet_unit, [condition(ready)]).
test(skip_unit_condition) :- fail.
:- end_tests(unmet_unit).

:- begin_tests(choice_points).
test(open_member) :- member(_, [1,2]).
test(open_with_check, true(X > 0)) :- member(X, [1,2]).
test(pass_nondet, nondet) :- member(_, [1,2]).
test(pass_cut) :- member(_, [1,2]), !.
test(pass_last_member) :- member(b, [a,b]).
test(open_disjunction) :- true ; true.
test(open_second_argument) :- second(a, []).
test(pass_second_argument) :- paired(a, x).
test(pass_deep) :- nested(f(a)).
test(pass_unifying_body) :- unifies(a).
test(open_catch_all) :- fib(0, _).
test(open_list_lengths) :- sizes([a]).
test(pass_first_unbound) :- keyed(_, 1).
test(pass_between) :- between(1, 3, 3).
test(pass_catch) :- catch(true, _, true).
:- end_tests(choice_points).

% Every test here passes in SWI-Prolog too.
:- use_module(shapes).
:- use_module(meta).
:- use_module(facade).
:- prolog_load_context(directory, Here), asserta(user:file_search_path(project, Here)).
:- multifile user:file_search_path/2.
user:file_search_path(helpers, project(lib)).
:- use_module(helpers(extra)).
:- forall(member(N, [1, 2]), assertz(generated(N))).

:- dynamic shared/1, called_first/1.
shared(1).
called_first(1).
fixed(1).
only_in_user(yes).
helper(user).
other:from_outside(X) :- helper(X).
other:(from_inside(X) :- helper(X)).
other:helper(other).
unknown(Goal, Culprit) :- catch((Goal, fail), error(existence_error(procedure, Culprit), _), true).

:- begin_tests(visibility).
test(exported, N == 4) :- sides(square, N).
test(private, C == twice/2) :- unknown(twice(1, _), C).
test(qualified, Y == 2) :- shapes:twice(1, Y).
test(missing_in_module, C == shapes:nothing/0) :- unknown(shapes:nothing, C).
test(library_stays, X == b) :- last([a, b], X).
test(own_replaces_library, X == private) :- final([a], X).
test(inherits_user, X == yes) :- shapes:uses_user(X).
test(plain_argument_runs_there, X == shapes) :- apply_here(helper(X)).
test(built_goal, X == shapes) :- Goal =.. [helper, X], apply_here(Goal).
test(conjunction, X-Y == shapes-2) :- shapes:(helper(X), twice(1, Y)).
test(cut_is_transparent, all(X == [1])) :- shapes:first(X).
test(innermost_module, X == meta) :- shapes:meta:helper(X).
test(module_in_variable, X == meta) :- M = meta, call(M:helper, X).
test(unbound_module, error(instantiation_error)) :- call(_:helper(_)).
test(library_by_name, L == [a]) :- lists:append([], [a], L).
test(constraints_need_import, C == label/1) :- unknown(label([]), C).
test(body_stays_here, X == user) :- other:from_outside(X).
test(body_goes_along, X == other) :- other:from_inside(X).
test(clause_shows_module, B = user:helper(_)) :- clause(other:from_outside(_), B).
:- end_tests(visibility).

:- begin_tests(imports).
test(cycle, nondet) :- knock(s(s(0))).
test(renamed, X == 1) :- crimson(X).
test(old_name, C == red/1) :- unknown(red(_), C).
test(excepted, all(X == [facade])) :- own(X).
test(reexported, X == 2) :- blue(X).
test(operator, T == tinted(a, b)) :- T = (a tinted b).
test(alias, X == found) :- extra(X).
test(at_run_time, X == 1) :- use_module(helpers(late), [late/1]), late(X), \+ catch(later(_), _, fail).
test(missing_file, error(existence_error(source_sink, helpers(none)))) :- use_module(helpers(none)).
test(file_name, Base == 'extra.pl') :-
    absolute_file_name(helpers(extra), Path, [file_type(prolog), access(read)]),
    file_base_name(Path, Base).
test(import, X == 2) :- fresh:import(colours:blue/1), predicate_property(fresh:blue(_), imported_from(colours)), fresh:blue(X).
test(base, X == shapes) :- add_import_module(heir, shapes, start), heir:helper(X).
test(base_cycle, error(permission_error(_, _, _))) :- add_import_module(user, shapes, end).
test(directive_ran, all(N == [1, 2])) :- generated(N).
:- end_tests(imports).

:- begin_tests(closures).
mine(1).
test(maplist, Ys == [2, 4]) :- shapes:doubled([1, 2], Ys).
test(second_clause, X == 2) :- shapes:second(X).
test(freeze, X == shapes) :- shapes:frozen_helper(V, X), V = 1.
test(labelling, all(X-Y == [1-2])) :- shapes:labelled(X, Y).
test(format, T == hello) :- shapes:printed(T).
test(recovery, X == shapes) :- shapes:recovers(X).
test(bagof, B == [1, 2]) :- shapes:grouped(B).
test(lambda, Ys == [2]) :- shapes:by_lambda(Ys).
test(grammar, S == square) :- phrase(corners(S), `4`).
test(grammar_text) :- phrase("ab", `ab`).
test(table, set(Y == [a, b])) :- shapes:path(a, Y).
test(lattice, N == 2) :- shapes:shortest(a, N).
test(declared, X-Y == 1-1) :- both(mine(X), mine(Y)).
test(passed_on, nondet) :- each(mine, [1, 1]).
test(module, M == plunit_closures) :- module_of(x, M).
test(given_module, M == b) :- module_of(a:b:x, M).
test(transparent, M == plunit_closures) :- where(M).
test(transparent_twice, M == plunit_closures) :- relay(M).
test(transparent_call, X == 1) :- run_here(mine(X)).
test(transparent_assert) :- remember(kept(1)), kept(1), \+ current_predicate(meta:kept/1).
test(context, M == elsewhere) :- @(where(M), elsewhere).
test(strip, M-T == plunit_closures-x) :- strip_module(x, M, T).
:- end_tests(closures).

:- begin_tests(database).
test(exported_dynamic, all(X == [a, b])) :- note(a), assertz(user:seen(b)), shapes:seen(X).
test(private_dynamic, C == hidden_state/1) :- unknown(hidden_state(_), C).
test(assert_is_local, all(X == [1])) :- assertz(shared(2)), user:shared(X).
test(call_imports) :- called_first(_).
test(then_assert_is_shared, all(X == [1, 2])) :- assertz(called_first(2)), user:called_first(X).
test(static, error(permission_error(modify, static_procedure, fixed/1))) :- fixed(_), assertz(fixed(2)).
test(imported_static, error(permission_error(_, _, shapes:sides/2))) :- assertz(user:sides(a, 1)).
test(retract_in_module) :- assertz(store:f(1)), \+ retract(f(1)), retract(store:f(1)).
test(temporary, X == 1) :- in_temporary_module(M, assertz(M:t(1)), M:t(X)).
:- end_tests(database).

:- begin_tests(syntax).
test(flag_stays, T == [97]) :- string("a"), shapes:text(T).
test(exported_operator) :- current_op(700, xfx, has).
test(private_operator, fail) :- current_op(_, _, private_op).
test(operator_of_module) :- current_op(200, xfy, shapes:private_op).
test(library_operator, fail) :- current_op(_, _, #=).
test(read_in_module, T == private_op(a, b)) :- term_string(T, "a private_op b", [module(shapes)]).
:- end_tests(syntax).

:- begin_tests(reflection).
test(current) :- current_module(shapes), \+ current_module(no_such_module).
test(exports, Sorted == [blue/1, own/1, red/1]) :- module_property(colours, exports(E)), msort(E, Sorted).
test(file, Base == 'ping.pl') :- module_property(ping, file(F)), file_base_name(F, Base).
test(imported_from, M == colours) :- predicate_property(blue(_), imported_from(M)).
test(from_library, M == lists) :- predicate_property(append(_, _, _), imported_from(M)).
test(exported) :- predicate_property(shapes:sides(_, _), exported), \+ predicate_property(shapes:twice(_, _), exported).
test(declaration, H == both(0, 0)) :- predicate_property(both(_, _), meta_predicate(H)).
test(hidden, fail) :- current_predicate(twice/2).
test(in_module, set(P == [ping/1, pong/1])) :- current_predicate(pong:P).
test(any_module, all(M == [meta])) :- current_predicate(M:absent/0).
test(bases, all(M == [plunit_reflection, user, system])) :- default_module(plunit_reflection, M).
:- end_tests(reflection).

% Every test here passes in SWI-Prolog too.
:- use_module(macros).
:- use_module([collected, library(apply)]).
:- op(1200, xfx, <-).
:- discontiguous term_expansion/2, goal_expansion/2.

term_expansion(colours(Cs), Facts) :- findall(colour(C), member(C, Cs), Facts).
term_expansion((Head <- Body), (Head :- Body)).
term_expansion(counter(Name), [(:- dynamic(Name/1)), Fact]) :- Fact =.. [Name, 0].
term_expansion(word(W), (W --> [W])).
term_expansion(here, here(M, Line)) :- prolog_load_context(module, M), source_location(_, Line).
term_expansion(named(_), named(Name)) :- prolog_load_context(variable_names, [Name=_]).
term_expansion(dropped, []).
term_expansion(placed(X), Position, moved(X), Position).
term_expansion((:- make(X)), made(X)).
goal_expansion(logged(G), (nb_setval(logged, yes), logged(G))).
goal_expansion(small(X), (X < 3 -> true)).
goal_expansion(plus_one(X, Y), succ(X, Y)).
goal_expansion(square_of(X, Y), (member(Z, [X]), Y is Z * Z)).
goal_expansion(aux(X), helper_made(X)) :- compile_aux_clauses([helper_made(7)]).

colours([red, blue]).
warm(C) <- colour(C), C == red.
counter(hits).
word(hello).
here.
named(_Thing).
dropped.
placed(1).
:- make(2).
logged(_).
with_log :- logged(x).
next(X, Z) :- ( X > 0 -> inc(X, Z) ; \+ inc(X, 5), Z = none ).
arms(X, R) :- ( small(X) ; R = other ).
counted(N) --> [_], { inc(0, N) }.
guarded(X, Y), inc(X, 2) => inc(X, Y).
by_aux(X) :- aux(X).
:- inc(1, X), assertz(from_directive(X)).
:- if(fail).
colours([never]).
:- endif.

:- begin_tests(terms).
test(list, all(C == [red, blue])) :- colour(C).
test(rule, all(C == [red])) :- warm(C).
test(original_is_gone, fail) :- current_predicate(colours/1).
test(directive) :- retract(user:hits(0)).
test(grammar) :- phrase(hello, [hello]).
test(context, M-Line == user-26) :- here(M, Line).
test(variable_names, N == '_Thing') :- named(N).
test(nothing, fail) :- current_predicate(dropped/0).
test(positions, X == 1) :- moved(X).
test(of_directive, X == 2) :- made(X).
test(module_then_user, X-Y == 1-1) :- macros:third(X), local_fact(Y).
test(end_of_file, Ns == [a, b]) :- names(Ns), began.
test(by_hand, T == [colour(x)]) :- expand_term(colours([x]), T).
test(unchanged, T == plain) :- expand_term(plain, T).
:- end_tests(terms).

:- begin_tests(goals).
test(branch, Z == 3) :- next(2, Z).
test(negation, Z == none) :- next(0, Z).
test(in_a_test, Z == 3) :- inc_twice(1, Z).
test(contains_itself, V == yes) :- with_log, nb_getval(logged, V).
test(stays_a_disjunction, all(R =@= [_, other])) :- arms(1, R).
test(grammar, N == 1) :- phrase(counted(N), [a]).
test(guard, Y == 2) :- guarded(1, Y).
test(findall, L == [2, 3]) :- findall(Y, (member(X, [1, 2]), inc(X, Y)), L).
test(closure, L == [2, 3]) :- maplist(plus_one, [1, 2], L).
test(closure_with_body, L == [2, 3]) :- maplist(inc, [1, 2], L).
test(new_variables, all(B == [[1, 4]])) :- bagof(Y, X^(member(X, [1, 2]), square_of(X, Y)), B).
test(auxiliary, X == 7) :- by_aux(X).
test(directive, X == 2) :- from_directive(X).
test(not_at_run_time, error(existence_error(_, _))) :- G = inc(1, _), call(G).
test(by_hand, G =@= (_ is 1 + 1)) :- expand_goal(inc(1, _), G).
:- end_tests(goals).

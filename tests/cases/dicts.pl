% Functional notation. Every test passes in SWI-Prolog.

:- module(point, []).
:- use_module(library(aggregate)).

P.scaled(F) := point{x:X, y:Y} :- X is P.x * F, Y is P.y * F.
P.sum() := Sum :- Sum is P.x + P.y.
P.first() := P.x.
P.coordinate() := C :- member(C, [P.x, P.y]).
label:L.text() := L.name.

older(P, P.put(age, Age)) :- Age0 = P.age, Age = Age0 + 1.
name_of(P, P.name).
greeting(P) --> [hello, P.name].
sign(D, Sign), D.n < 0 => Sign = minus.
sign(_, Sign) => Sign = plus.

:- meta_predicate twice(0).
twice(Goal) :- Goal, Goal.

:- dynamic noted/1.
:- D = _{a:1}, assertz(noted(D.a)).

:- begin_tests(notation).

test(key, X == 1) :- D = _{a:1}, X = D.a.
test(integer_key, X == one) :- D = _{1:one}, X = D.1 .
test(computed_key, X == 2) :- K = b, X = _{a:1, b:2}.K.
test(each_key, Ps == [a-1, b-2]) :- setof(K-V, V = _{a:1, b:2}.K, Ps).
test(chain, X == 3) :- D = _{a:_{b:_{c:3}}}, X = D.a.b.c.
test(missing, error(existence_error(key, b, _))) :- _ = _{a:1}.b.
test(unbound, error(instantiation_error)) :- _ = _.b.
test(no_dict, error(type_error(dict, foo))) :- D = foo, _ = D.b.
test(list, X == 1) :- D = [a=1], X = D.a.
test(get, fail) :- _ = _{a:1}.get(b).
test(get_default, X-Y == 1-0) :- D = _{a:1}, X = D.get(a, 0), Y = D.get(b, 0).
test(get_path, X-Y == 1-none) :- D = _{a:_{b:1}}, X = D.get(a/b), Y = D.get(c/b, none).
test(get_open_path, [nondet, true(K-X == b-1)]) :- X = _{a:_{b:1}}.get(a/K).
test(get_open_default, X == none) :- X = _{}.get(_, none).
test(put, D == t{a:1, b:2, c:3}) :- D = t{a:1}.put(b, 2).put([c=3]).
test(put_path, D == t{a:u{b:2, c:1}}) :- D = t{a:u{c:1}}.put(a/b, 2).
test(put_new_path, X == 2) :- X = t{a:1}.put(a/b/c, 2).a.b.c.
test(nested_in_data, X == f([1], t{k:1})) :- D = _{a:1}, X = f([D.a], t{k:D.a}).
test(arithmetic, X == 5) :- D = _{a:1, b:2}, X is D.a + D.b * 2.
test(head, Age == 3+1) :- older(p{age:3}, P), Age = P.age.
test(fact, N == ann) :- name_of(_{name:ann}, N).
test(grammar, L == [hello, ann]) :- phrase(greeting(_{name:ann}), L).
test(guard, S == minus) :- sign(_{n: -1}, S).
test(directive, X == 1) :- noted(X).
test(condition, X == no) :- ( _{a:1}.get(b) = _ -> X = yes ; X = no ).
test(negation) :- \+ _ = _{a:1}.get(b).
test(goal, X == 1) :- D = _{g:(X = 1)}, D.g.
test(qualified, X == 2) :- D = _{l:[1,2]}, lists:last(D.l, X).
test(findall, L == [1,2]) :- findall(X, ( member(D, [_{a:1}, _{a:2}]), X = D.a ), L).
test(template_comes_first, error(instantiation_error)) :- findall(D.a, member(D, [_{a:1}]), _).
test(forall) :- forall(member(D, [_{a:1}, _{a:2}]), D.a > 0).
test(setof, L == [1,2]) :- setof(X, D^( member(D, [t{a:2}, t{a:1}]), X = D.a ), L).
test(catch, K == b) :- catch(_ = _{}.b, error(existence_error(key, K, _), _), true).
test(own_meta_predicate) :- twice(( D = _{a:1}, D.a == 1 )).
test(lambda_comes_first, error(instantiation_error)) :- maplist([D, X]>>(X = D.a), [_{a:1}], _).
test(closure, L == [3]) :- D = _{a:2}, maplist(plus(D.a), [1], L).
test(function, P == point{x:2, y:4}) :- P = point{x:1, y:2}.scaled(2).
test(function_chain, X-Y == 6-1) :- P = point{x:1, y:2}, X = P.scaled(2).sum(), Y = P.first().
test(function_solutions, all(C == [1,2])) :- C = point{x:1, y:2}.coordinate().
test(function_of_other_module, X == ann) :- X = label{name:ann}.text().
test(unknown_function, error(existence_error(procedure, _))) :- _ = point{}.nothing(1).

:- end_tests(notation).

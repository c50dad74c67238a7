% Expressions compiled for a stack machine, and run on it.

compile(N, [push(N)]) :- number(N), !.
compile(X, [load(X)]) :- atom(X), !.
compile(Term, Code) :-
    operation(Term, Op, Left, Right),
    compile(Left, First),
    compile(Right, Second),
    append(Second, [Op], Rest),
    append(First, Rest, Code).

operation(A + B, add, A, B).
operation(A - B, sub, A, B).
operation(A * B, mul, A, B).

run([], _, [Result], Result).
run([Op|Code], Env, Stack, Result) :-
    step(Op, Env, Stack, Next),
    run(Code, Env, Next, Result).

step(push(N), _, Stack, [N|Stack]).
step(load(X), Env, Stack, [N|Stack]) :- lookup(X, Env, N).
step(add, _, [B,A|Stack], [C|Stack]) :- C is A + B.
step(sub, _, [B,A|Stack], [C|Stack]) :- C is A - B.
step(mul, _, [B,A|Stack], [C|Stack]) :- C is A * B.

lookup(X, [X=N|_], N) :- !.
lookup(X, [_|Env], N) :- lookup(X, Env, N).

evaluate(Term, Env, Result) :- compile(Term, Code), run(Code, Env, [], Result).

:- begin_tests(stack_machine).
test(compile_number, all(C == [[push(3)]])) :- compile(3, C).
test(compile_nested, all(C == [[load(x),push(2),push(5),mul,sub]])) :- compile(x - 2 * 5, C).
test(number, all(R == [7])) :- evaluate(7, [], R).
test(sum, all(R == [9])) :- evaluate(4 + 5, [], R).
test(difference, all(R == [5])) :- evaluate(10 - 3 - 2, [], R).
test(variables, all(R == [22])) :- evaluate(x * y + 1, [x=3,y=7], R).
test(shadowed, all(R == [1])) :- evaluate(x, [x=1,x=2], R).
test(unbound, fail) :- evaluate(z, [x=1], _).
test(stack_left_over, fail) :- run([push(1),push(2)], [], [], _).
:- end_tests(stack_machine).

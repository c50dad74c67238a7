% A small stack machine, and a compiler of expressions for it.
compile(N, [push(N)]) :- number(N), !.
compile(Name, [load(Name)]) :- atom(Name), !.
compile(Expr, Code) :-
    Expr =.. [Op, A, B],
    instruction(Op, Instruction),
    compile(A, CodeA),
    compile(B, CodeB),
    append(CodeB, [Instruction], Tail),
    append(CodeA, Tail, Code).

instruction(+, add).
instruction(-, sub).
instruction(*, mul).

lookup(Name, [Name=Value|_], Value) :- !.
lookup(Name, [_|Env], Value) :- lookup(Name, Env, Value).

step(push(N), _, Stack, [N|Stack]).
step(load(Name), Env, Stack, [V|Stack]) :- lookup(Name, Env, V).
step(add, _, [B,A|Stack], [V|Stack]) :- V is A + B.
step(sub, _, [B,A|Stack], [V|Stack]) :- V is A - B.
step(mul, _, [B,A|Stack], [V|Stack]) :- V is A * B.

execute([], _, [Result], Result).
execute([I|Is], Env, Stack, Result) :-
    step(I, Env, Stack, Next),
    execute(Is, Env, Next, Result).

evaluate(Expr, Env, Value) :-
    compile(Expr, Code),
    execute(Code, Env, [], Value).

unbound(Expr, Env, Name) :-
    compile(Expr, Code),
    member(load(Name), Code),
    \+ lookup(Name, Env, _).

:- begin_tests(machine).
test(number, all(V == [4])) :- evaluate(4, [], V).
test(variable, all(V == [2])) :- evaluate(y, [x=1,y=2], V).
test(shadowed, all(V == [1])) :- evaluate(x, [x=1,x=2], V).
test(code, all(C == [[push(1),load(x),sub]])) :- compile(1-x, C).
test(sum, all(V == [7])) :- evaluate(3+4, [], V).
test(difference, all(V == [6])) :- evaluate(10-4, [], V).
test(nested, all(V == [35])) :- evaluate((x+2)*(9-2), [x=3], V).
test(unknown, fail) :- evaluate(z, [x=1], _).
test(unbound, all(N == [b])) :- unbound(a*b, [a=1], N).
:- end_tests(machine).

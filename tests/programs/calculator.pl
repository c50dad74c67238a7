% A tokenizer and a parser as grammars, then an evaluator.
:- use_module(library(dcg/basics)).

tokens([T|Ts]) --> blanks, token(T), !, tokens(Ts).
tokens([]) --> blanks.

token(num(N)) --> digit(D), digits(Ds), { number_codes(N, [D|Ds]) }.
token(id(Name)) --> [C], { code_type(C, alpha), char_code(Name, C) }.
token(Op) --> [C], { memberchk(C, `+-*/()`), atom_codes(Op, [C]) }.

expr(E) --> term(T), expr_rest(T, E).
expr_rest(L, E) --> [+], !, term(R), expr_rest(add(L, R), E).
expr_rest(L, E) --> [-], !, term(R), expr_rest(sub(L, R), E).
expr_rest(E, E) --> [].

term(T) --> factor(F), term_rest(F, T).
term_rest(L, T) --> [*], !, factor(R), term_rest(mul(L, R), T).
term_rest(L, T) --> [/], !, factor(R), term_rest(quo(L, R), T).
term_rest(T, T) --> [].

factor(num(N)) --> [num(N)].
factor(id(X)) --> [id(X)].
factor(E) --> ['('], expr(E), [')'].

eval(num(N), _, N) :- !.
eval(id(X), Env, V) :- !, ( memberchk(X=V, Env) -> true ; throw(unbound(X)) ).
eval(E, Env, V) :-
    E =.. [Name, L, R],
    memberchk(Name-Op, [add-(+), sub-(-), mul-(*), quo-(/)]),
    eval(L, Env, A), eval(R, Env, B),
    Sum =.. [Op, A, B], V is Sum.

run(Text) :-
    string_codes(Text, Codes), phrase(tokens(Ts), Codes),
    (   phrase(expr(E), Ts)
    ->  catch(eval(E, [x=4], V), Ball, ( Ball = error(V, _) -> true ; V = Ball )),
        format("~s => ~q => ~q~n", [Codes, E, V])
    ;   format("~s: syntax error~n", [Codes])
    ).

main :- maplist(run, ["1 + 2*3", "(10 - x) / 4", "8-3-2", "1/0", "y", "2 +"]).

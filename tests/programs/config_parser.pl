% Reads settings and comma-separated rows with the grammar libraries.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

lines([]) --> eos, !.
lines(Ls) --> "#", !, string_without("\n", _), eol, lines(Ls).
lines([K-V|Ls]) --> key(K), whites, "=", whites, value(V), blanks_to_nl, lines(Ls).

key(K) --> string_without(` =`, Cs), { atom_codes(K, Cs) }.

value(N) --> number(N), !.
value(L) --> sequence(`[`, value, (`,`, whites), `]`, L), !.
value(S) --> "\"", string(Cs), "\"", !, { string_codes(S, Cs) }.
value(C) --> "0x", xinteger(C), !.
value(A) --> nonblanks(Cs), { atom_codes(A, Cs) }.

date(date(Y, M, D)) --> integer(Y), "/", integer(M), "/", integer(D).

peek(C), [C] --> [C].

main :-
    phrase(lines(Ls), `# demo\nsize = 12\nratio=-1.5e2\nname = "a b"\nxs = [1, 2,[3]]\nmode = fast`),
    forall(member(L, Ls), (print(L), nl)),
    phrase(sequence(date, `,`, Ds), `2024/2/29,1999/12/31`), print(Ds), nl,
    phrase(sequence(date, `; `, Ds), Out), format("~s~n", [Out]),
    phrase((peek(C), remainder(R)), `ok`), format("~c ~s~n", [C, R]).

% Tables with format/2, and conversions between kinds of text.

item('Green tea', 3, 2.5).
item(scone, 12, 1.75).
item('Marmalade', 1, 1204.0).

rule :- format("~`-t~36|~n").

row(Name, Count, Price) :-
    Cost is Count * Price,
    format("~w~t~14|~t~d~6+~t~2f~16+~n", [Name, Count, Cost]).

clock(Minutes, Text) :-
    H is Minutes div 60 mod 24, M is Minutes mod 60,
    format(string(Text), "~|~`0t~d~2+:~|~`0t~d~2+", [H, M]).

capitalise(Word, Capital) :-
    sub_atom(Word, 0, 1, _, First), sub_atom(Word, 1, _, 0, Rest),
    upcase_atom(First, Upper), atom_concat(Upper, Rest, Capital).

main :-
    format("~t~a~t~36|~n", ['Receipt']), rule,
    forall(item(N, C, P), row(N, C, P)), rule,
    aggregate_all(sum(C * P), item(_, C, P), Total),
    format("Total~`.t~2f~36|~n", [Total]),
    maplist(clock, [65, -40], Times), print(Times), nl,
    capitalise(prolog, Name), writeq(Name), nl,
    findall(B, sub_atom(banana, B, _, _, ana), Places), print(Places), nl,
    with_output_to(atom(A), forall(between(1, 3, I), write(I))), writeq(A), nl,
    atom_number(A, Number), number_string(Other, "42"), atom_string(Word, "hi there"),
    term_string(Term, "f(1, 'B', [c])"), writeq([Number, Other, Word, Term]), nl,
    format("~a~~ ~i~q ~c~c~n", [tilde, skipped, 'A b', 104, 105]).

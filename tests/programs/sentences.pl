% A natural-language grammar with parse trees, and grammars over characters.
:- set_prolog_flag(double_quotes, chars).

s(s(NP,VP)) --> np(N,NP), vp(N,VP).
np(N,np(D,W)) --> word(det,N,D), word(noun,N,W).
np(N,np(D,W,PP)) --> word(det,N,D), word(noun,N,W), pp(PP).
np(sg,name(X)) --> [X], { member(X,[ada,alan]) }.
vp(N,vp(V,O)) --> word(verb,N,V), np(_,O).
vp(N,vp(V,O,PP)) --> word(verb,N,V), np(_,O), pp(PP).
pp(pp(with,NP)) --> [with], np(_,NP).

word(Kind,N,T) --> [W], { lex(W,Kind,N), T =.. [Kind,W] }.

lex(the,det,_). lex(a,det,sg).
lex(star,noun,sg). lex(stars,noun,pl). lex(telescope,noun,sg).
lex(sees,verb,sg). lex(see,verb,pl).

balanced --> "" | "(", balanced, ")", balanced.

abc(N) --> count(a,N), count(b,N), count(c,N), \+ [_].
count(_,0) --> [].
count(C,s(N)) --> [C], count(C,N).

main :-
    atomic_list_concat(Words,' ','ada sees the stars with a telescope'),
    forall(phrase(s(T),Words), writeln(T)),
    ( s(_,[a,stars,see,ada],[]) -> writeln(yes) ; writeln(no) ),
    length(L,6), forall(phrase(balanced,L), (atom_chars(A,L), writeln(A))),
    phrase(abc(N),"aabbcc"), writeln(N).

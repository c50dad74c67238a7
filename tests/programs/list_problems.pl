% List exercises in the style of the ninety-nine problems.

my_last(X,[X]).
my_last(X,[_|L]) :- my_last(X,L).

squeeze([],[]).
squeeze([X],[X]).
squeeze([X,X|T],R) :- squeeze([X|T],R).
squeeze([X,Y|T],[X|R]) :- X \= Y, squeeze([Y|T],R).

runs([],[]).
runs([H|T],[[H|Same]|Rs]) :- span(H,T,Same,Rest), runs(Rest,Rs).
span(X,[X|T],[X|S],R) :- !, span(X,T,S,R).
span(_,R,[],R).

encode(L,E) :- runs(L,Rs), maplist(code,Rs,E).
code([X],X) :- !.
code([X|T],[N,X]) :- length([X|T],N).

decode(E,L) :- maplist(expand,E,Ls), append(Ls,L).
expand([N,X],L) :- !, length(L,N), maplist(=(X),L).
expand(X,[X]).

rotate(L,N,R) :- length(L,Len), K is N mod Len, length(F,K), append(F,B,L), append(B,F,R).

choose(0,_,[]) :- !.
choose(K,[H|T],[H|C]) :- K1 is K-1, choose(K1,T,C).
choose(K,[_|T],C) :- choose(K,T,C).

by_length(Ls,Sorted) :- map_list_to_pairs(length,Ls,Ps), keysort(Ps,S), pairs_values(S,Sorted).

show(G) :- ( G -> writeq(G) ; write(no) ), nl.

main :-
    L = [a,a,a,b,c,c,a,d,d],
    show(my_last(_,L)), show(squeeze(L,_)), show(runs(L,_)),
    encode(L,E), show(decode(E,_)),
    show(rotate([1,2,3,4,5],-2,_)),
    show(flatten([a,[b,[1,[]],2.0],"s"],_)),
    forall(choose(2,[x,y,z],C), writeln(C)),
    show(by_length([[a,b,c],[d],[e,f],[g]],_)),
    show(nth1(2,[a,b,c],_,_)), show(nth0(7,[a],_)).

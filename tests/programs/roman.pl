% Roman numerals both ways, and FizzBuzz.

numeral(1000,'M'). numeral(900,'CM'). numeral(500,'D'). numeral(400,'CD').
numeral(100,'C').  numeral(90,'XC').  numeral(50,'L').  numeral(40,'XL').
numeral(10,'X').   numeral(9,'IX').   numeral(5,'V').   numeral(4,'IV').
numeral(1,'I').

roman(0,'') :- !.
roman(N,R) :- numeral(V,S), V=<N, !, M is N-V, roman(M,T), atom_concat(S,T,R).

arabic('',0) :- !.
arabic(R,N) :- numeral(V,S), atom_concat(S,T,R), !, arabic(T,M), N is M+V.

fizz(N,'FizzBuzz') :- 0 is N mod 15, !.
fizz(N,'Fizz') :- 0 is N mod 3, !.
fizz(N,'Buzz') :- 0 is N mod 5, !.
fizz(N,N).

main :- member(N,[4,49,1987,3999]), roman(N,R), arabic(R,Back), downcase_atom(R,Low),
        atom_length(R,Len), format('~w ~a ~a ~d ~d~n',[N,R,Low,Len,Back]), fail.
main :- numlist(1,15,Ns), maplist(fizz,Ns,Ws), atomic_list_concat(Ws,', ',Line), writeq(Line), nl.

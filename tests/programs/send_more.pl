% SEND + MORE = MONEY, column by column, and a magic square.

column(A,B,In,C,Out) :- T is A+B+In, C is T mod 10, Out is T//10.

solve([S,E,N,D]+[M,O,R,E]=[M,O,N,E,Y]) :-
   M=1, subtract([0,1,2,3,4,5,6,7,8,9],[M],D0),
   select(D,D0,D1), select(E,D1,D2), column(D,E,0,Y,C1), selectchk(Y,D2,D3),
   select(N,D3,D4), select(R,D4,D5), column(N,R,C1,E,C2),
   select(O,D5,D6), column(E,O,C2,N,C3),
   member(S,D6), S>0, column(S,M,C3,O,M).

magic([A,B,C,D,5,F,G,H,I]) :-
   permutation([2,4,6,8],[A,C,G,I]), A+I=:=10, C+G=:=10,
   permutation([1,3,7,9],[B,D,F,H]),
   forall(member(Line,[[A,B,C],[G,H,I],[A,D,G],[C,F,I]]), sumlist(Line,15)).

main :-
   solve(Sum), write(Sum), nl,
   findall(M,magic(M),[First|Others]), length(Others,N),
   format("~d ~d ~d~n~d ~d ~d~n~d ~d ~d~n",First), format("and ~w more~n",N).

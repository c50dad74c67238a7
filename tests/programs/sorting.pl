% The sorting algorithms of a first course, checked against msort/2.

isort([],[]).
isort([H|T],S):-isort(T,S1),ins(H,S1,S).
ins(X,[H|T],[H|R]):-X>H,!,ins(X,T,R).
ins(X,L,[X|L]).

bubble(L,S):-append(F,[A,B|T],L),A>B,!,append(F,[B,A|T],M),bubble(M,S).
bubble(L,L).

selection([],[]).
selection(L,[M|S]):-min_list(L,M),selectchk(M,L,R),selection(R,S).

mergesort([],[]).
mergesort([X],[X]).
mergesort([A,B|T],S):-deal([A,B|T],L,R),mergesort(L,L1),mergesort(R,R1),merge(L1,R1,S).
deal([],[],[]).
deal([H|T],[H|L],R):-deal(T,R,L).
merge([],L,L):-!.
merge(L,[],L):-!.
merge([A|X],[B|Y],[A|Z]):-A=<B,!,merge(X,[B|Y],Z).
merge(X,[B|Y],[B|Z]):-merge(X,Y,Z).

% The course's own versions of two library predicates.
last(X,[X]).
last(X,[_|T]):-last(X,T).
delete(X,[X|T],T).
delete(X,[H|T],[H|R]):-delete(X,T,R).

main:-
  findall(X,(between(1,14,I),X is I*I*7 mod 23),L),write(L),nl,msort(L,S),
  forall(member(Alg,[isort,bubble,selection,mergesort]),
         (call(Alg,L,R),(R==S->write(Alg-ok);write(Alg-R)),nl)),
  last(Z,S),write(Z),nl,
  findall(R,delete(_,[1,2,3],R),Rs),write(Rs),nl,
  msort([b,2,f(x),"s",1.0,[1],a,1,g(a,b)],Mixed),writeq(Mixed),nl,
  list_to_set(L,Set),sort(0,@>,Set,Down),write(Down),nl.

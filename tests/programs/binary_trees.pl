% Binary search trees with nil and t/3, undeclared.

add(X, nil, t(X,nil,nil)).
add(X, t(V,L,R), T) :-
  compare(O, X, V),
  (  O = (<) -> add(X, L, L1), T = t(V,L1,R)
  ;  O = (>) -> add(X, R, R1), T = t(V,L,R1)
  ;  T = t(V,L,R)
  ).

height(nil, 0).
height(t(_,L,R), H) :- height(L, A), height(R, B), H is 1 + max(A, B).

inorder(nil) --> [].
inorder(t(V,L,R)) --> inorder(L), [V], inorder(R).

mirror(nil, nil).
mirror(t(V,L,R), t(V,R1,L1)) :- mirror(L, L1), mirror(R, R1).

leaf(t(V,nil,nil), V).
leaf(t(_,L,R), V) :- leaf(L, V) ; leaf(R, V).

draw(nil, _).
draw(t(V,L,R), D) :- E is D+3, draw(R, E), tab(D), write(V), nl, draw(L, E).

main :-
  foldl(add, [5,2,8,1,9,3,7,2], nil, T),
  draw(T, 0),
  height(T, H), writeln(height=H),
  mirror(T, M), phrase(inorder(M), Xs), writeln(Xs),
  setof(V, leaf(T, V), Vs), writeln(Vs).

% What course programs do: closures, negation, findall/3, sorting and the list library.

edge(N, M) :- between(1, 3, K), M is (N * K + K) mod 61.

search([], Seen, Seen).
search([N|Queue], Seen, All) :-
    findall(M, ( edge(N, M), \+ member(M, Seen) ), Found),
    sort(Found, New),
    append(Queue, New, Later),
    append(New, Seen, More),
    search(Later, More, All).

square(X, Y) :- Y is X * X.
add(X, Sum, Next) :- Next is Sum + X.
even(X) :- X mod 2 =:= 0.

summary(Total) :-
    search([1], [1], All),
    maplist(square, All, Squares),
    include(even, Squares, Even),
    reverse(Even, Reversed),
    foldl(add, Reversed, 0, Total).

bench :- between(1, 300, _), summary(_), fail.
bench.

% Peano numbers: a declared type, and arithmetic in reverse
% 0 is an int or a nat, whichever its place needs.

:- type nat ---> 0 ; s(nat).

:- pred add(nat, nat, nat).
add(0, N, N).
add(s(M), N, s(Sum)) :-
    add(M, N, Sum).

:- pred times(nat, nat, nat).
times(0, _, 0).
times(s(M), N, Product) :-
    times(M, N, Part),
    add(N, Part, Product).

?- add(X, Y, s(s(0))).
?- times(s(s(0)), s(s(0)), Four).
?- add(s(0), 1, Sum).

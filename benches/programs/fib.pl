% Doubly recursive Fibonacci: arithmetic and shallow choice points.

fib(0, 0).
fib(1, 1).
fib(N, F) :-
    N > 1,
    A is N - 1,
    B is N - 2,
    fib(A, FA),
    fib(B, FB),
    F is FA + FB.

bench :- between(1, 45, _), fib(21, _), fail.
bench.

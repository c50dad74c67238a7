:- use_module(library(clpfd)).

digits(0, []) :- !.
digits(N, [D|Ds]) :- D #= N mod 10, Rest #= N // 10, digits(Rest, Ds).

doubled(D, V) :- D #< 5, !, V #= 2 * D.
doubled(D, V) :- V #= 2 * D - 9.

checksum([], 0).
checksum([D], D).
checksum([A,B|Ds], Sum) :-
    doubled(B, V),
    checksum(Ds, Rest),
    Sum #= A + V + Rest.

valid(N) :- N #> 9, digits(N, Ds), checksum(Ds, Sum), Sum mod 10 #= 0.

collatz(1, 0) :- !.
collatz(N, Steps) :-
    N #> 1,
    next(N, M),
    collatz(M, Rest),
    Steps #= Rest + 1.

next(N, M) :- N mod 2 #= 0, !, M #= N // 2.
next(N, M) :- M #= 3 * N + 1.

triplet(Sum, [A,B,C]) :-
    [A,B,C] ins 1..Sum,
    A #< B,
    A + B + C #= Sum,
    A * A + B * B #= C * C,
    label([A,B,C]).

:- begin_tests(luhn).
test(digits, all(D == [[3,2,1]])) :- digits(123, D).
test(valid, nondet) :- valid(59).
test(valid_long, nondet) :- valid(79927398713).
test(invalid, fail) :- valid(79927398714).
test(single, fail) :- valid(0).
test(checksum, all(S == [10])) :- checksum([1,2,3,1], S).
test(one, S == 0) :- collatz(1, S).
test(even, all(S == [4])) :- collatz(16, S).
test(mixed, all(S == [9])) :- collatz(12, S).
test(zero, fail) :- collatz(0, _).
test(triplet, all(T == [[3,4,5]])) :- triplet(12, T).
:- end_tests(luhn).

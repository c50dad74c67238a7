nat(0).
nat(s(N)) :- nat(N).

add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).

times(0, _, 0).
times(s(X), Y, Z) :- times(X, Y, W), add(Y, W, Z).

less(0, s(_)).
less(s(X), s(Y)) :- less(X, Y).

even(0).
even(s(N)) :- \+ even(N).

factorial(0, s(0)).
factorial(s(N), F) :- factorial(N, G), times(s(N), G, F).

remainder(X, Y, X) :- less(X, Y), !.
remainder(X, Y, R) :- add(Y, Smaller, X), remainder(Smaller, Y, R).

to_int(0, 0).
to_int(s(N), I) :- to_int(N, J), I is J + 1.

:- begin_tests(peano).
test(nat) :- nat(s(s(0))).
test(no_nat, fail) :- nat(s(a)).
test(add, Z == s(s(s(0)))) :- add(s(0), s(s(0)), Z).
test(splits, all(X == [0,s(0),s(s(0))])) :- add(X, _, s(s(0))).
test(times, I == 6) :- times(s(s(0)), s(s(s(0))), Z), to_int(Z, I).
test(less) :- less(s(0), s(s(0))).
test(not_less, fail) :- less(s(0), s(0)).
test(even) :- even(s(s(0))).
test(odd, fail) :- even(s(s(s(0)))).
test(factorial, I == 6) :- factorial(s(s(s(0))), F), to_int(F, I).
test(remainder, all(R == [s(0)])) :- remainder(s(s(s(s(s(0))))), s(s(0)), R).
:- end_tests(peano).

% The sieve of Eratosthenes in the database: assert and retract.

:- dynamic candidate/1, prime/1.

sieve(Max) :-
    retractall(prime(_)),
    forall(between(2, Max, N), assertz(candidate(N))),
    sift(Max).

sift(Max) :- retract(candidate(P)), !, assertz(prime(P)), First is P * P, strike(First, P, Max), sift(Max).
sift(_).

strike(N, _, Max) :- N > Max, !.
strike(N, P, Max) :- ( retract(candidate(N)) -> true ; true ), Next is N + P, strike(Next, P, Max).

bench :- between(1, 12, _), sieve(10000), fail.
bench.

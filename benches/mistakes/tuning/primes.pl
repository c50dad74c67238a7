divides(D, N) :- N mod D =:= 0.

is_prime(2) :- !.
is_prime(N) :- N > 2, \+ divides(2, N), \+ has_factor(N, 3).

has_factor(N, D) :- D * D =< N, divides(D, N), !.
has_factor(N, D) :- D * D < N, Next is D + 2, has_factor(N, Next).

factors(N, Fs) :- factors(N, 2, Fs).

factors(1, _, []) :- !.
factors(N, D, [D|Fs]) :-
    divides(D, N), !,
    M is N // D,
    factors(M, D, Fs).
factors(N, D, Fs) :-
    Next is D + 1,
    factors(N, Next, Fs).

gcd(A, 0, G) :- !, G = A.
gcd(A, B, G) :- R is A mod B, gcd(B, R, G).

coprime(A, B) :- gcd(A, B, 1).

totient(N, Phi) :-
    findall(K, (between(1, N, K), coprime(K, N)), Ks),
    length(Ks, Phi).

goldbach(N, P, Q) :-
    between(2, N, P),
    is_prime(P),
    Q is N - P,
    is_prime(Q), !.

:- begin_tests(primes).
test(small_primes, all(P == [2,3,5,7,11,13,17,19,23,29])) :- between(1, 30, P), is_prime(P).
test(square, fail) :- is_prime(49).
test(large) :- is_prime(997).
test(no_factors, F == []) :- factors(1, F).
test(factors, all(F == [[2,2,3,5]])) :- factors(60, F).
test(factors_of_prime, F == [13]) :- factors(13, F).
test(gcd, all(G == [6])) :- gcd(54, 24, G).
test(not_coprime, fail) :- coprime(6, 9).
test(totient, Phi == 4) :- totient(10, Phi).
test(goldbach, all(P-Q == [5-23])) :- goldbach(28, P, Q).
:- end_tests(primes).

/* Primes, factors and big integers. */

is_prime(2).
is_prime(N) :- N > 2, N mod 2 =:= 1, Top is floor(sqrt(N)),
	\+ (between(2, Top, D), N rem D =:= 0).

factors(N, Fs) :- factors(N, 2, Fs).
factors(1, _, []) :- !.
factors(N, D, [N]) :- D*D > N, !.
factors(N, D, [D|Fs]) :- divmod(N, D, Q, 0), !, factors(Q, D, Fs).
factors(N, D, Fs) :- succ(D, E), factors(N, E, Fs).

phi(N, Phi) :- aggregate_all(count, (between(1, N, K), gcd(K, N) =:= 1), Phi).

goldbach(N, A+B) :- between(2, N, A), is_prime(A), plus(A, B, N), is_prime(B), !.

collatz(1, 0) :- !.
collatz(N, S) :- ( N /\ 1 =:= 0 -> M is N >> 1 ; M is 3*N+1 ), collatz(M, T), S is T+1.

digit_sum(N, S) :- number_codes(N, Cs), foldl([C,A,B]>>(B is A+C-0'0), Cs, 0, S).

main :-
	findall(P, (between(1, 50, P), is_prime(P)), Ps), print(Ps), nl,
	factors(360360, Fs), clumped(Fs, Powers), print(Powers), nl,
	phi(90, Phi), print(Phi), nl,
	goldbach(98, G), print(G), nl,
	aggregate_all(max(S, N), (between(1, 30, N), collatz(N, S)), Max), print(Max), nl,
	Big is 2**200, digit_sum(Big, Sum), format("~d~n~D~n", [Big, Sum]),
	A is 7/2, B is 8/2, C is -7//2, D is -7 mod 2, E is round(2.5), F is truncate(1.0e10),
	print([A,B,C,D,E,F]), nl,
	format("~4f ~e ~2d ~8r ~16r~n", [pi, 1234.5, 1999, 64, 255]).

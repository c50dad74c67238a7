% Remembering results in the database, and counters.
:- dynamic(known/2).
:- dynamic counter/1.

fib(N, F) :- known(N, F), !.
fib(N, N) :- N < 2, !.
fib(N, F) :-
    tick, A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB,
    asserta(known(N, F)).

counter(0).
tick :- retract(counter(N)), M is N+1, assert(counter(M)).

sieve(Max, Primes) :-
    forall(between(2, Max, I), assertz(candidate(I))),
    forall(( candidate(P), P*P =< Max, Top is Max // P, between(P, Top, K) ),
           ( M is P*K, retractall(candidate(M)) )),
    findall(P, retract(candidate(P)), Primes).

main :-
    fib(150, F), counter(C), format("~d after ~d calls~n", [F, C]),
    retractall(known(_, _)), ( known(_, _) -> writeln(kept) ; writeln(forgotten) ),
    sieve(60, Ps), writeln(Ps),
    nb_setval(total, 0),
    forall(member(P, Ps), ( nb_getval(total, T), U is T+P, nb_setval(total, U) )),
    nb_getval(total, Total), writeln(Total),
    assertz((double(X, Y) :- Y is 2*X)), double(21, D), writeln(D),
    flag(hits, _, 5), flag(hits, H, H+1), flag(hits, Hits, Hits), writeln(Hits),
    gensym(node, G1), gensym(node, G2), writeln(G1/G2).

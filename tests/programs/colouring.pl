% Puzzles that state their differences first, with dif/2.

colour(red). colour(green). colour(blue).

australia([wa=WA, nt=NT, sa=SA, q=Q, nsw=NSW, v=V]) :-
    maplist(dif(SA), [WA, NT, Q, NSW, V]),
    dif(WA, NT), dif(NT, Q), dif(Q, NSW), dif(NSW, V),
    maplist(colour, [WA, NT, SA, Q, NSW, V]).

all_different([]).
all_different([X|Xs]) :- maplist(dif(X), Xs), all_different(Xs).

floors([baker-B, cooper-C, fletcher-F, miller-M, smith-S]) :-
    Fs = [B, C, F, M, S],
    all_different(Fs),
    dif(B, 5), dif(C, 1), dif(F, 1), dif(F, 5),
    maplist(between(1, 5), Fs),
    M > C, abs(S - F) > 1, abs(F - C) > 1.

without(_, [], []).
without(X, [X|T], R) :- without(X, T, R).
without(X, [Y|T], [Y|R]) :- dif(X, Y), without(X, T, R).

main :-
    once(australia(Map)), writeln(Map),
    aggregate_all(count, australia(_), N), writeln(N),
    forall(floors(Fs), writeln(Fs)),
    findall(R, without(a, [a, b, a, c], R), Rs), writeln(Rs),
    ( dif(f(X, Y), f(1, 2)), X = 1, Y = 2 -> writeln(same) ; writeln(refused) ).

% Naive reverse of 30 elements: 496 inferences a round.

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

nrev([], []).
nrev([X|Xs], Reversed) :- nrev(Xs, Rest), app(Rest, [X], Reversed).

bench :- numlist(1, 30, List), between(1, 25000, _), nrev(List, _), fail.
bench.

% The zebra puzzle: unification of partly known terms.
% A house is h(Colour, Nation, Pet, Drink, Smoke).

houses(Hs) :-
    Hs = [h(_, norwegian, _, _, _), _, h(_, _, _, milk, _), _, _],
    among(h(red, english, _, _, _), Hs),
    among(h(_, spanish, dog, _, _), Hs),
    among(h(green, _, _, coffee, _), Hs),
    among(h(_, ukrainian, _, tea, _), Hs),
    left_of(h(ivory, _, _, _, _), h(green, _, _, _, _), Hs),
    among(h(_, _, snails, _, old_gold), Hs),
    among(h(yellow, _, _, _, kools), Hs),
    beside(h(_, _, _, _, chesterfield), h(_, _, fox, _, _), Hs),
    beside(h(_, _, _, _, kools), h(_, _, horse, _, _), Hs),
    among(h(_, _, _, juice, lucky_strike), Hs),
    among(h(_, japanese, _, _, parliament), Hs),
    beside(h(_, norwegian, _, _, _), h(blue, _, _, _, _), Hs),
    among(h(_, _, zebra, _, _), Hs),
    among(h(_, _, _, water, _), Hs).

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

left_of(X, Y, [X, Y|_]).
left_of(X, Y, [_|Zs]) :- left_of(X, Y, Zs).

beside(X, Y, Hs) :- left_of(X, Y, Hs).
beside(X, Y, Hs) :- left_of(Y, X, Hs).

bench :- between(1, 130, _), houses(_), fail.
bench.

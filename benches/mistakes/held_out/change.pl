% Paying an amount with coins.

pay(0, _, []).
pay(Amount, [Coin|Coins], [Coin|Paid]) :-
    Amount >= Coin,
    Left is Amount - Coin,
    pay(Left, [Coin|Coins], Paid).
pay(Amount, [_|Coins], Paid) :- Amount > 0, pay(Amount, Coins, Paid).

fewest(Amount, Coins, Best) :-
    findall(Paid, pay(Amount, Coins, Paid), [First|Others]),
    shortest(Others, First, Best).

shortest([], Best, Best).
shortest([Paid|Others], SoFar, Best) :- shorter(Paid, SoFar), !, shortest(Others, Paid, Best).
shortest([_|Others], SoFar, Best) :- shortest(Others, SoFar, Best).

shorter(These, Those) :- length(These, N), length(Those, M), N < M.

tally([], []).
tally([Coin|Paid], [Coin*N|Tally]) :- tally(Paid, [Coin*M|Tally]), !, N is M + 1.
tally([Coin|Paid], [Coin*1|Tally]) :- tally(Paid, Tally).

unpayable(Limit, Coins, Amount) :- between(1, Limit, Amount), \+ pay(Amount, Coins, _).

:- begin_tests(change).
test(nothing, all(P == [[]])) :- pay(0, [5,2], P).
test(ways, all(P == [[5,1],[2,2,2],[2,2,1,1],[2,1,1,1,1],[1,1,1,1,1,1]])) :- pay(6, [5,2,1], P).
test(impossible, fail) :- pay(3, [5,2], _).
test(greedy_is_best, all(B == [[10,5,1]])) :- fewest(16, [10,5,1], B).
test(greedy_is_not_best, all(B == [[3,3]])) :- fewest(6, [4,3,1], B).
test(first_of_equals, all(B == [[4,2]])) :- fewest(6, [4,3,2], B).
test(tally, all(T == [[5*2,2*1,1*3]])) :- tally([5,5,2,1,1,1], T).
test(unpayable, all(A == [1,2,4,7])) :- unpayable(9, [5,3], A).
:- end_tests(change).

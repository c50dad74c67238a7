% Polynomials as lists of coefficients, the constant first.

sum([], Q, Q) :- !.
sum(P, [], P) :- !.
sum([A|P], [B|Q], [C|R]) :- C is A + B, sum(P, Q, R).

scaled([], _, []).
scaled([A|P], K, [B|Q]) :- B is K * A, scaled(P, K, Q).

product([], _, []).
product([A|P], Q, R) :-
    scaled(Q, A, First),
    product(P, Q, Rest),
    sum(First, [0|Rest], R).

value([], _, 0).
value([A|P], X, Y) :- value(P, X, Z), Y is A + X * Z.

slope([_|P], Q) :- weighted(P, 1, Q).

weighted([], _, []).
weighted([A|P], N, [B|Q]) :- B is N * A, M is N + 1, weighted(P, M, Q).

root(P, Bound, X) :- Low is -Bound, between(Low, Bound, X), value(P, X, 0).

:- begin_tests(polynomials).
test(sum_same_length, all(R == [[4,6]])) :- sum([1,2], [3,4], R).
test(sum_left_longer, all(R == [[3,2,5]])) :- sum([1,2,5], [2], R).
test(sum_right_longer, all(R == [[8,1,4]])) :- sum([1], [7,1,4], R).
test(scaled, R == [3,-6]) :- scaled([1,-2], 3, R).
test(square, R == [1,2,1]) :- product([1,1], [1,1], R).
test(product, R == [8,22,19,6]) :- product([2,3], [4,5,2], R).
test(value, Y == 34) :- value([1,2,3], 3, Y).
test(slope, Q == [3,8,15]) :- slope([9,3,4,5], Q).
test(roots, all(X == [-3,2])) :- root([-6,1,1], 5, X).
:- end_tests(polynomials).

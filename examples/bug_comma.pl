% Bug hunt, doubling: a list that does not get through
% Doubling [1,2,3] should give [2,4,6].

double([], []).
double([X,Xs], [Y|Ys]) :-
    Y is 2 * X,
    double(Xs, Ys).

?- double([1,2,3], Doubled).
?- double([1,2], Doubled).

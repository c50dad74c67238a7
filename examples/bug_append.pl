% Bug hunt, backwards: a reversal that goes astray
% Backwards, [1,2,3] should be [3,2,1].

backwards([], []).
backwards([X|Xs], Result) :-
    backwards(Xs, Rest),
    append(Rest, X, Result).

?- backwards([1,2,3], Result).

% Factorial: arithmetic, and work left for the way back
% An atom is no number: that query is wrong, not false.

factorial(0, 1).
factorial(N, F) :-
    N > 0,
    M is N - 1,
    factorial(M, G),
    F is N * G.

?- factorial(3, F).
?- factorial(25, F).
?- factorial(3, 7).
?- factorial(three, F).

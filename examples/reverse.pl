% Naive reverse: recursion inside recursion
% Count the steps of nrev/2, then those of rev/2.

nrev([], []).
nrev([X|Xs], Reversed) :-
    nrev(Xs, Rest),
    app(Rest, [X], Reversed).

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :-
    app(Xs, Ys, Zs).

rev(Xs, Reversed) :- rev(Xs, [], Reversed).

rev([], Reversed, Reversed).
rev([X|Xs], SoFar, Reversed) :-
    rev(Xs, [X|SoFar], Reversed).

?- nrev([1,2,3], R).
?- rev([1,2,3], R).

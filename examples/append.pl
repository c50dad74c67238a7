% Append: one relation joins lists and splits them
% append([], 1, 1) is true in plain Prolog. Here it is
% wrong: the library gives append/3 a signature.

app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :-
    app(Xs, Ys, Zs).

?- app(Front, Back, [1,2,3]).
?- app([1,2], [3], List).
?- app([1], [2], [2,1]).
?- append([], 1, 1).

% N queens: a search that backs out of dead ends
% An answer gives the column of the queen in each row.

queens(N, Queens) :-
    numlist(1, N, Columns),
    place(Columns, [], Queens).

place([], Queens, Queens).
place(Free, Placed, Queens) :-
    select(Q, Free, Rest),
    safe(Placed, Q, 1),
    place(Rest, [Q|Placed], Queens).

safe([], _, _).
safe([Other|Placed], Q, Distance) :-
    abs(Q - Other) =\= Distance,
    Next is Distance + 1,
    safe(Placed, Q, Next).

?- queens(4, Queens).
?- queens(3, Queens).
?- queens(8, Queens).

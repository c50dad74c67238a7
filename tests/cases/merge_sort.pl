merge_sort([], []).
merge_sort([X], [X]).
merge_sort([A,B|T], Sorted) :-
    halve([A,B|T], L, R), merge_sort(L, SL), merge_sort(R, SR), combine(SL, SR, Sorted).
combine([], L, L).
combine([X|Xs], [], [X|Xs]).
combine([X|Xs], [Y|Ys], [X|Zs]) :- X =< Y, combine(Xs, [Y|Ys], Zs).
combine([X|Xs], [Y|Ys], [X|Zs]) :- X > Y, combine([X|Xs], Ys, Zs). % The mistake: [Y|Zs].
halve([], [], []).
halve([X], [X], []).
halve([X,Y|T], [X|L], [Y|R]) :- halve(T, L, R).

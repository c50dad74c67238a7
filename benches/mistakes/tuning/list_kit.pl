flat([], []) :- !.
flat([H|T], Flat) :- !, flat(H, FH), flat(T, FT), append(FH, FT, Flat).
flat(X, [X]).

rev(List, Reversed) :- rev(List, [], Reversed).

rev([], Acc, Acc).
rev([H|T], Acc, Reversed) :- rev(T, [H|Acc], Reversed).

split_at(0, List, [], List) :- !.
split_at(N, [H|T], [H|Front], Back) :- M is N - 1, split_at(M, T, Front, Back).

rotate(List, N, Rotated) :-
    length(List, Length),
    K is N mod Length,
    split_at(K, List, Front, Back),
    append(Back, Front, Rotated).

drop_every(List, N, Kept) :- drop_every(List, N, 1, Kept).

drop_every([], _, _, []).
drop_every([_|T], N, N, Kept) :- !, drop_every(T, N, 1, Kept).
drop_every([H|T], N, K, [H|Kept]) :- K1 is K + 1, drop_every(T, N, K1, Kept).

zip([], _, []).
zip([_|_], [], []).
zip([X|Xs], [Y|Ys], [X-Y|Pairs]) :- zip(Xs, Ys, Pairs).

count(_, [], 0).
count(X, [X|T], N) :- count(X, T, M), N is M + 1.
count(X, [Y|T], N) :- X \= Y, count(X, T, N).

:- begin_tests(list_kit).
test(flat, all(F == [[a,b,c,d]])) :- flat([a,[b,[c]],[],d], F).
test(rev, R == [3,2,1]) :- rev([1,2,3], R).
test(split, all(F-B == [[a,b]-[c]])) :- split_at(2, [a,b,c], F, B).
test(rotate, R == [c,d,e,a,b]) :- rotate([a,b,c,d,e], 2, R).
test(rotate_back, R == [e,a,b,c,d]) :- rotate([a,b,c,d,e], -1, R).
test(drop, all(K == [[a,b,d,e,g]])) :- drop_every([a,b,c,d,e,f,g], 3, K).
test(zip, all(Z == [[a-1,b-2]])) :- zip([a,b,c], [1,2], Z).
test(zip_short, all(Z == [[a-1]])) :- zip([a], [1,2], Z).
test(count, all(N == [2])) :- count(a, [a,b,a,c], N).
test(count_none, all(N == [0])) :- count(z, [a], N).
:- end_tests(list_kit).

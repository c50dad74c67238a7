% The score of a game of ten-pin bowling.

score(Rolls, Score) :- frames(1, Rolls, Score).

frames(10, Rolls, Score) :- !, last_frame(Rolls, Score).
frames(N, Rolls, Score) :-
    frame(Rolls, Points, Rest),
    Next is N + 1,
    frames(Next, Rest, Later),
    Score is Points + Later.

frame([10,A,B|Rest], Points, [A,B|Rest]) :- !, Points is 10 + A + B.
frame([A,B,C|Rest], Points, [C|Rest]) :- spare(A, B), !, Points is 10 + C.
frame([A,B|Rest], Points, Rest) :- Points is A + B, Points < 10.

last_frame([10,A,B], Points) :- !, Points is 10 + A + B.
last_frame([A,B,C], Points) :- spare(A, B), Points is 10 + C.
last_frame([A,B], Points) :- Points is A + B, Points < 10.

spare(A, B) :- A + B =:= 10.

:- begin_tests(bowling).
test(gutter, all(S == [0])) :- score([0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0], S).
test(open_frames, all(S == [90])) :- score([3,6,3,6,3,6,3,6,3,6,3,6,3,6,3,6,3,6,3,6], S).
test(spare, all(S == [16])) :- score([6,4,3,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0], S).
test(strike, all(S == [26])) :- score([10,5,3,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0], S).
test(perfect, all(S == [300])) :- score([10,10,10,10,10,10,10,10,10,10,10,10], S).
test(last_spare, all(S == [17])) :- score([0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,7,3,7], S).
test(last_strike, all(S == [18])) :- score([0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,10,7,1], S).
test(too_many_pins, fail) :- score([5,6,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0], _).
test(bonus_missing, fail) :- score([0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,7,3], _).
test(unfinished, fail) :- score([1,2], _).
:- end_tests(bowling).

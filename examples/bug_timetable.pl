% Bug hunt, the timetable: constraints that leave an hour no value
% The lab starts two hours after the lecture or later, and the seminar comes last.

:- use_module(library(clpfd)).

timetable(Lecture, Lab, Seminar) :-
    [Lecture, Lab, Seminar] ins 9..13,
    all_different([Lecture, Lab, Seminar]),
    Lab #\= 12,
    Lecture + 2 #=< Lab,
    Lab #< Seminar,
    Seminar #< Lecture,
    label([Lecture, Lab, Seminar]).

?- timetable(Lecture, Lab, Seminar).

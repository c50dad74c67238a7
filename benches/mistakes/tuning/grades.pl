mark(ana, logic, 92).
mark(ana, algebra, 78).
mark(ben, logic, 45).
mark(ben, algebra, 61).
mark(cy, logic, 70).

student(S) :- setof(Name, C^M^mark(Name, C, M), Names), member(S, Names).

grade(Mark, a) :- Mark >= 90, !.
grade(Mark, b) :- Mark >= 70, !.
grade(Mark, c) :- Mark >= 50, !.
grade(_, f).

average(Student, Average) :-
    findall(M, mark(Student, _, M), Marks),
    Marks \= [],
    sum_list(Marks, Sum),
    length(Marks, N),
    Average is Sum / N.

failed(Student, Course) :- mark(Student, Course, M), grade(M, G), G == f.

in_good_standing(S) :- student(S), \+ failed(S, _).

top(Course, S) :-
    mark(S, Course, M),
    \+ ( mark(_, Course, Other), Other > M ).

largest([X], X) :- !.
largest([X|Xs], Max) :- largest(Xs, Rest), ( X > Rest -> Max = X ; Max = Rest ).

best_mark(S, Best) :- findall(M, mark(S, _, M), Ms), largest(Ms, Best).

:- begin_tests(grades).
test(grades, all(G == [a,b,b,c,c,f])) :- member(M, [90,89,70,69,50,49]), grade(M, G).
test(students, all(S == [ana,ben,cy])) :- student(S).
test(average, A =:= 85) :- average(ana, A).
test(average_of_one, A =:= 70) :- average(cy, A).
test(no_average, fail) :- average(dee, _).
test(failed, all(S-C == [ben-logic])) :- failed(S, C).
test(standing, all(S == [ana,cy])) :- in_good_standing(S).
test(top, all(S == [ana])) :- top(logic, S).
test(best, all(B == [92,61])) :- member(S, [ana,ben]), best_mark(S, B).
:- end_tests(grades).

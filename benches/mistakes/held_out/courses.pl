% Which courses a student may take.

needs(algorithms, programming).
needs(algorithms, sets).
needs(compilers, algorithms).
needs(compilers, automata).
needs(automata, sets).

credits(programming, 6).
credits(sets, 4).
credits(algorithms, 8).
credits(automata, 5).
credits(compilers, 9).

builds_on(Course, Base) :- needs(Course, Base).
builds_on(Course, Base) :- needs(Course, Middle), builds_on(Middle, Base).

lacks(Passed, Course) :- needs(Course, Base), \+ member(Base, Passed).

open_to(Passed, Course) :-
    credits(Course, _),
    \+ member(Course, Passed),
    \+ lacks(Passed, Course).

earned([], 0).
earned([Course|Courses], Total) :-
    credits(Course, Points),
    earned(Courses, Rest),
    Total is Points + Rest.

standing(Passed, Standing) :- earned(Passed, Total), rank(Total, Standing).

rank(Total, senior) :- Total >= 23, !.
rank(Total, junior) :- Total >= 10, !.
rank(_, fresher).

:- begin_tests(courses).
test(direct, set(B == [sets])) :- builds_on(automata, B).
test(indirect, set(B == [algorithms,automata,programming,sets])) :- builds_on(compilers, B).
test(at_first, all(C == [programming,sets])) :- open_to([], C).
test(after_sets, all(C == [programming,automata])) :- open_to([sets], C).
test(after_both, all(C == [algorithms,automata])) :- open_to([sets,programming], C).
test(at_last, all(C == [compilers])) :- open_to([sets,programming,algorithms,automata], C).
test(earned, T == 32) :- earned([programming,sets,algorithms,automata,compilers], T).
test(fresher, all(S == [fresher])) :- standing([sets,automata], S).
test(junior, all(S == [junior])) :- standing([programming,sets], S).
test(senior, all(S == [senior])) :- standing([programming,sets,algorithms,automata], S).
:- end_tests(courses).

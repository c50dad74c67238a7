% Cut: committing to a choice prunes the others
% The pruned branches stay in the tree, marked as cut.

grade(Score, high) :- Score >= 80, !.
grade(Score, pass) :- Score >= 50, !.
grade(_, low).

score(ana, 45).
score(ben, 85).
score(eva, 60).

first_to_pass(Name) :-
    score(Name, Score),
    Score >= 50,
    !.

?- first_to_pass(Who).
?- grade(85, Grade).
% A trap: the head fails before the cut is reached.
?- grade(85, low).

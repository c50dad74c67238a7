% Bug hunt, the vote: an adult who is turned away
% Ana and Eva should be able to vote; Ben is too young.

age(ana, 34).
age(ben, 12).
age(eva, 18).

citizen(ana).
citizen(ben).
citizen(eva).

can_vote(Person) :-
    citizen(Person),
    age(Years, Person),
    Years >= 18.

?- can_vote(ana).
?- can_vote(Who).

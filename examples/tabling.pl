% Tabling: left recursion, on a graph with a cycle, that ends
% A call that is already under way takes its answers from a table.

:- table reaches/2, fare(_, _, min).

ferry(oban, mull, 4).
ferry(mull, iona, 2).
ferry(iona, oban, 7).
ferry(oban, iona, 9).

reaches(From, To) :- ferry(From, To, _).
reaches(From, To) :- reaches(From, Via), ferry(Via, To, _).

fare(From, To, Fare) :- ferry(From, To, Fare).
fare(From, To, Fare) :-
    fare(From, Via, First),
    ferry(Via, To, Second),
    Fare is First + Second.

?- reaches(oban, Island).
?- fare(oban, iona, Fare).

% Bug hunt, the trains: a question that gets no answer
% There should be a route from Porto to Faro.

train(porto, coimbra).
train(coimbra, lisbon).
train(lisbon, faro).

route(From, To) :-
    route(From, Stop),
    train(Stop, To).
route(From, To) :-
    train(From, To).

?- route(porto, faro).

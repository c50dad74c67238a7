% Two modules and their user, each with a helper of the same name.
:- use_module(squares).
:- use_module(halves).

step(X, Y) :- Y is X + 1.

show(Goal) :- forall(Goal, (print(Goal), nl)).

main :-
    show(squares([1, 2, 3], _)), show(halves([2, 4], _)), show(step(1, _)),
    show(squared(_)), show(halved(_)), show(named(_)),
    show(squares:step(5, _)), show(maplist(halves:step, [8], _)),
    retractall(halves:calls(_)), assertz(halves:calls(7)), show(halved(_)), show(squared(_)),
    show(halves:sign(1, _)),
    catch(halves:sign(-1, _), error(existence_error(What, _), _), writeln(What)).

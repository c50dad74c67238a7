/* A text adventure, played from a script. */

:- dynamic here/1, at/2, holding/1, locked/1.
:- retractall(here(_)), assertz(here(hall)).

door(hall, north, library).  door(library, south, hall).
door(hall, down, cellar).    door(cellar, up, hall).

at(key, library).
at(lamp, hall).
at('gold coin', cellar).
locked(cellar).

go(Way) :- here(Here), door(Here, Way, There), !, enter(There).
go(_) :- write('You can''t go that way.'), nl.

enter(Room) :- locked(Room), not(holding(key)), !, write('It is locked.'), nl.
enter(Room) :- retract(here(_)), assert(here(Room)), look.

take(X) :- holding(X), write('You already have it!'), nl, !.
take(X) :- here(P), retract(at(X, P)), assert(holding(X)), write('Taken.'), nl, !.
take(X) :- write('I see no '), write(X), write('.'), nl.

look :- here(P), write('You are in the '), write(P), put_char('.'), nl, things(P).

things(P) :- at(X, P), tab(2), write('There is a '), writeq(X), nl, fail.
things(_).

inventory :- findall(X, holding(X), Xs), print(Xs), nl.

:- dynamic script/1.

main :-
        forall(member(C, [look, go(down), go(west), take(lamp), take(lamp), go(north), take(key),
                          take(book), go(south), go(down), take('gold coin'), inventory, quit]),
               assertz(script(C))),
        repeat,
        once(retract(script(Command))),
        write('> '), print(Command), nl,
        ( Command == quit -> ! ; once(Command), fail ).

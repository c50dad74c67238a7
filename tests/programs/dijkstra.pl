% Shortest paths with an association list and an ordered set as the queue.
:- use_module(library(assoc)).
:- use_module(library(ordsets)).

road(a, b, 7). road(a, c, 9). road(a, f, 14). road(b, c, 10). road(b, d, 15).
road(c, d, 11). road(c, f, 2). road(d, e, 6). road(e, f, 9).

link(X, Y, D) :- road(X, Y, D) ; road(Y, X, D).

distances(From, Done) :- empty_assoc(Empty), visit([0-[From]], Empty, Done).

visit([], Done, Done).
visit([_-[Town|_]|Queue], Seen, Done) :-
    get_assoc(Town, Seen, _), !,
    visit(Queue, Seen, Done).
visit([Cost-[Town|Back]|Queue], Seen, Done) :-
    reverse([Town|Back], Route),
    put_assoc(Town, Seen, Cost-Route, Seen1),
    findall(C-[Next,Town|Back], (link(Town, Next, D), C is Cost + D), Steps),
    list_to_ord_set(Steps, New),
    ord_union(Queue, New, Queue1),
    visit(Queue1, Seen1, Done).

main :-
    distances(a, Done),
    forall(gen_assoc(Town, Done, Cost-Route), format("~w: ~w via ~w~n", [Town, Cost, Route])),
    del_assoc(a, Done, _, Rest), assoc_to_keys(Rest, Keys), writeln(Keys),
    max_assoc(Rest, Last, _), writeln(Last),
    list_to_assoc([x-1, y-2, z-3], Small), map_assoc(succ, Small, Next), writeln(Next).

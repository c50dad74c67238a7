% Events that any part of a program can listen to.

:- dynamic listener_/3.

%! Has a goal called for each event that unifies with a term.
:- pred listen(any, goal).
:- meta_predicate listen(?, :).
listen(Event, Goal) :- strip_module(Goal, Module, _), listen(Module, Event, Goal).

%! The same, under a name.
:- pred listen(any, any, goal).
:- meta_predicate listen(+, ?, :).
listen(Listener, Event, Goal) :-
    (   listener_(Listener, Known, Its), Known-Its =@= Event-Goal -> true
    ;   assertz(listener_(Listener, Event, Goal))
    ).

%! Removes the goals of a listener.
:- pred unlisten(any).
unlisten(Listener) :- unlisten(Listener, _).

%! Removes the goals of a listener for an event.
:- pred unlisten(any, any).
unlisten(Listener, Event) :- retractall(listener_(Listener, Event, _)).

%! Removes one goal of a listener for an event.
:- pred unlisten(any, any, any).
:- meta_predicate unlisten(+, ?, :).
unlisten(Listener, Event, Goal) :- retractall(listener_(Listener, Event, Goal)).

%! Each listener, with its event and its goal.
:- pred listening(any, any, any).
listening(Listener, Event, Goal) :- listener_(Listener, Event, Goal).

%! Calls each goal that listens to an event, for all its answers.
:- pred broadcast(any).
broadcast(Event) :- forall(broadcast_request(Event), true).

%! The answers of the goals that listen to an event.
:- pred broadcast_request(any).
broadcast_request(Event) :- listener_(_, Event, Goal), call(Goal).

% Debugging messages, by topic.

:- dynamic debug_topic_/2.

%! Turns on the messages of a topic.
:- pred debug(any).
debug(Topic) :- switch_topic_(Topic, true).

%! Turns off the messages of a topic.
:- pred nodebug(any).
nodebug(Topic) :- switch_topic_(Topic, false).

:- pred switch_topic_(any, atom).
switch_topic_(Topic, State) :- retractall(debug_topic_(Topic, _)), asserta(debug_topic_(Topic, State)).

%! The messages of a topic are on.
:- pred debugging(any).
debugging(Topic) :-
    (   ground(Topic) -> once(debug_topic_(Topic, State)), State == true ; debug_topic_(Topic, true) ).

%! Each topic that was turned on or off, with `true` or `false`.
:- pred debugging(any, atom).
debugging(Topic, State) :- debug_topic_(Topic, State).

%! Writes a message to `user_error` as format/2 does, if its topic is on.
:- pred debug(any, any, any).
debug(Topic, Format, Arguments) :-
    (   \+ debugging(Topic) -> true ; print_message(debug(Topic), format(Format, Arguments)) ).

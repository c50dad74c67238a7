% Messages: a term becomes lines, which a hook of the program may take, or else are printed.

%! Gives a message to `message_hook/3`, or else writes it to `user_error` unless its kind is `silent`.
:- pred print_message(any, any).
print_message(Kind, Message) :-
    message_lines_(Message, Lines),
    (   \+ nb_current('$in_message_hook', true),
        \+ \+ ( b_setval('$in_message_hook', true), message_hook_(user, message_hook, [Message, Kind, Lines]) )
    ->  true
    ;   nonvar(Kind), message_prefix_(Kind, Prefix)
    ->  catch(print_message_lines(user_error, Prefix, Lines), error(_, _), true)
    ;   true
    ).

:- pred message_prefix_(any, atom).
message_prefix_(error, 'ERROR: ').
message_prefix_(warning, 'Warning: ').
message_prefix_(informational, '% ').
message_prefix_(debug(_), '% ').
message_prefix_(help, '').

% Calls a predicate of the program, if it has one.
:- pred message_hook_(atom, atom, list(any)).
message_hook_(Module, Name, Arguments) :-
    Goal =.. [Name|Arguments],
    functor(Goal, _, Arity),
    current_module(Module),
    current_predicate(Module:Name/Arity),
    call(Module:Goal).

:- pred message_lines_(any, any).
message_lines_(Message, Lines) :-
    (   nonvar(Message), catch(known_message_(Message, Lines), error(_, _), fail) -> true
    ;   same_(Lines, ['Unknown message: ~p'-[Message]])
    ).

:- pred known_message_(any, any).
known_message_(format(Format, Arguments), [Format-Arguments]).
known_message_(Message, Lines) :-
    (   current_module(prolog) -> Module = prolog ; Module = user ),
    message_hook_(Module, message, [Message, Lines, []]).
known_message_(error(Formal, _), Lines) :-
    nonvar(Formal),
    (   message_hook_(prolog, error_message, [Formal, Lines, []]) -> true
    ;   same_(Lines, ['~p'-[Formal]])
    ).

%! The text of a `format(F, Args)` message, or of one that the program defines.
:- pred message_to_string(any, string).
message_to_string(Message, String) :-
    message_lines_(Message, Lines),
    (   subsumes_term(error(_, _), Message), arg(1, Message, Formal), Lines == ['~p'-[Formal]]
    ->  '$unsupported'('message_to_string/2 is unsupported for this error: tsld does not have the texts of SWI-Prolog''s messages')
    ;   with_output_to(string(String), forall(one_of_(Lines, Line), message_part_(Line, '', current_output)))
    ).

%! Writes `Format-Args`, texts and `nl`, with a prefix before each line.
:- pred print_message_lines(atom, any, list(any)).
print_message_lines(Out, Prefix, Lines) :-
    (   atomic(Prefix) -> format(atom(Start), Prefix, [])
    ;   same_(Prefix, kind(Kind)), message_prefix_(Kind, Start) -> true
    ;   Start = ''
    ),
    write(Out, Start),
    forall(one_of_(Lines, Line), message_part_(Line, Start, Out)),
    nl(Out).

:- pred message_part_(any, atom, atom).
message_part_(Part, Start, Out) :-
    (   Part == nl -> nl(Out), write(Out, Start)
    ;   ( Part == flush ; Part == at_same_line ) -> true
    ;   ( same_(Part, Format-Args) ; same_(Part, ansi(_, Format, Args)) ) -> format(Out, Format, Args)
    ;   atomic(Part) -> format(Out, Part, [])
    ;   write(Out, Part)
    ).

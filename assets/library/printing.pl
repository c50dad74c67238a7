% Writing that calls the program: `~@`, portray/1 and messages.

%! What `~@` writes: all that a goal prints.
:- pred '$output_of'(goal, string).
'$output_of'(Goal, Text) :- with_output_to(string(Text), \+ \+ Goal).

%! What print/1 does if the program has a portray/1.
:- pred '$portray'(atom, any, list(any), goal).
'$portray'(Out, Term, Options, Hook) :-
    portrayed_(Hook, Term, Shown, Names, []),
    findall(Option, ( one_of_(Options, Option), \+ functor(Option, portray, 1) ), Rest),
    write_term(Out, Shown, [variable_names(Names)|Rest]).

% Each subterm that the hook writes becomes a variable, whose name is that text.
:- pred portrayed_(goal, any, any, any, any).
portrayed_(Hook, Term, Shown, Names, Later) :-
    (   nonvar(Term), with_output_to(atom(Text), \+ \+ call(Hook, Term))
    ->  same_(Names, [Text = Shown|Later])
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Args),
        portrayed_each_(Args, Hook, ShownArgs, Names, Later),
        compound_name_arguments(Shown, Name, ShownArgs)
    ;   same_(Shown, Term), same_(Names, Later)
    ).

:- pred portrayed_each_(list(any), goal, list(any), any, any).
portrayed_each_([], _, [], Names, Names).
portrayed_each_([Term|Terms], Hook, [Shown|Rest], Names, Later) :-
    portrayed_(Hook, Term, Shown, Names, Between),
    portrayed_each_(Terms, Hook, Rest, Between, Later).

%! Writes an `error`, a `warning` or an `informational` message to `user_error`.
:- pred print_message(any, any).
print_message(Kind, Message) :-
    (   atom(Kind),
        one_of_([error-'ERROR: ', warning-'Warning: ', informational-'% ', help-''], Kind-Prefix)
    ->  message_lines_(Message, Lines),
        catch(print_message_lines(user_error, Prefix, Lines), error(_, _), true)
    ;   true
    ).

:- pred message_lines_(any, any).
message_lines_(Message, Lines) :-
    Rule =.. [message, Message, Lines, []],
    (   nonvar(Message), same_(Message, format(Format, Args)) -> same_(Lines, [Format-Args])
    ;   ( current_module(prolog) -> Module = prolog ; Module = user ),
        current_predicate(Module:message/3),
        catch(Module:Rule, error(_, _), fail)
    ->  true
    ;   nonvar(Message), same_(Message, error(Formal, _)) -> same_(Lines, ['~p'-[Formal]])
    ;   same_(Lines, ['Unknown message: ~p'-[Message]])
    ).

%! Writes `Format-Args`, texts and `nl`, with a prefix before each line.
:- pred print_message_lines(atom, any, list(any)).
print_message_lines(Out, Prefix, Lines) :-
    (   atomic(Prefix) -> format(atom(Start), Prefix, []) ; Start = '' ),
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

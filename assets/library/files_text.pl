% Writing that calls the program, messages, and lines as words. A name that ends in _ is private.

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
    ;   current_predicate(message/3), catch(Rule, error(_, _), fail) -> true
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

%! Reads a line as a list of words, numbers and single marks.
:- pred readln(list(any)).
readln(Words) :- readln(Words, _).

%! The same, with the code that ended the line, or `end_of_file`.
:- pred readln(list(any), any).
readln(Words, End) :- readln(Words, End, [10], `_0123456789`, uppercase).

%! The same up to one of some codes, with more codes for words, in `lowercase` if asked.
:- pred readln(list(any), any, any, any, any).
readln(Words, End, Stops, Letters, Case) :-
    (   var(Stops) -> Until = [10] ; same_(Until, Stops) ),
    (   var(Letters) -> Extra = `_0123456789` ; text_to_string(Letters, Text), string_codes(Text, Extra) ),
    current_input(In),
    read_string(In, Until, "", Stop, Line),
    (   Case == lowercase -> string_lower(Line, Cased) ; Cased = Line ),
    (   Stop < 0 -> same_(End, end_of_file) ; same_(End, Stop) ),
    string_codes(Cased, Codes),
    (   Stop > 32 -> '$append'(Codes, [Stop], All) ; All = Codes ),
    line_words_(All, Extra, Found),
    same_(Words, Found).

:- pred line_words_(list(int), list(int), list(any)).
line_words_([], _, []).
line_words_([Code|Codes], Extra, Words) :-
    (   Code =< 32
    ->  same_(Words, More), Rest = Codes
    ;   code_type(Code, digit)
    ->  run_of_(Codes, digit, [], Whole, After),
        (   After = [0'., Next|Later], code_type(Next, digit)
        ->  run_of_(Later, digit, [], Fraction, Rest),
            '$append'([Code|Whole], [0'., Next|Fraction], Digits)
        ;   Digits = [Code|Whole], Rest = After
        ),
        number_codes(Number, Digits),
        same_(Words, [Number|More])
    ;   (   code_type(Code, alnum) -> run_of_(Codes, alnum, Extra, Letters, Rest)
        ;   Letters = [], Rest = Codes
        ),
        atom_codes(Word, [Code|Letters]),
        same_(Words, [Word|More])
    ),
    line_words_(Rest, Extra, More).

:- pred run_of_(list(int), atom, list(int), list(int), list(int)).
run_of_([Code|Codes], Type, Extra, [Code|Run], Rest) :-
    (   code_type(Code, Type) ; one_of_(Extra, Code) ), !,
    run_of_(Codes, Type, Extra, Run, Rest).
run_of_(Rest, _, _, [], Rest).

%! What terminals with an open end stand for in a grammar rule, as in `[a|Rest]`.
:- pred '$append'(list(any), list(any), list(any)).
'$append'([], Rest, Rest).
'$append'([Item|Items], Rest, [Item|Whole]) :- '$append'(Items, Rest, Whole).

%! The clause for a grammar rule, or else the term itself.
:- pred expand_term(any, any).
expand_term(Term, Clause) :-
    (   nonvar(Term), dcg_translate_rule(Term, Translated) -> same_(Clause, Translated)
    ;   same_(Clause, Term)
    ).

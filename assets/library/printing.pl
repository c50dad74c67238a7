% Writing that calls the program: `~@` and portray/1.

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

%! Writes a term on one line, to the option `output` or else to the current output.
:- pred print_term(any, list(any)).
print_term(Term, Options) :-
    option(output(Out), Options, current_output),
    option(write_options(Style), Options, [portray(true), numbervars(true), quoted(true)]),
    \+ \+ ( numbervars(Term, 0, _, [singletons(true)]), write_term(Out, Term, Style) ),
    (   option(fullstop(true), Options) -> write(Out, '.') ; true ),
    (   option(nl(true), Options) -> nl(Out) ; true ).

%! Does nothing: a list of codes is always written as a list.
:- pred portray_text(atom).
portray_text(_).

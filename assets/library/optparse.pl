% Command lines.

%! The options and the other arguments of a command line, given a specification for each option.
:- pred opt_parse(list(any), list(atom), list(any), list(atom)).
opt_parse(Specs, Arguments, Options, Others) :- opt_parse(Specs, Arguments, Options, Others, []).

%! The same, with the options `duplicated_flags` and `output_functor`.
:- pred opt_parse(list(any), list(atom), list(any), list(atom), list(any)).
opt_parse(Specs, Arguments, Options, Others, How) :-
    must_be(list(atom), Arguments),
    must_be(ground, Specs),
    parsed_arguments_(Arguments, Specs, Given, Others),
    option(duplicated_flags(Keep), How, keeplast),
    must_be(oneof([keeplast, keepfirst, keepall]), Keep),
    findall(Option,
            (   ( default_option_(Specs, Given, Name-Value) ; kept_option_(Keep, Given, Name-Value) ),
                (   option(output_functor(Functor), How) -> Option =.. [Functor, Name, Value]
                ;   Option =.. [Name, Value]
                )
            ),
            Options).

%! The same, for the flag `argv`.
:- pred opt_arguments(list(any), list(any), list(atom)).
opt_arguments(Specs, Options, Others) :-
    current_prolog_flag(argv, Arguments),
    opt_parse(Specs, Arguments, Options, Others).

:- pred default_option_(list(any), list(any), any).
default_option_(Specs, Given, Name-Value) :-
    one_of_(Specs, Spec),
    (   option(opt(Name), Spec) -> true ; domain_error(unique_atom, Spec) ),
    \+ one_of_(Given, Name-_),
    ignore(( option(default(Value), Spec), Value \== '_' )).

:- pred kept_option_(atom, list(any), any).
kept_option_(Keep, Given, Name-Value) :-
    join_(Earlier, [Name-Value|Later], Given),
    \+ ( one_of_([keeplast-Later, keepfirst-Earlier], Keep-Rivals), one_of_(Rivals, Name-_) ).

:- pred parsed_arguments_(list(atom), list(any), list(any), list(atom)).
parsed_arguments_([], _, [], []).
parsed_arguments_([Argument|Arguments], Specs, Given, Others) :-
    (   argument_flag_(Argument, Flag, Attached)
    ->  flag_value_(Flag, Attached, Specs, Option, Arguments, Rest),
        same_(Given, [Option|More]),
        parsed_arguments_(Rest, Specs, More, Others)
    ;   Others = [Argument|Later],
        parsed_arguments_(Arguments, Specs, Given, Later)
    ).

% Attached is the value in `--name=value` or `-nvalue`, as a list of at most one.
:- pred argument_flag_(atom, atom, list(atom)).
argument_flag_(Argument, Flag, Attached) :-
    (   re_match("^-\\w=", Argument) -> syntax_error('disallowed: <shortflag>=<value>') ; true ),
    one_of_(["(?s)^--(\\w[\\w-]*)(?:=(.*))?\\z", "(?s)^-(\\w)(.+)?"], Pattern),
    regex_search_(Pattern, [], Argument, first, [_, [_|Groups], _]),
    !,
    column_(Groups, 3, Texts),
    maplist(atom_string, [Flag|Attached], Texts).

:- pred flag_value_(atom, list(atom), list(any), any, list(atom), list(atom)).
flag_value_(Flag, Attached, Specs, Name-Value, Arguments, Rest) :-
    (   atom_concat('no-', Positive, Flag), flag_spec_(Specs, Positive, Name, boolean)
    ->  same_(Value, false), Rest = Arguments
    ;   flag_spec_(Specs, Flag, Name, Type)
    ->  (   Attached = [Text] -> Rest = Arguments
        ;   Arguments = [Text|Rest], ( Type \== boolean ; Text == true ; Text == false ) -> true
        ;   Type == boolean -> Text = true, Rest = Arguments
        ;   Text = '', Rest = []
        ),
        typed_argument_(Type, Text, Value)
    ;   existence_error(commandline_option, Flag)
    ).

:- pred flag_spec_(list(any), atom, any, any).
flag_spec_(Specs, Flag, Name, Type) :-
    one_of_(Specs, Spec),
    ( option(shortflags(Flags), Spec) ; option(longflags(Flags), Spec) ),
    one_of_(Flags, Flag),
    !,
    option(opt(Name), Spec),
    option(type(Type), Spec, term).

:- pred typed_argument_(any, atom, any).
typed_argument_(Type, Text, Value) :-
    (   Type == term -> term_to_atom(Value, Text)
    ;   ( Type == atom ; Type == boolean ) -> same_(Value, Text)
    ;   ( Type == integer ; Type == float ) -> atom_codes(Text, Codes), number_codes(Value, Codes)
    ;   '$unsupported'('tsld does not have the types that a program adds to library(optparse)')
    ),
    (   ( Type == term ; is_of_type(Type, Value) ) -> true ; type_error(flag_value, Type) ).

%! The other arguments and the options `--name`, `--no-name` and `--name=value` of a command line.
:- pred argv_options(any, list(atom), list(any)).
:- meta_predicate argv_options(:, -, -).
argv_options(Qualified, Others, Options) :-
    strip_module(Qualified, Module, Arguments),
    (   current_predicate(Module:opt_type/3)
    ->  '$unsupported'('argv_options/3 is unsupported here: tsld does not have options typed by opt_type/3')
    ;   (   append(Before, [--|After], Arguments) -> true ; Before = Arguments, After = [] ),
        partition(is_long_option_, Before, Long, Plain),
        append(Plain, After, Others),
        convlist(long_option_, Long, Options)
    ).

:- pred is_long_option_(atom).
is_long_option_(Argument) :- sub_atom(Argument, 0, _, _, --).

:- pred long_option_(atom, any).
long_option_(Argument, Option) :-
    atom_concat(--, Text, Argument),
    (   atomic_list_concat([Flag, First|More], =, Text)
    ->  atomic_list_concat([First|More], =, Atom),
        (   Flag == password -> atom_string(Atom, Value)
        ;   atom_number(Atom, Number) -> same_(Value, Number)
        ;   same_(Value, Atom)
        )
    ;   atom_concat('no-', Flag, Text) -> same_(Value, false)
    ;   Flag = Text, same_(Value, true)
    ),
    atomic_list_concat(Words, -, Flag),
    atomic_list_concat(Words, '_', Name),
    Option =.. [Name, Value].

% Strings of several lines.

%! A string and its lines.
:- pred string_lines(text, list(text)).
string_lines(String, Lines) :- var(String), !,
    join_(Lines, [''], Ended),
    atomic_list_concat(Ended, '\n', Atom),
    atom_string(Atom, String).
string_lines(String, Lines) :-
    split_string(String, "\n", "", Parts),
    (   append(Full, [""], Parts) -> Lines = Full ; Lines = Parts ).

%! Joins atomic terms into a string.
:- pred atomics_to_string(list(atomic), string).
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).

%! The same, with a separator.
:- pred atomics_to_string(list(atomic), atomic, string).
atomics_to_string(Parts, Separator, String) :-
    atomic_list_concat(Parts, Separator, Atom),
    atom_string(Atom, String).

%! A text with a prefix before each line that is not blank.
:- pred indent_lines(text, text, string).
indent_lines(Prefix, Text, Indented) :- indent_lines(filled_, Prefix, Text, Indented).

%! A text with a prefix before each line for which a goal succeeds.
:- pred indent_lines(goal, text, text, string).
indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    maplist(indented_(Test, Prefix), Lines, New),
    atomics_to_string(New, '\n', Indented).

filled_(Line) :- \+ split_string(Line, "", " \t", [""]).

:- pred indented_(goal, text, string, string).
indented_(Test, Prefix, Line, New) :- ( call(Test, Line) -> string_concat(Prefix, Line, New) ; New = Line ).

%! A text without the indentation that its lines share. The options are ignored.
:- pred dedent_lines(text, string, list(any)).
dedent_lines(Text, Dedented, _) :-
    split_string(Text, "\n", "", Lines),
    (   aggregate_all(min(N), ( member(Line, Lines), indentation_(Line, N) ), Shared) -> true
    ;   Shared = 0
    ),
    maplist(dedented_(Shared), Lines, New),
    atomics_to_string(New, '\n', Dedented).

indentation_(Line, N) :- sub_string(Line, N, 1, _, Char), filled_(Char), !.

dedented_(N, Line, New) :- ( sub_string(Line, N, _, 0, New) -> true ; New = "" ).

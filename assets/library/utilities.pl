% The everyday predicates of several small libraries.

%! A letter.
:- pred is_alpha(text).
is_alpha(C) :- code_type(C, alnum), \+ code_type(C, digit).

%! A letter or a digit.
:- pred is_alnum(text).
is_alnum(C) :- code_type(C, alnum).

%! A digit.
:- pred is_digit(text).
is_digit(C) :- code_type(C, digit).

%! An upper-case letter.
:- pred is_upper(text).
is_upper(C) :- code_type(C, upper).

%! A lower-case letter.
:- pred is_lower(text).
is_lower(C) :- code_type(C, lower).

%! White space.
:- pred is_space(text).
is_space(C) :- code_type(C, space).

%! A punctuation mark.
:- pred is_punct(text).
is_punct(C) :- code_type(C, punct).

%! The code of a character in lower case.
:- pred to_lower(text, int).
to_lower(C, Lower) :- recased_(downcase_atom, C, Lower).

%! The code of a character in upper case.
:- pred to_upper(text, int).
to_upper(C, Upper) :- recased_(upcase_atom, C, Upper).

recased_(Change, C, Code) :- atom_codes(Old, [C]), call(Change, Old, New), char_code(New, Code).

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

%! The same as atom_concat/3.
:- pred concat(atomic, atomic, atomic).
concat(A, B, Both) :- atom_concat(A, B, Both).

%! The term itself, then each term inside it.
:- pred sub_term(any, any).
sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Sub, Arg).

%! A goal relates the arguments of two compounds, place by place.
:- pred mapargs(goal, any, any).
mapargs(Goal, Old, New) :-
    (   nonvar(Old) -> functor(Old, Name, Arity), functor(New, Name, Arity)
    ;   functor(New, Name, Arity), functor(Old, Name, Arity)
    ),
    map_args_(0, Arity, Goal, Old, New).

:- pred map_args_(int, int, goal, any, any).
map_args_(Arity, Arity, _, _, _) :- !.
map_args_(Done, Arity, Goal, Old, New) :-
    N is Done + 1, arg(N, Old, X), arg(N, New, Y),
    call(Goal, X, Y),
    map_args_(N, Arity, Goal, Old, New).

%! The first Name(Value) or Name=Value of a list of options.
:- pred option(any, list(any)).
option(Option, Options) :- given_(Option, Options, Value), arg(1, Option, Value).

%! The same, with a default for the value.
:- pred option(any, list(any), any).
option(Option, Options, Default) :-
    (   given_(Option, Options, Value) -> arg(1, Option, Value) ; arg(1, Option, Default) ).

:- pred given_(any, list(any), any).
given_(Option, Options, Value) :-
    functor(Option, Name, 1),
    Any =.. [Name, Value],
    (   one_of_(Options, Any) -> true ; one_of_(Options, Name = Value) -> true ).

%! The columns of a list of equally long rows. SWI-Prolog has it in library(clpfd).
:- pred transpose(list(list(A)), list(list(A))).
transpose([], []).
transpose([Row|Rows], Columns) :- must_be(list, Rows), columns_(Row, [Row|Rows], Columns).

columns_([], Rows, []) :- maplist(=([]), Rows).
columns_([_|Xs], Rows, [Column|Columns]) :- firsts_(Rows, Column, Rests), columns_(Xs, Rests, Columns).

firsts_([], [], []).
firsts_([[X|Xs]|Rows], [X|Column], [Xs|Rests]) :- firsts_(Rows, Column, Rests).

%! A part of a date/9, such as year, date or time.
:- pred date_time_value(atom, any, any).
date_time_value(Key, date(Y, M, D, H, Mn, S, Offset, _, _), Value) :-
    one_of_([year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset,
             date-date(Y, M, D), time-time(H, Mn, S)], Key-Value).

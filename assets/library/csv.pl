% Tables as comma-separated values.

%! The rows of a file, each as `row(Field, ...)`.
:- pred csv_read_file(text, list(any)).
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

%! The same, with `separator`, `functor`, `arity`, `convert`, `strip`, `case`, `match_arity` and `skip_header`.
:- pred csv_read_file(text, list(any), list(any)).
csv_read_file(File, Rows, Options) :-
    csv_defaults_(File, Options, All),
    with_file_(File, Options, In, csv_read_stream(In, Rows, All)).

%! Each row of a file in turn; `line(N)` gives its number.
:- pred csv_read_file_row(text, any, list(any)).
csv_read_file_row(File, Row, Options) :-
    csv_read_file(File, Rows, [match_arity(false)|Options]),
    option_or_(Options, line(Line), _),
    nth1(Line, Rows, Row).

:- pred csv_defaults_(text, list(any), list(any)).
csv_defaults_(File, Options, All) :-
    (   file_name_extension(_, tsv, File) -> join_(Options, [separator(9)], All) ; All = Options ).

%! The rows that a stream has left.
:- pred csv_read_stream(atom, list(any), list(any)).
csv_read_stream(In, Rows, Options) :-
    csv_read_row(In, First, Options),
    (   one_of_(Options, skip_header(Mark)), compound(First), arg(1, First, Field),
        sub_atom(Field, 0, _, _, Mark)
    ->  csv_read_stream(In, Rows, Options)
    ;   option_or_(Options, arity(Arity), _),
        csv_rows_(First, In, Options, Arity, Found),
        same_(Rows, Found)
    ).

:- pred csv_rows_(any, atom, list(any), int, list(any)).
csv_rows_(Row, _, _, _, []) :- Row == end_of_file, !.
csv_rows_(Row, In, Options, Arity, [Row|Rows]) :-
    functor(Row, _, Count),
    (   ( Count = Arity ; one_of_(Options, match_arity(false)) ) -> true
    ;   throw(error(domain_error(row_arity(Arity), Count), _))
    ),
    csv_read_row(In, Next, Options),
    csv_rows_(Next, In, Options, Arity, Rows).

%! The options as csv_read_row/3 takes them.
:- pred csv_options(any, list(any)).
csv_options(Options, Options).

%! The next row of a stream, or `end_of_file`.
:- pred csv_read_row(atom, any, list(any)).
csv_read_row(In, Row, _) :- at_end_of_stream(In), !, same_(Row, end_of_file).
csv_read_row(In, Row, Options) :-
    option_or_(Options, separator(Separator), 0',),
    option_or_(Options, functor(Name), row),
    option_or_(Options, strip(Strip), false),
    option_or_(Options, convert(Convert), true),
    option_or_(Options, case(Case), preserve),
    (   Strip == true -> Pad = " \t" ; Pad = "" ),
    csv_fields_(In, [Separator, 10, 13], Pad, Convert-Case, Fields),
    Row =.. [Name|Fields].

:- pred csv_fields_(atom, list(int), string, any, list(any)).
csv_fields_(In, Ends, Pad, Form, [Field|Fields]) :-
    (   csv_opens_quote_(In, Pad)
    ->  csv_quoted_(In, Text), read_string(In, Ends, "", End, _)
    ;   read_string(In, Ends, Pad, End, Text)
    ),
    csv_value_(Form, Text, Field),
    (   Ends = [End|_] -> csv_fields_(In, Ends, Pad, Form, Fields)
    ;   End = 13, peek_code(In, 10) -> get_code(In, _), Fields = []
    ;   Fields = []
    ).

:- pred csv_opens_quote_(atom, string).
csv_opens_quote_(In, Pad) :-
    peek_char(In, Char),
    (   Char == '"' -> get_char(In, _)
    ;   Char == ' ', Pad \== "", get_char(In, _), csv_opens_quote_(In, Pad)
    ).

% The rest of a field in quotes, in which a quote is written twice.
:- pred csv_quoted_(atom, string).
csv_quoted_(In, Text) :-
    read_string(In, "\"", "", End, Part),
    End >= 0,
    (   peek_char(In, '"')
    ->  get_char(In, _), csv_quoted_(In, Rest), format(string(Text), '~w"~w', [Part, Rest])
    ;   Text = Part
    ).

:- pred csv_value_(any, string, any).
csv_value_(Convert-Case, Text, Value) :-
    (   Case == down -> downcase_atom(Text, Atom)
    ;   Case == up -> upcase_atom(Text, Atom)
    ;   atom_string(Atom, Text)
    ),
    (   Convert == true, atom_number(Atom, Number) -> same_(Value, Number) ; same_(Value, Atom) ).

%! Writes rows to a file, in memory.
:- pred csv_write_file(text, list(any)).
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

%! The same, with `separator`.
:- pred csv_write_file(text, list(any), list(any)).
csv_write_file(File, Rows, Options) :-
    csv_defaults_(File, Options, All),
    setup_call_cleanup(open(File, write, Out, Options), csv_write_stream(Out, Rows, All), close(Out)).

%! Writes rows to a stream.
:- pred csv_write_stream(atom, list(any), list(any)).
csv_write_stream(Out, Rows, Options) :-
    option_or_(Options, separator(Code), 0',),
    char_code(Separator, Code),
    forall(one_of_(Rows, Row),
           (   Row =.. [_|Fields],
               findall(Text, ( one_of_(Fields, Field), csv_text_(Field, Separator, Text) ), Texts),
               atomic_list_concat(Texts, Separator, Line),
               format(Out, '~w\r\n', [Line])
           )).

:- pred csv_text_(any, atom, atom).
csv_text_(Field, Separator, Text) :-
    format(atom(Plain), '~w', [Field]),
    (   one_of_([Separator, '"', '\n', '\r'], Mark), sub_atom(Plain, _, _, _, Mark)
    ->  atomic_list_concat(Parts, '"', Plain),
        atomic_list_concat(Parts, '""', Doubled),
        format(atom(Text), '"~w"', [Doubled])
    ;   Text = Plain
    ).

%! The grammar rule for a whole table, which reads it or writes it.
:- pred csv(list(any), list(any), list(any)).
csv(Rows, Codes, Rest) :- csv(Rows, [], Codes, Rest).

%! The same, with options.
:- pred csv(list(any), list(any), list(any), list(any)).
csv(Rows, Options, Codes, Rest) :-
    (   ground(Rows)
    ->  with_output_to(codes(Codes, Rest), csv_write_stream(current_output, Rows, Options))
    ;   setup_call_cleanup(open_string(Codes, In), once(csv_read_stream(In, Rows, Options)), close(In)),
        Rest = []
    ).

% JSON, as terms (json([Key=Value]), atoms and @(null)) or as dicts (with strings and null).

%! Reads a JSON value as a term.
:- pred json_read(atom, any).
json_read(In, Term) :- json_read(In, Term, []).

%! The same, with the options `null`, `true`, `false`, `value_string_as` and `end_of_file`.
:- pred json_read(atom, any, any).
json_read(In, Term, Options) :- json_next_(terms, In, Options, Found), same_(Term, Found).

%! Reads a JSON value, with dicts for its objects.
:- pred json_read_dict(atom, any).
json_read_dict(In, Dict) :- json_read_dict(In, Dict, []).

%! The same, with the options of `json_read/3`, and `tag` and `default_tag`.
:- pred json_read_dict(atom, any, any).
json_read_dict(In, Dict, Options) :-
    json_next_(dicts, In, Options, Term),
    option(tag(Key), Options, ''),
    option(default_tag(Default), Options, _),
    with_dicts_(Key-Default, Term, Found),
    same_(Dict, Found).

:- pred json_values_(atom, any, any).
json_values_(Style, Options, values(Null, True, False, Strings)) :-
    (   Style == terms -> same_(Defaults, [@(null), @(true), @(false), atom])
    ;   same_(Defaults, [null, true, false, string])
    ),
    same_(Defaults, [N, T, F, S]),
    option(null(Null), Options, N),
    option(true(True), Options, T),
    option(false(False), Options, F),
    option(value_string_as(Strings), Options, S),
    must_be(oneof([atom, string]), Strings).

:- pred json_next_(atom, atom, any, any).
json_next_(Style, In, Options, Term) :-
    json_values_(Style, Options, Values),
    (   json_value_(In, Values, Term) -> true
    ;   option(end_of_file(Term), Options), Term \== error -> true
    ;   syntax_error(json(unexpected_end_of_file))
    ).

:- pred with_dicts_(any, any, any).
with_dicts_(Tags, Term, Value) :-
    (   same_(Term, json(Pairs))
    ->  same_(Tags, Key-Default),
        (   join_(Before, [Key = Name|After], Pairs), ( atom(Name) ; string(Name) )
        ->  atom_string(Tag, Name), join_(Before, After, Fields)
        ;   copy_term(Default, Tag), same_(Fields, Pairs)
        ),
        convlist(field_with_dicts_(Tags), Fields, Entries),
        dict_create(Value, Tag, Entries)
    ;   same_(Term, [_|_]) -> convlist(with_dicts_(Tags), Term, Value)
    ;   same_(Value, Term)
    ).

:- pred field_with_dicts_(any, any, any).
field_with_dicts_(Tags, Key = Term, Key = Value) :- with_dicts_(Tags, Term, Value).

%! Reads a text as a term if it is bound, and otherwise writes the term, `as` an atom by default.
:- pred atom_json_term(any, any, any).
atom_json_term(Text, Term, Options) :- json_text_(json_read, json_write, Text, Term, Options).

%! The same, with dicts.
:- pred atom_json_dict(any, any, any).
atom_json_dict(Text, Dict, Options) :-
    json_text_(json_read_dict, json_write_dict, Text, Dict, Options).

:- pred json_text_(goal, goal, any, any, any).
json_text_(Read, Write, Text, Term, Options) :-
    (   ground(Text)
    ->  setup_call_cleanup(open_string(Text, In), call(Read, In, Term, Options), close(In))
    ;   option(as(Form), Options, atom),
        must_be(oneof([atom, string, codes, chars]), Form),
        Sink =.. [Form, Text],
        with_output_to(Sink, call(Write, current_output, Term, Options))
    ).

%! A term is in the form that `json_read/2` gives.
:- pred is_json_term(any).
is_json_term(Term) :- is_json_term(Term, []).

%! The same, with the options `null`, `true` and `false`.
:- pred is_json_term(any, any).
is_json_term(Term, Options) :-
    nonvar(Term),
    (   same_(Term, json(Pairs))
    ->  is_list(Pairs),
        forall(one_of_(Pairs, Pair),
               ( nonvar(Pair), same_(Pair, Key = Value), atom(Key), is_json_term(Value, Options) ))
    ;   is_list(Term) -> forall(one_of_(Term, Item), is_json_term(Item, Options))
    ;   atomic(Term) -> true
    ;   json_values_(terms, Options, Values), json_constant_(Values, Term, _)
    ).

:- pred json_constant_(any, any, string).
json_constant_(values(Null, True, False, _), Term, Name) :-
    (   Term == True -> Name = "true" ; Term == False -> Name = "false" ; Term == Null, Name = "null" ).

%! Writes a term as JSON.
:- pred json_write(atom, any).
json_write(Out, Term) :- json_write(Out, Term, []).

%! The same, with the options `width`, `indent`, `step`, `tab`, `null`, `true`, `false` and `serialize_unknown`.
:- pred json_write(atom, any, any).
json_write(Out, Term, Options) :- json_output_(terms, Out, Term, Options).

%! Writes a dict as JSON.
:- pred json_write_dict(atom, any).
json_write_dict(Out, Dict) :- json_write_dict(Out, Dict, []).

%! The same, with the options of `json_write/3`, and `tag`.
:- pred json_write_dict(atom, any, any).
json_write_dict(Out, Dict, Options) :- json_output_(dicts, Out, Dict, Options).

:- pred json_output_(atom, atom, any, any).
json_output_(Style, Out, Term, Options) :-
    (   current_module(json),
        ( current_predicate(json:json_write_hook/4) ; current_predicate(json:json_dict_pairs/2) )
    ->  '$unsupported'('the hooks of library(http/json) are unsupported: tsld does not call them')
    ;   true
    ),
    json_values_(Style, Options, Values),
    json_box_(Values-Options, Term, Box),
    option(indent(Indent), Options, 0),
    option(width(Width), Options, 72),
    option(step(Step), Options, 2),
    option(tab(Tab), Options, 8),
    write_box_(Box, Indent, Width, page(Out, Step, Tab)).

% A value is first measured, as box(Width, Contents). The contents are a string, or
% items(Open, Close, Items) with a Label-Box for each item. The width is SWI-Prolog's estimate for
% one line, which leaves escapes out.
:- pred json_box_(any, any, any).
json_box_(How, Term, Box) :-
    must_be(nonvar, Term),
    same_(How, Values-Options),
    (   json_fields_(Term, Options, Fields) -> items_box_(field_box_(How), Fields, '{', '}', Box)
    ;   is_list(Term) -> items_box_(element_box_(How), Term, '[', ']', Box)
    ;   json_literal_(Values, Term, String) -> string_length(String, Width), same_(Box, box(Width, String))
    ;   json_string_(Term, Options, Text),
        string_length(Text, Length),
        Width is Length + 2,
        json_quoted_(Text, String),
        same_(Box, box(Width, String))
    ).

:- pred json_fields_(any, any, any).
json_fields_(json(Fields), _, Fields) :- !, must_be(list, Fields).
json_fields_(Dict, Options, Fields) :-
    is_dict(Dict),
    dict_pairs(Dict, Tag, Pairs),
    (   nonvar(Tag), option(tag(Key), Options), Key \== '' -> same_(Fields, [Key-Tag|Pairs])
    ;   same_(Fields, Pairs)
    ).

:- pred json_literal_(any, any, string).
json_literal_(Values, Term, String) :-
    (   integer(Term) -> number_string(Term, String)
    ;   number(Term) -> Float is float(Term), number_string(Float, String)
    ;   json_constant_(Values, Term, String)
    ).

:- pred json_string_(any, any, any).
json_string_(Term, Options, Text) :-
    (   ( atom(Term) ; string(Term) ) -> same_(Text, Term)
    ;   same_(Term, #(Inner)) -> json_string_(Inner, [serialize_unknown(true)], Text)
    ;   option(serialize_unknown(true), Options) -> term_string(Term, Text)
    ;   type_error(json_term, Term)
    ).

:- pred items_box_(goal, list(any), atom, atom, any).
items_box_(Measure, Terms, Open, Close, box(Width, items(Open, Close, Items))) :-
    measured_(Terms, Measure, Items, 0, Sum),
    Width is max(2, Sum).

:- pred measured_(list(any), goal, list(any), int, int).
measured_([], _, [], Sum, Sum).
measured_([Term|Terms], Measure, [Item|Items], Before, Sum) :-
    call(Measure, Term, Item, Width),
    After is Before + Width + 2,
    measured_(Terms, Measure, Items, After, Sum).

:- pred element_box_(any, any, any, int).
element_box_(How, Term, ""-Box, Width) :- json_box_(How, Term, Box), arg(1, Box, Width).

:- pred field_box_(any, any, any, int).
field_box_(How, Field, Label-Box, Width) :-
    must_be(nonvar, Field),
    (   ( same_(Field, Key = Value) ; same_(Field, Key-Value) ; Field =.. [Key, Value] ) -> true
    ;   type_error(pair, Field)
    ),
    json_quoted_(Key, Quoted),
    string_concat(Quoted, ":", Label),
    element_box_(How, Value, _-Box, Inner),
    string_length(Key, Length),
    Width is Length + 4 + Inner.

% A Limit of 0 puts everything on one line.
:- pred write_box_(any, int, int, any).
write_box_(box(Width, Contents), Indent, Limit, Page) :-
    same_(Page, page(Out, Step, _)),
    (   same_(Contents, items(Open, Close, Items))
    ->  line_position(Out, Column),
        (   ( Column =:= 0 ; Column =:= Indent ) -> true ; put_char(Out, ' ') ),
        write(Out, Open),
        (   ( Limit =:= 0 ; Indent + Width =< Limit ) -> write_row_(Items, Open, Indent, Page)
        ;   Deeper is Indent + Step,
            write_column_(Items, Deeper, Limit, Page),
            start_line_(Indent, Page)
        ),
        write(Out, Close)
    ;   write(Out, Contents)
    ).

:- pred write_row_(list(any), atom, int, any).
write_row_([], _, _, _).
write_row_([Label-Box|Items], Open, Indent, Page) :-
    arg(1, Page, Out),
    write(Out, Label),
    write_box_(Box, Indent, 0, Page),
    (   Items == [] -> true ; write(Out, ',') ),
    (   Open == '[' -> write(Out, ' ') ; true ),
    write_row_(Items, Open, Indent, Page).

:- pred write_column_(list(any), int, int, any).
write_column_([], _, _, _).
write_column_([Label-Box|Items], Indent, Limit, Page) :-
    arg(1, Page, Out),
    start_line_(Indent, Page),
    write(Out, Label),
    write_box_(Box, Indent, Limit, Page),
    (   Items == [] -> true ; write(Out, ',') ),
    write_column_(Items, Indent, Limit, Page).

:- pred start_line_(int, any).
start_line_(Indent, page(Out, _, Tab)) :-
    (   Tab > 1 -> divmod(Indent, Tab, Tabs, Spaces) ; Tabs = 0, Spaces = Indent ),
    format(Out, '~N~*c~*c', [Tabs, 0'\t, Spaces, 0'\s]).

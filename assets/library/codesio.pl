% Reading from and writing to lists of codes.

%! Formats into codes.
:- pred format_to_codes(text, any, list(int)).
format_to_codes(Format, Args, Codes) :- format(codes(Codes), Format, Args).

%! The codes that a goal prints.
:- pred with_output_to_codes(goal, list(int)).
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).

%! The codes of a term as write/1 prints it.
:- pred write_to_codes(any, list(int)).
write_to_codes(Term, Codes) :- format(codes(Codes), '~w', [Term]).

%! The codes of a term as write_term/2 prints it.
:- pred write_term_to_codes(any, list(int), list(any)).
write_term_to_codes(Term, Codes, Options) :- format(codes(Codes), '~W', [Term, Options]).

%! The term that codes spell.
:- pred read_from_codes(text, any).
read_from_codes(Codes, Term) :- string_codes(String, Codes), term_string(Term, String).

%! The same as format_to_codes/3.
:- pred format_to_chars(text, any, list(int)).
format_to_chars(Format, Args, Codes) :- format_to_codes(Format, Args, Codes).

%! The same as with_output_to_codes/2.
:- pred with_output_to_chars(goal, list(int)).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).

%! The same as write_to_codes/2.
:- pred write_to_chars(any, list(int)).
write_to_chars(Term, Codes) :- write_to_codes(Term, Codes).

%! The same as write_to_codes/2.
:- pred atom_to_chars(atom, list(int)).
atom_to_chars(Atom, Codes) :- write_to_codes(Atom, Codes).

%! The same as write_to_codes/2.
:- pred number_to_chars(number, list(int)).
number_to_chars(Number, Codes) :- write_to_codes(Number, Codes).

%! The same as read_from_codes/2.
:- pred read_from_chars(text, any).
read_from_chars(Codes, Term) :- read_from_codes(Codes, Term).

%! Formats into codes, before a tail.
:- pred format_to_codes(text, any, list(int), list(int)).
format_to_codes(Format, Args, Codes, Tail) :- format(codes(Codes, Tail), Format, Args).

%! The codes that a goal prints, before a tail.
:- pred with_output_to_codes(goal, list(int), list(int)).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).

%! The same, with the stream that the goal prints to.
:- pred with_output_to_codes(goal, atom, list(int), list(int)).
with_output_to_codes(Goal, Out, Codes, Tail) :-
    with_output_to(codes(Codes, Tail), ( current_output(Out), Goal )).

%! The codes of a term as write/1 prints it, before a tail.
:- pred write_to_codes(any, list(int), list(int)).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Term]).

%! The codes of a term as write_term/2 prints it, before a tail.
:- pred write_term_to_codes(any, list(int), list(int), list(any)).
write_term_to_codes(Term, Codes, Tail, Options) :- format(codes(Codes, Tail), '~W', [Term, Options]).

%! The term that codes spell, with the options of read_term/2.
:- pred read_term_from_codes(text, any, list(any)).
read_term_from_codes(Codes, Term, Options) :-
    string_codes(String, Codes),
    term_string(Term, String, Options).

%! A stream that reads codes.
:- pred open_codes_stream(text, atom).
open_codes_stream(Codes, In) :- open_string(Codes, In).

%! The same as format_to_codes/4.
:- pred format_to_chars(text, any, list(int), list(int)).
format_to_chars(Format, Args, Codes, Tail) :- format_to_codes(Format, Args, Codes, Tail).

%! The same as with_output_to_codes/3.
:- pred with_output_to_chars(goal, list(int), list(int)).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).

%! The same as with_output_to_codes/4.
:- pred with_output_to_chars(goal, atom, list(int), list(int)).
with_output_to_chars(Goal, Out, Codes, Tail) :- with_output_to_codes(Goal, Out, Codes, Tail).

%! The same as write_to_codes/3.
:- pred write_to_chars(any, list(int), list(int)).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).

%! The same as write_to_codes/3.
:- pred atom_to_chars(atom, list(int), list(int)).
atom_to_chars(Atom, Codes, Tail) :- write_to_codes(Atom, Codes, Tail).

%! The same as write_to_codes/3.
:- pred number_to_chars(number, list(int), list(int)).
number_to_chars(Number, Codes, Tail) :- write_to_codes(Number, Codes, Tail).

%! The same as read_term_from_codes/3.
:- pred read_term_from_chars(text, any, list(any)).
read_term_from_chars(Chars, Term, Options) :- read_term_from_codes(Chars, Term, Options).

%! The same as open_codes_stream/2.
:- pred open_chars_stream(text, atom).
open_chars_stream(Chars, In) :- open_string(Chars, In).

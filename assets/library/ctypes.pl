% Classes of characters.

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

%! An ASCII character.
:- pred is_ascii(text).
is_ascii(C) :- code_type(C, ascii).

%! A control character.
:- pred is_cntrl(text).
is_cntrl(C) :- code_type(C, cntrl).

%! A letter, a digit or an underscore.
:- pred is_csym(text).
is_csym(C) :- code_type(C, csym).

%! A letter or an underscore.
:- pred is_csymf(text).
is_csymf(C) :- code_type(C, csymf).

%! A visible character.
:- pred is_graph(text).
is_graph(C) :- code_type(C, graph).

%! A visible character or a space.
:- pred is_print(text).
is_print(C) :- code_type(C, print).

%! A space or a tab.
:- pred is_white(text).
is_white(C) :- code_type(C, white).

%! A mark that ends a sentence.
:- pred is_period(text).
is_period(C) :- code_type(C, period).

%! A quotation mark.
:- pred is_quote(text).
is_quote(C) :- code_type(C, quote).

%! A line feed or a carriage return.
:- pred is_endline(text).
is_endline(C) :- code_type(C, end_of_line).

%! A line feed.
:- pred is_newline(text).
is_newline(C) :- code_type(C, newline).

%! The code of a form feed.
:- pred is_newpage(int).
is_newpage(12).

%! The code that marks the end of a file.
:- pred is_endfile(int).
is_endfile(-1).

%! The codes of an opening bracket and of its closing one.
:- pred is_paren(int, int).
is_paren(Open, Close) :- member(Open-Close, [0'(-0'), 0'[-0'], 0'{-0'}]).

%! The code of a digit in a base, and its weight.
:- pred is_digit(int, int, int).
is_digit(Code, Base, Weight) :-
    (   nonvar(Code) -> to_lower(Code, Lower) ; Lower = Code ),
    nth0(Weight, `0123456789abcdefghijklmnopqrstuvwxyz`, Lower),
    Weight < Base.

%! The codes of a letter in upper and in lower case.
:- pred upper_lower(int, int).
upper_lower(Upper, Lower) :- nonvar(Lower), !, is_lower(Lower), to_upper(Lower, Upper).
upper_lower(Upper, Lower) :- is_upper(Upper), to_lower(Upper, Lower).

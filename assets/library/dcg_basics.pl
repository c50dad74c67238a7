% Grammar rules for text as a list of codes.

%! Any sequence, shortest first.
:- pred string(list(A), list(A), list(A)).
string([]) --> [].
string([C|Cs]) --> [C], string(Cs).

%! The longest sequence with none of the given codes.
:- pred string_without(any, list(A), list(A), list(A)).
string_without(Ends, Cs) --> { string(Ends) }, !, { string_codes(Ends, Codes) }, until_(Codes, Cs).
string_without(Ends, Cs) --> until_(Ends, Cs).

until_(Ends, [C|Cs]) --> [C], { \+ memberchk(C, Ends) }, !, until_(Ends, Cs).
until_(_, []) --> [].

%! The end of the input.
:- pred eos(list(A), list(A)).
eos([], []).

%! The end of a line or of the input.
:- pred eol(list(int), list(int)).
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

%! All the rest of the input.
:- pred remainder(list(A), list(A), list(A)).
remainder(Rest, Rest, []).

%! One white-space character, line ends included.
:- pred blank(list(A), list(A)).
blank --> [C], { nonvar(C), code_type(C, space) }.

%! All white space, line ends included.
:- pred blanks(list(A), list(A)).
blanks --> ( blank -> blanks ; [] ).

%! White space up to the end of the line or of the input.
:- pred blanks_to_nl(list(int), list(int)).
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

%! One space or tab.
:- pred white(list(A), list(A)).
white --> [C], { nonvar(C), code_type(C, white) }.

%! All spaces and tabs.
:- pred whites(list(A), list(A)).
whites --> ( white -> whites ; [] ).

%! One visible character.
:- pred nonblank(A, list(A), list(A)).
nonblank(C) --> [C], { code_type(C, graph) }.

%! All visible characters.
:- pred nonblanks(list(A), list(A), list(A)).
nonblanks(Cs) --> span_(graph, Cs).

span_(Type, [C|Cs]) --> [C], { code_type(C, Type) }, !, span_(Type, Cs).
span_(_, []) --> [].

%! A letter, given in lower case.
:- pred alpha_to_lower(int, list(int), list(int)).
alpha_to_lower(Lower) --> [C],
    {   var(C) -> C = Lower
    ;   code_type(C, alpha), ( code_type(C, upper(L)) -> Lower = L ; Lower = C )
    }.

%! One digit.
:- pred digit(A, list(A), list(A)).
digit(C) --> [C], { code_type(C, digit) }.

%! All digits.
:- pred digits(list(A), list(A), list(A)).
digits(Cs) --> span_(digit, Cs).

%! An integer, with or without a sign.
:- pred integer(int, list(int), list(int)).
integer(N) --> { nonvar(N) }, !, { must_be(integer, N) }, atom(N).
integer(N) --> signed_(Codes), { number_codes(N, Codes) }.

%! An integer or a float.
:- pred number(number, list(int), list(int)).
number(N) --> { nonvar(N) }, !, { must_be(number, N) }, atom(N).
number(N) -->
    signed_(Whole),
    (   ".", digit(D) -> digits(Ds), { Fraction = [0'., D|Ds] } ; { Fraction = [] } ),
    (   ( "e" ; "E" ) -> signed_(Es), { Exponent = [0'e|Es] } ; { Exponent = [] } ),
    { append([Whole, Fraction, Exponent], Codes), number_codes(N, Codes) }.

%! A number with a fraction or an exponent.
:- pred float(float, list(int), list(int)).
float(F) --> { nonvar(F) }, !, { must_be(float, F) }, atom(F).
float(F) --> number(N), { float(N), F = N }.

signed_([0'-, D|Ds]) --> "-", !, digits([D|Ds]).
signed_([D|Ds]) --> ( "+" -> [] ; [] ), digits([D|Ds]).

%! The value of one hexadecimal digit.
:- pred xdigit(int, list(A), list(A)).
xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.

%! The values of all hexadecimal digits.
:- pred xdigits(list(int), list(A), list(A)).
xdigits([W|Ws]) --> xdigit(W), !, xdigits(Ws).
xdigits([]) --> [].

%! A hexadecimal integer.
:- pred xinteger(int, list(int), list(int)).
xinteger(N) --> { integer(N) }, !, { format(atom(Text), '~16r', [N]) }, atom(Text).
xinteger(N) -->
    (   "-" -> { Sign = -1 } ; "+" -> { Sign = 1 } ; { Sign = 1 } ),
    xdigits([W|Ws]),
    { foldl(hex_, Ws, W, Size), N is Sign * Size }.

hex_(Weight, SoFar, Next) :- Next is SoFar * 16 + Weight.

%! The name of a Prolog variable, as an atom.
:- pred prolog_var_name(atom, list(int), list(int)).
prolog_var_name(Name) -->
    [C], { code_type(C, prolog_var_start) },
    span_(prolog_identifier_continue, Cs),
    { atom_codes(Name, [C|Cs]) }.

%! The text of a term that is already known.
:- pred atom(any, list(int), list(int)).
atom(Term, Text, Rest) :-
    must_be(nonvar, Term),
    format(codes(Codes), '~w', [Term]),
    append(Codes, Rest, Text).

%! A letter, a digit or an underscore.
:- pred csym(A, list(A), list(A)).
csym(Code) --> [Code], { nonvar(Code), code_type(Code, csym) }.

% Lines of input as words.

%! Reads a line as a list of words, numbers and punctuation characters.
:- pred readln(list(any)).
readln(Words) :- readln(Words, _).

%! The same, with the code that ended the line, or `end_of_file`.
:- pred readln(list(any), any).
readln(Words, End) :- readln(Words, End, [10], `_0123456789`, uppercase).

%! The same, given the codes that end a line, further codes that belong in words, and `lowercase` to convert them.
:- pred readln(list(any), any, any, any, any).
readln(Words, End, Stops, Letters, Case) :-
    (   var(Stops) -> Until = [10] ; same_(Until, Stops) ),
    (   var(Letters) -> Extra = `_0123456789` ; text_to_string(Letters, Text), string_codes(Text, Extra) ),
    current_input(In),
    read_string(In, Until, "", Stop, Line),
    (   Case == lowercase -> string_lower(Line, Cased) ; Cased = Line ),
    (   Stop < 0 -> same_(End, end_of_file) ; same_(End, Stop) ),
    string_codes(Cased, Codes),
    (   Stop > 32 -> join_(Codes, [Stop], All) ; All = Codes ),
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
            join_([Code|Whole], [0'., Next|Fraction], Digits)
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

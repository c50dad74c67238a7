% UTF-8 as a grammar.

%! The bytes that encode a list of codes.
:- pred utf8_codes(list(int), list(int), list(int)).
utf8_codes([Code|Codes]) --> utf8_code_(Code), !, utf8_codes(Codes).
utf8_codes([]) --> [].

:- pred utf8_code_(int, list(int), list(int)).
utf8_code_(Code, Bytes, Rest) :-
    (   nonvar(Code)
    ->  string_codes(Text, [Code]), string_bytes(Text, Own, utf8), append(Own, Rest, Bytes)
    ;   Bytes = [First|_],
        (   First < 0x80 -> Length = 1 ; First >= 0xc0, Length is 8 - msb(0x1ff - 2 * First) ),
        length(Own, Length),
        append(Own, Rest, Bytes),
        string_bytes(Text, Own, utf8),
        string_codes(Text, [Code])
    ).

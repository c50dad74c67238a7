% Base64, as RFC 4648 defines it.

%! A Latin-1 text and its Base64 encoding, as atoms.
:- pred base64(text, text).
base64(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), encoding(iso_latin_1)]).

%! The same, in UTF-8 and with the alphabet for URLs.
:- pred base64url(text, text).
base64url(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), charset(url)]).

%! The same, with the options `as`, `charset`, `encoding` and `padding`. By default, strings and UTF-8.
:- pred base64_encoded(text, text, list(any)).
base64_encoded(Plain, Encoded, Options) :-
    option(encoding(Encoding), Options, utf8),
    (   nonvar(Plain)
    ->  atom_string(Plain, Text),
        string_bytes(Text, Bytes, Encoding),
        base64_encoded(Bytes, Options, Codes, []),
        string_codes(String, Codes),
        same_(Result, Encoded)
    ;   string_codes(Encoded, Codes),
        base64_encoded(Bytes, Options, Codes, []),
        string_bytes(String, Bytes, Encoding),
        same_(Result, Plain)
    ),
    (   option(as(atom), Options) -> atom_string(Atom, String), same_(Result, Atom)
    ;   same_(Result, String)
    ).

%! The Base64 encoding of bytes, as a grammar rule.
:- pred base64(list(int), list(int), list(int)).
base64(Bytes) --> base64_encoded(Bytes, []).

%! The same, with the alphabet for URLs.
:- pred base64url(list(int), list(int), list(int)).
base64url(Bytes) --> base64_encoded(Bytes, [charset(url)]).

%! The same, with the options `charset` and `padding`.
:- pred base64_encoded(list(int), list(any), list(int), list(int)).
base64_encoded(Bytes, Options, Codes, Rest) :-
    option(charset(Charset), Options, classic),
    must_be(oneof([classic, url]), Charset),
    (   Charset == url -> Last = "-_" ; Last = "+/" ),
    string_concat("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", Last, Alphabet),
    option(padding(Pads), Options, true),
    (   nonvar(Bytes)
    ->  regrouped_(Bytes, 8, 6, 0, 0, Values),
        maplist(base64_digit_(Alphabet), Values, Digits),
        base64_padding_(Pads, Digits, Padding),
        append([Digits, Padding, Rest], Codes)
    ;   string_without(`=`, Digits, Codes, After),
        base64_padding_(Pads, Digits, Padding),
        append(Padding, Rest, After),
        maplist(base64_digit_(Alphabet), Values, Digits),
        regrouped_(Values, 6, 8, 0, 0, Bytes)
    ).

:- pred base64_padding_(atom, list(int), list(int)).
base64_padding_(Pads, Digits, Padding) :-
    length(Digits, Count),
    nth0(Missing, [[], `=`, `==`], Signs),
    (Count + Missing) mod 4 =:= 0,
    !,
    (   Pads == true -> Padding = Signs ; Padding = [] ).

:- pred base64_digit_(string, int, int).
base64_digit_(Alphabet, Value, Code) :-
    (   nonvar(Value) -> Index is Value + 1, string_code(Index, Alphabet, Code)
    ;   string_code(Index, Alphabet, Code) -> Value is Index - 1
    ;   syntax_error(base64_char(_, Code))
    ).

% Numbers of From bits as numbers of To bits. Held has the Count bits that are not given out yet.
:- pred regrouped_(list(int), int, int, int, int, list(int)).
regrouped_(Numbers, From, To, Held, Count, Result) :-
    (   Count >= To
    ->  Left is Count - To,
        Value is Held >> Left,
        Kept is Held - (Value << Left),
        Result = [Value|More],
        regrouped_(Numbers, From, To, Kept, Left, More)
    ;   Numbers = [Number|Later]
    ->  Longer is Held << From + Number,
        Total is Count + From,
        regrouped_(Later, From, To, Longer, Total, Result)
    ;   Count > 0, From > To -> Value is Held << (To - Count), Result = [Value]
    ;   Result = []
    ).

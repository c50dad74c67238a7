% Regular expressions. A pattern is a text, Text/Flags, or what re_compile/3 gives.

%! A pattern matches somewhere in a text.
:- pred re_match(any, text).
re_match(Regex, Text) :- re_match(Regex, Text, []).

%! The same, with options such as `caseless(true)` and `start(Offset)`.
:- pred re_match(any, text, list(any)).
re_match(Regex, Text, Options) :-
    regex_parts_(Regex, Options, Pattern, All),
    regex_search_(Pattern, All, Text, any, [_, _|_]).

%! A dict with the groups of the first match, by name or else by number.
:- pred re_matchsub(any, text, any).
re_matchsub(Regex, Text, Match) :- re_matchsub(Regex, Text, Match, []).

%! The same, with options such as `capture_type(atom)`.
:- pred re_matchsub(any, text, any, list(any)).
re_matchsub(Regex, Text, Match, Options) :-
    regex_parts_(Regex, Options, Pattern, All),
    regex_search_(Pattern, All, Text, first, [_, Groups|_]),
    match_dict_(Groups, All, Match).

%! Folds a goal over the dict of each match.
:- pred re_foldl(goal, any, text, any, any, list(any)).
re_foldl(Goal, Regex, Text, Start, End, Options) :-
    regex_parts_(Regex, Options, Pattern, All),
    regex_search_(Pattern, All, Text, all, [_|Parts]),
    fold_matches_(Parts, All, Goal, Start, Last),
    same_(Last, End).

:- pred fold_matches_(list(any), list(any), goal, any, any).
fold_matches_([], _, _, State, State).
fold_matches_([Groups, _|Parts], Options, Goal, Before, End) :-
    match_dict_(Groups, Options, Match),
    once(call(Goal, Match, Before, After)),
    fold_matches_(Parts, Options, Goal, After, End).

%! A text in pieces, which alternate between what the pattern does not match and what it does.
:- pred re_split(any, text, list(any)).
re_split(Regex, Text, Pieces) :- re_split(Regex, Text, Pieces, []).

%! The same, with options.
:- pred re_split(any, text, list(any), list(any)).
re_split(Regex, Text, Pieces, Options) :-
    own_flags_(Regex, [a, s, n], Options, Plain, Flags),
    regex_parts_(Plain, Options, Pattern, All),
    regex_search_(Pattern, All, Text, all, Parts),
    convlist(piece_(Flags), Parts, Found),
    same_(Found, Pieces).

:- pred piece_(list(atom), any, any).
piece_(Flags, Part, Piece) :-
    (   same_(Part, [group(_, _, String)|_]) -> true ; same_(Part, String) ),
    (   memberchk(n, Flags), number_string(Number, String) -> same_(Piece, Number)
    ;   ( memberchk(n, Flags) ; memberchk(a, Flags) ) -> atom_string(Piece, String)
    ;   same_(Piece, String)
    ).

%! Replaces the first match, or each with the flag `g`. In the replacement, `$1` and `$name` stand for groups.
:- pred re_replace(any, text, text, text).
re_replace(Regex, With, Text, Result) :- re_replace(Regex, With, Text, Result, []).

%! The same, with options.
:- pred re_replace(any, text, text, text, list(any)).
re_replace(Regex, With, Text, Result, Options) :-
    own_flags_(Regex, [g, a, s], Options, Plain, Flags),
    (   memberchk(g, Flags) -> Which = all ; Which = first ),
    regex_parts_(Plain, Options, Pattern, All),
    regex_search_(Pattern, [start(0)|All], Text, Which, [Before|Parts]),
    string_chars(With, Chars),
    replacement_(Chars, Template),
    replaced_(Parts, Template, Pieces),
    with_output_to(string(String), forall(one_of_([Before|Pieces], Piece), write(Piece))),
    (   memberchk(a, Flags) -> atom_string(Atom, String), same_(Result, Atom)
    ;   same_(Result, String)
    ).

% The characters of a replacement, with key(Key) for each reference to a group.
:- pred replacement_(list(atom), list(any)).
replacement_([], []).
replacement_([Char|Chars], [Item|Items]) :-
    (   memberchk(Char, [$, \]), Chars = [Char|Rest] -> same_(Item, Char)
    ;   memberchk(Char, [$, \]), group_key_(Chars, Key, Rest) -> same_(Item, key(Key))
    ;   same_(Item, Char), Rest = Chars
    ),
    replacement_(Rest, Items).

:- pred group_key_(list(atom), any, list(atom)).
group_key_(Chars, Key, Rest) :-
    atom_chars(Text, Chars),
    (   Chars = ['{'|_] -> Pattern = "^\\{(\\d+|[A-Za-z_]\\w*)\\}" ; Pattern = "^(\\d+|[A-Za-z_]\\w*)" ),
    regex_search_(Pattern, [], Text, first, [_, [_, group(_, _, Name)], After]),
    string_chars(After, Rest),
    (   number_string(Number, Name) -> same_(Key, Number) ; atom_string(Key, Name) ).

:- pred replaced_(list(any), list(any), list(any)).
replaced_([], _, []).
replaced_([Groups, After|Parts], Template, Pieces) :-
    convlist(filled_in_(Groups), Template, Filled),
    join_(Filled, [After|Later], Pieces),
    replaced_(Parts, Template, Later).

:- pred filled_in_(list(any), any, any).
filled_in_(Groups, Item, Text) :-
    (   \+ same_(Item, key(_)) -> same_(Text, Item)
    ;   one_of_(Groups, group(Name, _, Text)), typed_name_(Name, Key, _), Item == key(Key) -> true
    ;   arg(1, Item, Key),
        match_dict_(Groups, [capture_type(range)], Match),
        existence_error(key, Key, Match)
    ).

%! Checks a pattern, and joins it with its options. The result is a compound term, not a blob.
:- pred re_compile(text, any, list(any)).
re_compile(Pattern, '$regex'(Pattern, Options), Options) :- regex_search_(Pattern, Options, "", any, _).

%! Does nothing: the cache of patterns is bounded.
:- pred re_flush.
re_flush.

:- pred regex_parts_(any, list(any), any, list(any)).
regex_parts_(Regex, Options, Pattern, All) :-
    must_be(nonvar, Regex),
    (   same_(Regex, Pattern/Flags)
    ->  atom_chars(Flags, Letters), convlist(flag_option_, Letters, Own)
    ;   same_(Regex, '$regex'(Pattern, Own)) -> true
    ;   same_(Regex, Pattern), Own = []
    ),
    join_(Own, Options, All).

:- pred flag_option_(atom, any).
flag_option_(Letter, Option) :-
    (   one_of_([i-caseless(true), m-multiline(true), s-dotall(true), x-extended(true),
                 a-capture_type(atom), r-capture_type(range), t-capture_type(term)], Letter-Option)
    ->  true
    ;   existence_error(re_flag, Letter)
    ).

% Takes off the flags that mean something else to re_split/4 and re_replace/5 than to a search.
:- pred own_flags_(any, list(atom), list(any), any, list(atom)).
own_flags_(Regex, Known, Options, Plain, Flags) :-
    (   subsumes_term(_/_, Regex), same_(Regex, Pattern/Given)
    ->  atom_chars(Given, Letters),
        intersection(Letters, Known, Own),
        subtract(Letters, Known, Others),
        atom_chars(Left, Others),
        same_(Plain, Pattern/Left)
    ;   subsumes_term('$regex'(_, _), Regex)
    ->  '$unsupported'('tsld does not split or replace with a pattern from re_compile/3')
    ;   same_(Plain, Regex), Own = []
    ),
    (   Own \= [s|_], option(capture_type(atom), Options) -> Flags = [a|Own] ; Flags = Own ).

:- pred match_dict_(list(any), list(any), any).
match_dict_(Groups, Options, Match) :-
    option(capture_type(Default), Options, string),
    convlist(capture_(Default), Groups, Pairs),
    dict_pairs(Dict, re_match, Pairs),
    same_(Match, Dict).

:- pred capture_(atom, any, any).
capture_(Default, group(Name, Range, String), Key-Value) :-
    typed_name_(Name, Key, Type),
    ignore(Type = Default),
    (   Type == string -> same_(Value, String)
    ;   Type == atom -> atom_string(Value, String)
    ;   Type == range -> same_(Value, Range)
    ;   Type == term -> term_string(Value, String)
    ;   domain_error(capture_type, Type)
    ).

% A group named `year_I` has the key `year`, and its last letter says what type its value has.
:- pred typed_name_(any, any, atom).
typed_name_(Name, Key, Type) :-
    (   atom(Name), sub_atom(Name, Length, 1, 1, '_')
    ->  sub_atom(Name, 0, Length, _, Key),
        sub_atom(Name, _, 1, 0, Letter),
        (   memberchk(Letter, ['I', 'F', 'N', 'T']) -> Type = term
        ;   memberchk(Letter-Type, ['S'-string, 'A'-atom, 'R'-range]) -> true
        ;   existence_error(re_type_flag, Letter)
        )
    ;   same_(Key, Name)
    ).

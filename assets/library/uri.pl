% URIs, as RFC 3986 defines them. A part that a URI lacks is unbound.

%! A text and its percent-encoding as a `query_value`, a `fragment`, a `path` or a `segment`.
:- pred uri_encoded(atom, text, text).
uri_encoded(Part, Plain, Encoded) :-
    must_be(atom, Part),
    (   uri_punctuation_(Part, Kept) -> true ; domain_error(uri_component, Part) ),
    (   nonvar(Plain) -> percent_encoded_(Kept, Plain, Encoded)
    ;   Part == query_value -> form_decoded_(Encoded, Plain)
    ;   percent_decoded_(Encoded, Plain)
    ).

% The punctuation that needs no escape in each part.
:- pred uri_punctuation_(atom, string).
uri_punctuation_(query_value, "-._~!$'()*,@/?").
uri_punctuation_(fragment, "-._~!$'()*,@/?&+;=:").
uri_punctuation_(path, "-._~!$'()*,@/&+;=").
uri_punctuation_(segment, "-._~!$'()*,@&+;=").

:- pred form_decoded_(text, atom).
form_decoded_(Encoded, Plain) :- re_replace("\\+"/g, " ", Encoded, Spaced), percent_decoded_(Spaced, Plain).

%! A text and its encoding as the value of an HTML form.
:- pred www_form_encode(text, text).
www_form_encode(Plain, Encoded) :- var(Plain), !, form_decoded_(Encoded, Plain).
www_form_encode(Plain, Encoded) :-
    percent_encoded_("-._~", Plain, Upper),
    regex_search_("%..", [], Upper, all, Parts),
    convlist(form_escape_, Parts, Pieces),
    atomic_list_concat(Pieces, Encoded).

:- pred form_escape_(any, text).
form_escape_([group(_, _, "%0A")], "%0D%0A") :- !.
form_escape_([group(_, _, Upper)], Lower) :- !, string_lower(Upper, Lower).
form_escape_(Text, Text).

%! A URI and `uri_components(Scheme, Authority, Path, Query, Fragment)`.
:- pred uri_components(text, any).
uri_components(URI, Components) :-
    (   nonvar(URI)
    ->  uri_split_(URI, "#", Reference, Fragment),
        uri_split_(Reference, "?", Located, Query),
        regex_search_("(?s)^(?:([^:/]+):)?(//[^/]*)?(.*)", [], Located, first, [_, [_|Groups], _]),
        column_(Groups, 3, [SchemeText, AuthorityText, PathText]),
        (   SchemeText == "" -> true ; atom_string(Scheme, SchemeText) ),
        (   AuthorityText == "" -> true ; sub_atom(AuthorityText, 2, _, 0, Authority) ),
        atom_string(Path, PathText),
        same_(Components, uri_components(Scheme, Authority, Path, Query, Fragment))
    ;   same_(Components, uri_components(Scheme, Authority, Path, Query, Fragment)),
        (   Query == '' -> true ; same_(Search, Query) ),
        uri_joined_([[Scheme, :], [//, Authority], [Path], [?, Search], [#, Fragment]], URI)
    ).

% Splits at the first Mark. If there is none, After stays unbound.
:- pred uri_split_(text, text, atom, atom).
uri_split_(Text, Mark, Before, After) :-
    (   sub_atom(Text, Length, _, Left, Mark)
    ->  sub_atom(Text, 0, Length, _, Before), sub_atom(Text, _, Left, 0, After)
    ;   atom_string(Before, Text)
    ).

% Joins the groups that are ground.
:- pred uri_joined_(list(any), atom).
uri_joined_(Groups, Atom) :-
    findall(Part, ( one_of_(Groups, Group), ground(Group), one_of_(Group, Part) ), Parts),
    atomic_list_concat(Parts, Atom).

%! The `scheme`, `authority`, `path`, `search` or `fragment` of components.
:- pred uri_data(atom, any, any).
uri_data(scheme, uri_components(Value, _, _, _, _), Value).
uri_data(authority, uri_components(_, Value, _, _, _), Value).
uri_data(path, uri_components(_, _, Value, _, _), Value).
uri_data(search, uri_components(_, _, _, Value, _), Value).
uri_data(fragment, uri_components(_, _, _, _, Value), Value).

%! Components with another value for one part.
:- pred uri_data(atom, any, any, any).
uri_data(scheme, uri_components(_, A, P, Q, F), S, uri_components(S, A, P, Q, F)).
uri_data(authority, uri_components(S, _, P, Q, F), A, uri_components(S, A, P, Q, F)).
uri_data(path, uri_components(S, A, _, Q, F), P, uri_components(S, A, P, Q, F)).
uri_data(search, uri_components(S, A, P, _, F), Q, uri_components(S, A, P, Q, F)).
uri_data(fragment, uri_components(S, A, P, Q, _), F, uri_components(S, A, P, Q, F)).

%! An authority and `uri_authority(User, Password, Host, Port)`.
:- pred uri_authority_components(text, any).
uri_authority_components(Authority, Components) :-
    same_(Parts, uri_authority(User, Password, Host, Port)),
    (   nonvar(Authority)
    ->  uri_split_(Authority, "@", First, Second),
        (   var(Second) -> Address = First ; Address = Second, uri_split_(First, ":", User, Password) ),
        (   atom_concat('[', Bracketed, Address)
        ->  uri_split_(Bracketed, "]", Host, Rest), ignore(( atom(Rest), atom_concat(:, Digits, Rest) ))
        ;   uri_split_(Address, ":", Host, Digits)
        ),
        (   atom(Digits), atom_number(Digits, Number) -> same_(Port, Number) ; same_(Port, Digits) ),
        same_(Components, Parts)
    ;   same_(Components, Parts),
        (   nonvar(User) -> At = (@), same_(Secret, Password) ; true ),
        (   nonvar(Host), sub_atom(Host, _, _, _, :) -> same_(Place, ['[', Host, ']'])
        ;   same_(Place, [Host])
        ),
        uri_joined_([[User], [:, Secret], [At], Place, [:, Port]], Authority)
    ).

%! The `user`, `password`, `host` or `port` of an authority's components.
:- pred uri_authority_data(atom, any, any).
uri_authority_data(user, uri_authority(Value, _, _, _), Value).
uri_authority_data(password, uri_authority(_, Value, _, _), Value).
uri_authority_data(host, uri_authority(_, _, Value, _), Value).
uri_authority_data(port, uri_authority(_, _, _, Value), Value).

%! A query and its list of `Name=Value`.
:- pred uri_query_components(text, list(any)).
uri_query_components(Query, Pairs) :-
    (   nonvar(Query) -> query_pairs_(Query, Found), same_(Pairs, Found)
    ;   must_be(list, Pairs), convlist(query_field_, Pairs, Fields), atomic_list_concat(Fields, &, Query)
    ).

:- pred query_pairs_(text, list(any)).
query_pairs_(Query, []) :- string_length(Query, 0), !.
query_pairs_(Query, [Name = Value|Pairs]) :-
    (   regex_search_("^([^=]*)=([^&;]*)[&;]?", [], Query, first, [_, [_|Groups], Rest]) -> true
    ;   syntax_error(illegal_uri_query)
    ),
    column_(Groups, 3, Texts),
    maplist(form_decoded_, Texts, [Name, Value]),
    query_pairs_(Rest, Pairs).

:- pred query_field_(any, atom).
query_field_(Pair, Field) :-
    must_be(nonvar, Pair),
    (   ( same_(Pair, Name = Value) ; same_(Pair, Name-Value) ; Pair =.. [Name, Value] ) -> true
    ;   type_error(name_value, Pair)
    ),
    percent_encoded_("-._~!$'()*,@?&+;=:", Name, Left),
    uri_encoded(query_value, Value, Right),
    atomic_list_concat([Left, =, Right], Field).

%! A URI starts with a scheme of two letters or more.
:- pred uri_is_global(text).
uri_is_global(URI) :- re_match("^[A-Za-z][A-Za-z0-9+.-]+:", URI).

%! A `file://` URI and the path that it names.
:- pred uri_file_name(text, text).
uri_file_name(URI, File) :-
    (   nonvar(URI)
    ->  uri_components(URI, uri_components(Scheme, Host, Path, _, _)),
        Scheme == file,
        once(one_of_(['', localhost], Host)),
        percent_decoded_(Path, File)
    ;   absolute_file_name(File, Absolute),
        uri_encoded(path, Absolute, Path),
        atom_concat('file://', Path, URI)
    ).

%! The URI that a reference means, relative to a base.
:- pred uri_resolve(text, text, atom).
uri_resolve(Reference, Base, URI) :-
    uri_components(Reference, uri_components(S, A, P, Q, Fragment)),
    uri_components(Base, uri_components(BaseS, BaseA, BaseP, BaseQ, _)),
    (   var(S), var(A)
    ->  A = BaseA,
        (   P == '' -> Whole = BaseP, ignore(Q = BaseQ)
        ;   sub_atom(P, 0, _, _, /) -> Whole = P
        ;   BaseP == '', nonvar(BaseA) -> atom_concat(/, P, Whole)
        ;   re_replace("[^/]*\\z", "", BaseP, Folder), atom_concat(Folder, P, Whole)
        )
    ;   Whole = P
    ),
    ignore(S = BaseS),
    without_dots_(Whole, Path),
    uri_components(Resolved, uri_components(S, A, Path, Q, Fragment)),
    URI = Resolved.

:- pred without_dots_(atom, atom).
without_dots_(Path, Plain) :-
    atomic_list_concat(Segments, /, Path),
    (   last(Segments, Last), memberchk(Last, ['.', '..']) -> append(Segments, [''], All)
    ;   All = Segments
    ),
    foldl(push_segment_, All, [], Reversed),
    reverse(Reversed, Kept),
    atomic_list_concat(Kept, /, Plain).

:- pred push_segment_(atom, list(atom), list(atom)).
push_segment_(Segment, Before, After) :-
    (   Segment == '.' -> After = Before
    ;   Segment \== '..' -> After = [Segment|Before]
    ;   Before = [_|After], Before \== [''] -> true
    ;   After = Before
    ).

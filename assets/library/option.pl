% Lists of options, each written Name(Value) or Name=Value.

%! The first Name(Value) or Name=Value of a list of options.
:- pred option(any, list(any)).
option(Option, Options) :- given_(Option, Options, Value), arg(1, Option, Value).

%! The same, with a default for the value.
:- pred option(any, list(any), any).
option(Option, Options, Default) :-
    (   given_(Option, Options, Value) -> arg(1, Option, Value) ; arg(1, Option, Default) ).

:- pred given_(any, list(any), any).
given_(Option, Options, Value) :-
    functor(Option, Name, 1),
    Any =.. [Name, Value],
    (   one_of_(Options, Any) -> true ; one_of_(Options, Name = Value) -> true ).

%! An option of a list, and the list without it.
:- pred select_option(any, list(any), list(any)).
select_option(Option, Options, Rest) :-
    Option =.. [Name, Value],
    Any =.. [Name, Given],
    (   join_(Before, [Any|After], Options) -> true
    ;   join_(Before, [Name = Given|After], Options) -> true
    ),
    same_(Value, Given),
    join_(Before, After, Rest).

%! The same, with a default for the value.
:- pred select_option(any, list(any), list(any), any).
select_option(Option, Options, Rest, Default) :-
    Option =.. [Name, Value],
    Any =.. [Name, Given],
    (   select_option(Any, Options, Others) -> same_(Value-Rest, Given-Others)
    ;   same_(Value-Rest, Default-Options)
    ).

%! The options of the first list, and those of the second that it lacks, in order.
:- pred merge_options(list(any), list(any), list(any)).
merge_options([], Old, Old) :- !.
merge_options(New, [], New) :- !.
merge_options(New, Old, Merged) :-
    join_(New, Old, All),
    convlist(named_option_, All, Named),
    sort(1, @<, Named, Firsts),
    column_(Firsts, 2, Merged).

:- pred named_option_(any, any).
named_option_(Name = Value, Name-Option) :- !, Option =.. [Name, Value].
named_option_(Option, Name-Option) :- functor(Option, Name, _).

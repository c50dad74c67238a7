% Options: a dict, or a list in which each is written Name(Value) or Name=Value.

%! The first Name(Value) or Name=Value of a list of options, or the value of Name in a dict.
:- pred option(any, any).
option(Option, Options) :- given_(Option, Options, Value), arg(1, Option, Value).

%! The same, with a default for the value.
:- pred option(any, any, any).
option(Option, Options, Default) :-
    (   given_(Option, Options, Value) -> arg(1, Option, Value) ; arg(1, Option, Default) ).

:- pred given_(any, any, any).
given_(Option, Options, Value) :-
    is_dict(Options),
    !,
    functor(Option, Name, 1),
    % get_dict/3 would make the doomed branch wrong for a list of options.
    get_dict(Name, Options, Value, _, _).
given_(Option, Options, Value) :-
    functor(Option, Name, 1),
    Any =.. [Name, Value],
    (   one_of_(Options, Any) -> true ; one_of_(Options, Name = Value) -> true ).

%! An option of a list or a dict, and the other options.
:- pred select_option(any, any, any).
select_option(Option, Options, Rest) :-
    is_dict(Options),
    !,
    Option =.. [Name, Value],
    del_dict(Name, Options, Value, Rest).
select_option(Option, Options, Rest) :-
    Option =.. [Name, Value],
    Any =.. [Name, Given],
    (   join_(Before, [Any|After], Options) -> true
    ;   join_(Before, [Name = Given|After], Options) -> true
    ),
    same_(Value, Given),
    join_(Before, After, Rest).

%! The same, with a default for the value.
:- pred select_option(any, any, any, any).
select_option(Option, Options, Rest, Default) :-
    Option =.. [Name, Value],
    Any =.. [Name, Given],
    (   select_option(Any, Options, Others) -> same_(Value-Rest, Given-Others)
    ;   same_(Value-Rest, Default-Options)
    ).

%! The options of the first list, and those of the second that it lacks, in order.
:- pred merge_options(any, any, list(any)).
merge_options(New, Old, Merged) :- is_dict(New), !, dict_options(New, List), merge_options(List, Old, Merged).
merge_options(New, Old, Merged) :- is_dict(Old), !, dict_options(Old, List), merge_options(New, List, Merged).
merge_options([], Old, Old) :- !.
merge_options(New, [], New) :- !.
merge_options(New, Old, Merged) :-
    join_(New, Old, All),
    convlist(named_option_, All, Named),
    sort(1, @<, Named, Firsts),
    column_(Firsts, 2, Merged).

%! Converts between a dict and a list of options, of which the first with each name counts.
:- pred dict_options(any, any).
dict_options(Dict, Options) :-
    nonvar(Dict),
    !,
    dict_pairs(Dict, _, Pairs),
    pair_options_(Pairs, Options).
dict_options(Dict, Options) :-
    merge_options(Options, Options, Firsts),
    dict_create(Made, _, Firsts),
    same_(Dict, Made).

:- pred pair_options_(list(any), list(any)).
pair_options_([], []).
pair_options_([Name-Value|Pairs], [Option|Options]) :- Option =.. [Name, Value], pair_options_(Pairs, Options).

:- pred named_option_(any, any).
named_option_(Name = Value, Name-Option) :- !, Option =.. [Name, Value].
named_option_(Option, Name-Option) :- functor(Option, Name, _).

%! Options in which the values of some are qualified by the caller's module. A goal picks their names.
:- pred meta_options(goal, any, list(any)).
:- meta_predicate meta_options(1, :, -).
meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Given),
    (   is_dict(Given) -> dict_options(Given, List) ; same_(List, Given) ),
    convlist(meta_option_(IsMeta, Module), List, Options).

:- pred meta_option_(goal, atom, any, any).
meta_option_(IsMeta, Module, Option, Result) :-
    (   ( same_(Option, Name = Value), same_(Result, Name = Goal)
        ; Option =.. [Name, Value], Result =.. [Name, Goal]
        ),
        call(IsMeta, Name)
    ->  same_(Goal, Module:Value)
    ;   same_(Result, Option)
    ).

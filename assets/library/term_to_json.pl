% Any term as data that library(http/json) can write.

%! A term with `json{functor:Name, args:List}` for each compound, and a string for each variable.
:- pred term_to_json(any, any).
term_to_json(Term, JSON) :- term_to_json(Term, [], JSON).

%! The same, with `Name = Variable` for the variables that have names.
:- pred term_to_json(any, list(any), any).
term_to_json(Term, Names, JSON) :-
    copy_term_nat(Term-Names, Copy-Bindings),
    convlist(named_variable_, Bindings, _),
    numbervars(Copy, 0, _, [singletons(true)]),
    json_data_(Copy, Data),
    same_(JSON, Data).

:- pred named_variable_(any, any).
named_variable_(Name = '$VAR'(Name), Name).

:- pred json_data_(any, any).
json_data_(Term, Data) :-
    (   integer(Term), \+ between(-0x80000000, 0x7fffffff, Term) -> atom_number(Data, Term)
    ;   atomic(Term) -> same_(Data, Term)
    ;   is_list(Term) -> convlist(json_data_, Term, Data)
    ;   one_of_([null, true, false], Data), Term == @(Data) -> true
    ;   same_(Term, '$VAR'(Name))
    ->  (   atom(Name) -> atom_string(Name, Data) ; format(string(Data), '~p', [Term]) )
    ;   is_dict(Term)
    ->  dict_pairs(Term, Tag, Pairs), convlist(json_entry_, Pairs, Entries), dict_pairs(Data, Tag, Entries)
    ;   same_(Term, json(_)) -> '$unsupported'('term_to_json/2 is unsupported for a term json(Pairs)')
    ;   Term =.. [Name|Arguments],
        convlist(json_data_, Arguments, List),
        dict_pairs(Data, json, [functor-Name, args-List])
    ).

:- pred json_entry_(any, any).
json_entry_(Key-Value, Key-Data) :- json_data_(Value, Data).

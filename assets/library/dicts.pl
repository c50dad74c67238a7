% Dicts, and lists of dicts that stand for the rows of a table.

%! The number of keys of a dict.
:- pred dict_size(dict, int).
dict_size(Dict, Size) :-
    must_be(dict, Dict),
    functor(Dict, _, Arity),
    Size is Arity // 2.

%! The keys of a dict, in order.
:- pred dict_keys(any, list(any)).
dict_keys(Dict, Keys) :-
    dict_pairs(Dict, _, Pairs),
    column_(Pairs, 1, Keys).

%! All the dicts have this tag.
:- pred dicts_same_tag(list(any), any).
dicts_same_tag([], _).
dicts_same_tag([Dict|Dicts], Tag) :- is_dict(Dict, Tag), dicts_same_tag(Dicts, Tag).

%! All the dicts have exactly these keys.
:- pred dicts_same_keys(list(any), list(any)).
dicts_same_keys([], _).
dicts_same_keys([Dict|Dicts], Keys) :- dict_keys(Dict, Keys), dicts_same_keys(Dicts, Keys).

%! Gives each dict the keys of the others. `call(Goal, Key, Dict, Value)` supplies the values.
:- pred dicts_to_same_keys(list(dict), goal, list(dict)).
dicts_to_same_keys(Dicts, Goal, Filled) :-
    foldl(put_dict, Dicts, _{}, Union),
    dict_keys(Union, Keys),
    maplist(filled_dict_(Keys, Goal), Dicts, Filled).

:- pred filled_dict_(list(any), any, dict, dict).
filled_dict_(Keys, Goal, Dict, Filled) :-
    dict_values_(Keys, Goal, Dict, Values),
    dict_of_values_(Keys, Values, Dict, Filled).

:- pred dict_values_(list(any), any, dict, list(any)).
dict_values_([], _, _, []).
dict_values_([Key|Keys], Goal, Dict, [Value|Values]) :-
    (   get_dict(Key, Dict, Own) -> same_(Value, Own) ; call(Goal, Key, Dict, Value) ),
    dict_values_(Keys, Goal, Dict, Values).

:- pred dict_of_values_(list(any), list(any), dict, dict).
dict_of_values_([], [], Dict, Dict).
dict_of_values_([Key|Keys], [Value|Values], Before, Dict) :-
    put_dict(Key, Before, Value, After),
    dict_of_values_(Keys, Values, After, Dict).

%! For `dicts_to_same_keys/3`: a missing value is a copy of the first argument.
:- pred dict_fill(any, any, any, any).
dict_fill(Filler, _, _, Value) :- copy_term(Filler, Value).

%! For `dicts_to_same_keys/3`: a missing value is an error.
:- pred dict_no_fill(any, any, any).
dict_no_fill(Key, Dict, Value) :- '.'(Dict, Key, Value).

%! Merges the dicts that have the same value for a key, unless they conflict.
:- pred dicts_join(atomic, list(dict), list(dict)).
dicts_join(Key, Dicts, Joined) :-
    sort(Key, @=<, Dicts, Sorted),
    joined_neighbours_(Sorted, Key, Joined).

:- pred joined_neighbours_(list(dict), atomic, list(dict)).
joined_neighbours_([First, Second|Rest], Key, Joined) :-
    dict_order_(=, Key, First, Second),
    !,
    First >:< Second,
    put_dict(Second, First, Both),
    joined_neighbours_([Both|Rest], Key, Joined).
joined_neighbours_([Dict|Rest], Key, [Dict|Joined]) :- !, joined_neighbours_(Rest, Key, Joined).
joined_neighbours_([], _, []).

:- pred dict_order_(atom, atomic, dict, dict).
dict_order_(Order, Key, Left, Right) :-
    get_dict(Key, Left, LeftValue),
    get_dict(Key, Right, RightValue),
    compare(Order, LeftValue, RightValue).

%! The dicts of two lists, with each pair that has the same value for a key merged.
:- pred dicts_join(atomic, list(dict), list(dict), list(dict)).
dicts_join(Key, Lefts, Rights, Joined) :-
    maplist(sort(Key, @=<), [Lefts, Rights], [SortedLefts, SortedRights]),
    joined_lists_(SortedLefts, SortedRights, Key, Joined).

:- pred joined_lists_(list(dict), list(dict), atomic, list(dict)).
joined_lists_([Left|Lefts], [Right|Rights], Key, [Next|Joined]) :-
    !,
    (   dict_order_(<, Key, Left, Right)
    ->  Next = Left, joined_lists_(Lefts, [Right|Rights], Key, Joined)
    ;   dict_order_(>, Key, Left, Right)
    ->  Next = Right, joined_lists_([Left|Lefts], Rights, Key, Joined)
    ;   Left >:< Right,
        put_dict(Left, Right, Next),
        joined_lists_(Lefts, Rights, Key, Joined)
    ).
joined_lists_(Lefts, Rights, _, Joined) :- join_(Lefts, Rights, Joined).

%! The dicts, with only these of their keys.
:- pred dicts_slice(list(any), list(dict), list(dict)).
dicts_slice(Keys, Dicts, Slices) :- maplist(dict_slice_(Keys), Dicts, Slices).

:- pred dict_slice_(list(any), dict, dict).
dict_slice_(Keys, Dict, Slice) :-
    findall(Key, ( get_dict(Key, Dict, _), \+ one_of_(Keys, Key) ), Others),
    dict_without_(Others, Dict, Slice).

:- pred dict_without_(list(any), dict, dict).
dict_without_([], Dict, Dict).
dict_without_([Key|Keys], Dict, Rest) :- del_dict(Key, Dict, _, Less), dict_without_(Keys, Less, Rest).

%! Converts between dicts and compounds that are named by the tag and hold the values of these keys.
:- pred dicts_to_compounds(list(dict), list(any), goal, list(any)).
dicts_to_compounds([], _, _, []).
dicts_to_compounds([Dict|Dicts], Keys, Goal, [Row|Rows]) :-
    (   is_dict(Dict, Tag)
    ->  ignore(Tag = row),
        dict_values_(Keys, Goal, Dict, Values),
        compound_name_arguments(Row, Tag, Values)
    ;   compound(Row),
        compound_name_arguments(Row, Tag, Values),
        dict_of_values_(Keys, Values, Tag{}, Dict)
    ),
    dicts_to_compounds(Dicts, Keys, Goal, Rows).

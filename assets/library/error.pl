% The types of must_be/2 that are made of others, and those that a program adds to error:has_type/2.

%! A value has a type of must_be/2. Call it as `error:has_type/2`, to which a program may add clauses.
:- pred has_type(any, any).
has_type(Type, Value) :- '$has_base_type'(Type, Value).

:- pred must_have_type_(any, any).
must_have_type_(Type, Value) :-
    (   has_other_type_(Type, Value) -> true
    ;   \+ composite_type_(Type, _, _), \+ is_added_type_(Type) -> existence_error(type, Type)
    ;   var(Value) -> instantiation_error(Value)
    ;   ( same_(Type, list(Element)) ; same_(Type, list_or_partial_list(Element)) )
    ->  (   is_of_type(list_or_partial_list, Value) -> true ; type_error(Type, Value) ),
        forall(known_element_(Value, Item), must_be(Element, Item)),
        instantiation_error(Value)
    ;   type_error(Type, Value)
    ).

:- pred has_other_type_(any, any).
has_other_type_(Type, Value) :-
    (   composite_type_(Type, Value, Goal) -> call(Goal)
    ;   is_added_type_(Type), Hook =.. [has_type, Type, Value], call(error:Hook)
    ),
    !.

% The goal that tests a value.
:- pred composite_type_(any, any, any).
composite_type_(list(Type), Value, ( is_list(Value), has_elements_(Type, Value) )).
composite_type_(list_or_partial_list(Type), Value,
                ( is_of_type(list_or_partial_list, Value), has_elements_(Type, Value) )).
composite_type_((One, Other), Value, ( is_of_type(One, Value), is_of_type(Other, Value) )).
composite_type_((One ; Other), Value, ( is_of_type(One, Value) ; is_of_type(Other, Value) )).
composite_type_(\ Type, Value, \+ is_of_type(Type, Value)).
composite_type_(compound(Shape), Value,
                ( compound(Value), same_functor(Shape, Value),
                  forall(( arg(At, Shape, Type), arg(At, Value, Argument) ), is_of_type(Type, Argument)) )).
composite_type_(stream, Value, is_stream(Value)).
composite_type_(encoding, Value, ( atom(Value), catch(string_bytes("", _, Value), error(_, _), fail) )).
composite_type_(type, Value,
                ( ground(Value), ( is_base_type_(Value) ; composite_type_(Value, _, _) ; is_added_type_(Value) ) )).

:- pred has_elements_(any, any).
has_elements_(Type, List) :- forall(known_element_(List, Item), is_of_type(Type, Item)).

:- pred known_element_(any, any).
known_element_(List, Item) :-
    nonvar(List),
    same_(List, [First|Rest]),
    (   same_(Item, First) ; known_element_(Rest, Item) ).

:- pred is_added_type_(any).
is_added_type_(Type) :-
    current_module(error),
    Head =.. [has_type, Type, _],
    \+ \+ ( catch(clause(error:Head, Body), error(_, _), fail), \+ subsumes_term('$has_base_type'(_, _), Body),
            \+ subsumes_term(_:'$has_base_type'(_, _), Body) ).

% Records: `:- record point(x:integer=0, y)` is expanded into predicates that name the arguments.

%! As a directive, defines `default_point/1`, `make_point/2`, `point_x/2`, `set_x_of_point/3` and so on.
:- pred record(any).
record(Records) :- throw(error(context_error(nodirective, record(Records)), _)).

:- pred record_term_expansion_(any, any).
record_term_expansion_((:- record(Records)), Clauses) :-
    comma_list(Records, List),
    findall(Clause, ( one_of_(List, Record), record_clause_(Record, Clause) ), Clauses).

:- pred record_clause_(any, any).
record_clause_(Record, Clause) :-
    must_be(callable, Record),
    Record =.. [Name|Specs],
    convlist(record_field_, Specs, Fields),
    (   whole_record_clause_(Name, Fields, Clause)
    ;   one_of_([data, access, copy, change, by_name], Kind),
        field_clause_(Kind, Name, Fields, Clause)
    ).

:- pred record_field_(any, any).
record_field_(Spec, field(Name, Type, Default)) :-
    must_be(nonvar, Spec),
    (   same_(Spec, Typed = Default) -> true ; same_(Spec, Typed) ),
    (   nonvar(Typed), same_(Typed, Name:Type) -> true ; same_(Typed-any, Name-Type) ),
    must_be(atom, Name).

% A goal whose name is joined from parts.
:- pred named_goal_(list(atom), list(any), any).
named_goal_(Parts, Arguments, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Arguments].

:- pred whole_record_clause_(atom, list(any), any).
whole_record_clause_(Name, Fields, Clause) :-
    column_(Fields, 3, Defaults),
    Record =.. [Name|Defaults],
    named_goal_([default, Name], [Record], Clause).
whole_record_clause_(Name, _, (Head :- Body)) :-
    named_goal_([make, Name], [Values, Record], Head),
    named_goal_([make, Name], [Values, Record, []], Body).
whole_record_clause_(Name, _, (Head :- Start, Set)) :-
    named_goal_([make, Name], [Values, Record, Unused], Head),
    named_goal_([default, Name], [Default], Start),
    named_goal_([set, Name, fields], [Values, Default, Record, Unused], Set).
whole_record_clause_(Name, _, (Head :- Body)) :-
    named_goal_([set, Name, fields], [Values, Old, New], Head),
    named_goal_([set, Name, fields], [Values, Old, New, []], Body).
whole_record_clause_(Name, _, (Head :- '$set_record_fields'(Values, Module:Setter, Old, New, Unused))) :-
    prolog_load_context(module, Module),
    named_goal_([set, Name, fields], [Values, Old, New, Unused], Head),
    named_goal_([set, Name, field], [], Setter).
whole_record_clause_(Name, Fields, (Head :- nonvar(Term), subsumes_term(Record, Term), Body)) :-
    named_goal_([is, Name], [Term], Head),
    mixed_length_(Fields, Arity),
    functor(Record, Name, Arity),
    field_tests_(Fields, 1, Term, Body).

:- pred field_tests_(list(any), int, any, any).
field_tests_([], _, _, true).
field_tests_([field(_, Type, _)|Fields], At, Term, Body) :-
    Next is At + 1,
    field_tests_(Fields, Next, Term, Later),
    (   Type == any -> same_(Body, Later)
    ;   (   record_type_(Type, Name) -> named_goal_([is, Name], [Value], Test)
        ;   same_(Test, is_of_type(Type, Value))
        ),
        mkconj(Test, Later, Tests),
        same_(Body, (arg(At, Term, Value), Tests))
    ).

% A name that is not a type of must_be/2 is that of another record.
:- pred record_type_(any, atom).
record_type_(record(Name), Name) :- !.
record_type_(Name, Name) :- atom(Name), \+ is_of_type(type, Name).

%! What `set_point_fields/4` does.
:- pred '$set_record_fields'(list(any), any, any, any, list(any)).
'$set_record_fields'([], _, Record, Record, []).
'$set_record_fields'([Value|Values], Setter, Old, New, Unused) :-
    (   call(Setter, Value, Old, Next) -> same_(Unused, Later)
    ;   same_(Old-Unused, Next-[Value|Later])
    ),
    '$set_record_fields'(Values, Setter, Next, New, Later).

% The clauses of one kind for each field. New is the record Old with Value in that field.
:- pred field_clause_(atom, atom, list(any), any).
field_clause_(Kind, Name, Fields, Clause) :-
    join_(Earlier, [field(Field, Type, _)|Later], Fields),
    maplist(fresh_arguments_, [Earlier, Later], [Before, After]),
    join_(Before, [_|After], OldValues),
    join_(Before, [Value|After], NewValues),
    Old =.. [Name|OldValues],
    New =.. [Name|NewValues],
    mixed_length_([_|Earlier], At),
    value_check_(Type, Value, Check),
    (   Kind == data -> named_goal_([Name, data], [Field, New, Value], Head), same_(Body, true)
    ;   Kind == access -> named_goal_([Name, Field], [New, Value], Head), same_(Body, true)
    ;   Kind == copy -> named_goal_([set, Field, of, Name], [Value, Old, New], Head), same_(Body, Check)
    ;   Kind == change
    ->  one_of_([set-setarg, nb_set-nb_setarg], Prefix-Change),
        named_goal_([Prefix, Field, of, Name], [Value, Record], Head),
        named_goal_([Change], [At, Record, Value], Goal),
        mkconj(Check, Goal, Body)
    ;   named_goal_([Field], [Value], Option),
        named_goal_([set, Name, field], [Option, Old, New], Head),
        same_(Body, Check)
    ),
    (   Body == true -> same_(Clause, Head) ; same_(Clause, (Head :- Body)) ).

:- pred fresh_arguments_(list(any), list(any)).
fresh_arguments_(Fields, Variables) :- mixed_length_(Fields, Count), length(Variables, Count).

:- pred value_check_(any, any, any).
value_check_(Type, Value, Check) :-
    (   Type == any -> same_(Check, true)
    ;   record_type_(Type, Name)
    ->  prolog_load_context(module, Module),
        named_goal_([is, Name], [Value], Test),
        same_(Check, ( Test -> true ; must_be(nonvar, Value), type_error(record(Module:Name), Value) ))
    ;   same_(Check, must_be(Type, Value))
    ).

% Attributed variables: what needs to call a goal.

%! Calls the goal, and gives the variables that it left with attributes, delayed goals or constraints.
:- pred call_residue_vars(goal, list(any)).
call_residue_vars(Goal, Variables) :-
    start_residue_(Start),
    call(Goal),
    end_residue_(Start, Variables).

% Residual goals, with each put_attr/3 replaced by what attribute_goals//1 says of the variable.
% A hook may remove attributes, so that a constraint on several variables is listed once.
:- pred described_goals_(list(any), list(any)).
described_goals_([], []).
described_goals_([Goal|Goals], Described) :-
    described_goal_(Goal, Described, Rest),
    described_goals_(Goals, Rest).

:- pred described_goal_(any, list(any), list(any)).
described_goal_(put_attr(Variable, Module, _), Described, Rest) :-
    !,
    (   get_attr(Variable, Module, Value)
    ->  (   current_predicate(_, Module:attribute_goals(_, _, _)),
            Module:attribute_goals(Variable, Own, [])
        ->  join_(Own, Rest, Described)
        ;   join_([put_attr(Variable, Module, Value)], Rest, Described)
        )
    ;   same_(Described, Rest)
    ).
described_goal_(Goal, [Goal|Rest], Rest).

% For copy_term/3. What the hooks change is undone.
:- pred described_copy_(any, list(any), any, any).
described_copy_(Term, Goals, Copy, Described) :-
    findall(Plain, ( described_goals_(Goals, Own), copy_term_nat(Term-Own, Plain) ), Found),
    same_(Found, [Copy-Described]).

% For frozen/2.
:- pred described_conjunction_(list(any), any).
described_conjunction_(Goals, Conjunction) :-
    term_variables(Goals, Variables),
    described_copy_(Variables, Goals, Variables, Described),
    (   Described == [] -> same_(Conjunction, true) ; comma_list(Own, Described), same_(Conjunction, Own) ).

% For an answer. The goals are a copy, so their variables have no attributes yet.
:- pred described_answer_(list(any), any).
described_answer_(Goals, Described) :-
    restored_attributes_(Goals),
    described_goals_(Goals, Described).

:- pred restored_attributes_(list(any)).
restored_attributes_([]).
restored_attributes_([Goal|Goals]) :-
    (   same_(Goal, put_attr(Variable, Module, Value)) -> put_attr(Variable, Module, Value) ; true ),
    restored_attributes_(Goals).

% Term and goal expansion. The loader calls expand_source_/3 on each term that a hook could change.

% The terms to load in place of one that was read.
:- pred expand_source_(any, list(any), any).
expand_source_(Term, Bindings, Terms) :-
    b_setval('$term', Term),
    b_setval('$variable_names', Bindings),
    '$set_source_module'(Module, Module),
    expanded_terms_(Term, Module, Expanded),
    with_expanded_goals_(Expanded, Module, keep_rules, Terms).

%! What a term becomes when it is loaded: a list, if the hooks give one.
:- pred expand_term(any, any).
expand_term(Term, Expanded) :- var(Term), !, same_(Expanded, Term).
expand_term(Term, Expanded) :-
    '$set_source_module'(Module, Module),
    hooks_(term_expansion, Module, Groups),
    apply_groups_(Groups, Term, Shape, Rewritten, []),
    with_expanded_goals_(Rewritten, Module, translate_rules, Terms),
    (   var(Shape) -> same_(Terms, [Expanded]) ; same_(Terms, Expanded) ).

%! The same. The positions of subterms are left unbound.
:- pred expand_term(any, any, any, any).
expand_term(Term, _, Expanded, _) :- expand_term(Term, Expanded).

%! What a goal becomes when it is loaded.
:- pred expand_goal(any, any).
expand_goal(Goal, Expanded) :-
    '$set_source_module'(Module, Module),
    expanded_goal_(Goal, Module, [], Result),
    same_(Expanded, Result).

%! The same. The positions of subterms are left unbound.
:- pred expand_goal(any, any, any, any).
expand_goal(Goal, _, Expanded, _) :- expand_goal(Goal, Expanded).

%! Adds clauses to the module that is being loaded. It is meant for goal_expansion/2.
:- pred compile_aux_clauses(any).
compile_aux_clauses(Clauses) :-
    '$set_source_module'(Module, Module),
    (   is_list(Clauses) -> same_(List, Clauses) ; same_(List, [Clauses]) ),
    forall(one_of_(List, Clause),
           (   same_(Clause, (:- Goal)) -> call(Module:Goal) ; assertz(Module:Clause) )).

:- pred expanded_terms_(any, atom, any).
expanded_terms_(Term, Module, Terms) :-
    hooks_(term_expansion, Module, Groups),
    apply_groups_(Groups, Term, _, Terms, []).

% Each module's hooks get what those of the module before gave. Shape is bound if one gave a list.
:- pred apply_groups_(list(any), any, any, any, any).
apply_groups_([], Term, _, [Term|Rest], Rest).
apply_groups_([Group|Groups], Term, Shape, Terms, Rest) :-
    (   nonvar(Term), one_of_(Group, Hook), apply_hook_(Hook, Term, Result)
    ->  (   is_list(Result)
        ->  same_(Shape, list), apply_to_each_(Result, Groups, Terms, Rest)
        ;   apply_groups_(Groups, Result, Shape, Terms, Rest)
        )
    ;   apply_groups_(Groups, Term, Shape, Terms, Rest)
    ).

:- pred apply_to_each_(list(any), list(any), any, any).
apply_to_each_([], _, Rest, Rest).
apply_to_each_([Term|More], Groups, Terms, Rest) :-
    (   is_list(Term)
    ->  apply_to_each_(Term, Groups, Terms, Between)
    ;   apply_groups_(Groups, Term, _, Terms, Between)
    ),
    apply_to_each_(More, Groups, Between, Rest).

:- pred apply_hook_(any, any, any).
apply_hook_(plain(Hook), Term, Result) :- call(Hook, Term, Result).
apply_hook_(with_positions(Hook), Term, Result) :- call(Hook, Term, _, Result, _).

% With keep_rules, a grammar rule in which no goal changes is left for the loader to translate.
:- pred with_expanded_goals_(list(any), atom, atom, any).
with_expanded_goals_([], _, _, []).
with_expanded_goals_([Located|Terms], Module, Rules, [Clause|Clauses]) :-
    (   subsumes_term('$source_location'(_, _):_, Located) -> arg(2, Located, Term)
    ;   same_(Term, Located)
    ),
    (   nonvar(Term), translated_rule_(Rules, Term, Translated)
    ->  expanded_clause_(Translated, Module, Expanded),
        (   Rules == keep_rules, Expanded == Translated -> same_(Clause, Term)
        ;   same_(Clause, Expanded)
        )
    ;   expanded_clause_(Term, Module, Clause)
    ),
    with_expanded_goals_(Terms, Module, Rules, Clauses).

% The loader explains a faulty rule better than the exception does.
:- pred translated_rule_(atom, any, any).
translated_rule_(keep_rules, Rule, Clause) :-
    catch(dcg_translate_rule(Rule, Clause), error(_, _), fail).
translated_rule_(translate_rules, Rule, Clause) :- dcg_translate_rule(Rule, Clause).

:- pred expanded_clause_(any, atom, any).
expanded_clause_(Clause, Module, Expanded) :-
    \+ hooks_(goal_expansion, Module, []),
    compound(Clause),
    clause_goals_(Clause, Module, Arguments),
    !,
    with_arguments_(Clause, Arguments, Expanded).
expanded_clause_(Clause, _, Clause).

% The arguments of a clause or a directive, with its goals expanded.
:- pred clause_goals_(any, atom, any).
clause_goals_((Head :- Body), Module, [Head, Expanded]) :-
    expanded_goal_(Body, Module, [], Expanded).
clause_goals_((Left => Body), Module, [Guarded, Expanded]) :-
    (   subsumes_term((_, _), Left), same_(Left, (Head, Guard))
    ->  expanded_goal_(Guard, Module, [], Test),
        with_arguments_(Left, [Head, Test], Guarded)
    ;   same_(Guarded, Left)
    ),
    expanded_goal_(Body, Module, [], Expanded).
clause_goals_((:- Goal), Module, [Expanded]) :- expanded_goal_(Goal, Module, [], Expanded).

% A goal is rewritten until no hook changes it. Earlier holds the goals that it was made from.
:- pred expanded_goal_(any, atom, list(any), any).
expanded_goal_(Goal, _, _, Goal) :- var(Goal), !.
expanded_goal_(Goal, _, Earlier, Expanded) :-
    same_(Goal, Module:Inner), atom(Module), !,
    expanded_goal_(Inner, Module, Earlier, Result),
    with_arguments_(Goal, [Module, Result], Expanded).
expanded_goal_(Goal, Module, Earlier, Expanded) :-
    \+ ( one_of_(Earlier, Known), Known == Goal ),
    hooks_(goal_expansion, Module, Groups),
    one_of_(Groups, Group),
    one_of_(Group, Hook),
    apply_hook_(Hook, Goal, Result),
    Result \== Goal,
    !,
    mixed_length_(Earlier, Depth),
    (   Depth < 200 -> true ; throw(error(endless_goal_expansion(Module), _)) ),
    placed_(Goal, Result, Placed),
    expanded_goal_(Placed, Module, [Goal|Earlier], Expanded).
expanded_goal_(Goal, Module, Earlier, Expanded) :-
    meta_arguments_(Module, Goal, Kinds),
    \+ same_(Goal, _:_),
    !,
    Goal =.. [_|Arguments],
    expanded_arguments_(Kinds, Arguments, Module, Earlier, Results),
    without_new_condition_(Goal, Results, Safe),
    with_arguments_(Goal, Safe, Expanded).
expanded_goal_(Goal, _, _, Goal).

% An arm that has become `If -> Then` must not turn its disjunction into an if-then-else.
:- pred without_new_condition_(any, list(any), any).
without_new_condition_((Arm ; _), [New, Other], [(New, true), Other]) :-
    \+ subsumes_term((_ -> _), Arm),
    subsumes_term((_ -> _), New),
    !.
without_new_condition_(_, Arguments, Arguments).

:- pred expanded_arguments_(list(any), list(any), atom, list(any), any).
expanded_arguments_([], [], _, _, []).
expanded_arguments_([Kind|Kinds], [Argument|Arguments], Module, Earlier, [Result|Results]) :-
    (   Kind == 0 -> expanded_goal_(Argument, Module, Earlier, Result)
    ;   integer(Kind), callable(Argument), \+ same_(Argument, _:_)
    ->  expanded_closure_(Argument, Kind, Module, Earlier, Result)
    ;   Kind == (^) -> expanded_quantified_(Argument, Module, Earlier, Result)
    ;   same_(Result, Argument)
    ),
    expanded_arguments_(Kinds, Arguments, Module, Earlier, Results).

% The variables that expansion brings in must not make bagof/3 group its answers.
:- pred expanded_quantified_(any, atom, list(any), any).
expanded_quantified_(Goal, Module, Earlier, Expanded) :-
    nonvar(Goal), same_(Goal, Variables^Inner), !,
    expanded_quantified_(Inner, Module, Earlier, Result),
    with_arguments_(Goal, [Variables, Result], Expanded).
expanded_quantified_(Goal, Module, Earlier, Expanded) :-
    expanded_goal_(Goal, Module, Earlier, Result),
    free_in_(Result, Goal, New),
    (   New == [] -> same_(Expanded, Result) ; same_(Expanded, New^Result) ).

% A closure is expanded as the goal that it will be. If that no longer ends in the added
% arguments, it becomes a lambda.
:- pred expanded_closure_(any, int, atom, list(any), any).
expanded_closure_(Closure, Count, Module, Earlier, Expanded) :-
    length(Added, Count),
    Closure =.. [_|Given],
    join_(Given, Added, Arguments),
    with_arguments_(Closure, Arguments, Goal),
    expanded_goal_(Goal, Module, Earlier, Result),
    (   Result == Goal -> same_(Expanded, Closure)
    ;   compound(Result),
        Result =.. [_|All],
        length(Last, Count),
        join_(First, Last, All),
        Last == Added,
        free_in_(Added, First, Unused),
        Unused == Added
    ->  with_arguments_(Result, First, Expanded)
    ;   term_variables(Closure, Shared),
        same_(Expanded, {Shared}/Added>>Result)
    ).

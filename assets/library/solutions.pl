% All the answers of a goal, collected or grouped.

%! Like findall/3, with the list ending in a given tail.
:- pred findall(any, goal, list(any), list(any)).
findall(Template, Goal, List, Tail) :-
    findall(Template, Goal, Found),
    join_(Found, Tail, List).

:- pred join_(list(any), list(any), list(any)).
join_([], Ys, Ys).
join_([X|Xs], Ys, [X|Zs]) :- join_(Xs, Ys, Zs).

%! Like findall/3, N answers at a time.
:- pred findnsols(int, any, goal, list(any)).
findnsols(0, _, _, Chunk) :- !, Chunk = [].
findnsols(Size, Template, Goal, Chunk) :-
    must_be(nonneg, Size),
    copy_term(Template-Goal, Answer-Search),
    gensym('$chunk', Key),
    (   call_nth(Search, Nth),
        global_(Key, [], Earlier),
        join_(Earlier, [Answer], Found),
        (   Nth mod Size =:= 0 -> nb_setval(Key, []) ; nb_setval(Key, Found), fail )
    ;   \+ nb_current(Key, []),
        global_(Key, [], Found)
    ),
    same_(Chunk, Found).

%! Like findnsols/4, with each list ending in a given tail.
:- pred findnsols(int, any, goal, list(any), any).
findnsols(Size, Template, Goal, Chunk, Tail) :-
    findnsols(Size, Template, Goal, Found),
    join_(Found, Tail, Chunk).

%! The answers of a goal, for each value of its free variables; fails if there is none.
:- pred bagof(any, goal, list(any)).
bagof(Template, Quantified, Bag) :-
    unquantified_(Quantified, Goal, Template, Bound),
    free_in_(Goal, Bound, Free),
    (   Free == []
    ->  findall(Template, Goal, Bag),
        Bag \== []
    ;   findall(Free-Template, Goal, Pairs),
        align_keys_(Pairs, _),
        keysort(Pairs, Sorted),
        groups_(Sorted, Groups),
        one_of_(Groups, Free-Bag)
    ).

%! Like bagof/3, sorted and without repeats.
:- pred setof(any, goal, list(any)).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

:- pred unquantified_(goal, goal, any, any).
unquantified_(Goal, Goal, Bound, Bound) :- var(Goal), !.
unquantified_(Vars^Inner, Goal, Bound0, Bound) :- !,
    unquantified_(Inner, Goal, Vars-Bound0, Bound).
unquantified_(Module:Inner, Module:Goal, Bound0, Bound) :- !,
    unquantified_(Inner, Goal, Bound0, Bound).
unquantified_(Goal, Goal, Bound, Bound).

% Free lists the variables of Term that are not in Bound.
:- pred free_in_(any, any, list(any)).
free_in_(Term, Bound, Free) :-
    term_variables(Bound, BoundVars),
    term_variables(BoundVars-Term, Vars),
    join_(BoundVars, Free, Vars).

% Makes keys that differ only in their variables identical.
:- pred align_keys_(list(any), list(any)).
align_keys_([], _).
align_keys_([Key-_|Pairs], Shared) :-
    term_variables(Key, Vars),
    join_(Vars, _, Shared),
    align_keys_(Pairs, Shared).

%! Like bagof/3, grouped by the given variables alone.
:- pred group_by(any, any, goal, list(any)).
group_by(By, Template, Goal, Bag) :- free_in_(Goal, By, Others), bagof(Template, Others^Goal, Bag).

%! The same as distinct/1.
:- pred reduced(goal).
reduced(Goal) :- distinct(Goal).

%! The same as distinct/2. The options are ignored.
:- pred reduced(any, goal, list(any)).
reduced(Witness, Goal, _) :- distinct(Witness, Goal).

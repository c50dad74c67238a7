% Taking goals apart, and building them.

%! A conjunction and the list of its goals.
:- pred comma_list(any, list(any)).
comma_list(Term, List) :- operands_(',', Term, List).

%! A disjunction and the list of its arms.
:- pred semicolon_list(any, list(any)).
semicolon_list(Term, List) :- operands_(;, Term, List).

:- pred operands_(atom, any, list(any)).
operands_(Operator, Term, List) :- var(Term), is_list(List), !, chained_(List, Operator, Term).
operands_(Operator, Term, List) :- operands_(Operator, Term, List, []).

:- pred operands_(atom, any, list(any), list(any)).
operands_(Operator, Term, List, Rest) :-
    (   compound(Term), Term =.. [Operator, A, B]
    ->  operands_(Operator, A, List, Middle), operands_(Operator, B, Middle, Rest)
    ;   same_(List, [Term|Rest])
    ).

:- pred chained_(list(any), atom, any).
chained_([X], _, X) :- !.
chained_([X|Xs], Operator, Term) :- chained_(Xs, Operator, Rest), Term =.. [Operator, X, Rest].

%! The conjunction of two goals, without a true.
:- pred mkconj(any, any, any).
mkconj(A, B, Both) :- ( A == true -> same_(Both, B) ; B == true -> same_(Both, A) ; same_(Both, (A, B)) ).

%! The disjunction of two goals, without a fail or a false.
:- pred mkdisj(any, any, any).
mkdisj(A, B, Either) :- ( never_(A) -> same_(Either, B) ; never_(B) -> same_(Either, A) ; same_(Either, (A ; B)) ).

:- pred never_(any).
never_(Goal) :- ( Goal == fail -> true ; Goal == false ).

%! Name/Arity or Name//Arity, and a head.
:- pred pi_head(any, any).
pi_head(Indicator, Head) :-
    (   subsumes_term(_:_, Indicator) ; subsumes_term(_:_, Head) ), !,
    same_(Indicator-Head, (Module:Plain)-(Module:Inner)),
    pi_head(Plain, Inner).
pi_head(Name/Arity, Head) :- !, functor(Head, Name, Arity).
pi_head(Name//Shown, Head) :- Arity is Shown + 2, functor(Head, Name, Arity).

%! A goal with the same name and arity, and new variables as arguments.
:- pred most_general_goal(any, any).
most_general_goal(Goal, General) :- pi_head(Indicator, Goal), pi_head(Indicator, General).

%! A goal with further arguments.
:- pred extend_goal(any, list(any), any).
extend_goal(Goal, Extra, Longer) :- var(Goal), !, Longer =.. [call, Goal|Extra].
extend_goal(Module:Goal, Extra, Module:Longer) :- !, extend_goal(Goal, Extra, Longer).
extend_goal(Goal, Extra, Longer) :- Goal =.. Parts, join_(Parts, Extra, All), Longer =.. All.

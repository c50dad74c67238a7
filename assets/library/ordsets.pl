% Sets as lists in the standard order, without repeats.

%! A term is an ordered set.
:- pred is_ordset(any).
is_ordset(Term) :- is_list(Term), sort(Term, Set), Set == Term.

%! The set of a list's elements.
:- pred list_to_ord_set(list(A), list(A)).
list_to_ord_set(List, Set) :- sort(List, Set).

%! The empty set.
:- pred ord_empty(list(A)).
ord_empty([]).

%! Two sets are identical.
:- pred ord_seteq(list(A), list(A)).
ord_seteq(Xs, Ys) :- Xs == Ys.

%! A term is identical to an element of a set.
:- pred ord_memberchk(A, list(A)).
ord_memberchk(X, [Y|Ys]) :- ( X @> Y -> ord_memberchk(X, Ys) ; X == Y ).

%! A set with one element added.
:- pred ord_add_element(list(A), A, list(A)).
ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).

%! A set without an element.
:- pred ord_del_element(list(A), A, list(A)).
ord_del_element(Set, X, Rest) :- ord_subtract(Set, [X], Rest).

%! An element is in a set, and this is the rest.
:- pred ord_selectchk(A, list(A), list(A)).
ord_selectchk(X, Set, Rest) :-
    (   var(Set) -> must_be(list, Rest), \+ ord_memberchk(X, Rest), ord_add_element(Rest, X, Set)
    ;   var(X) -> Set = [X|Rest]
    ;   ord_memberchk(X, Set), ord_subtract(Set, [X], Rest)
    ).

%! The elements of either set.
:- pred ord_union(list(A), list(A), list(A)).
ord_union(Xs, Ys, Union) :- unite_(Xs, Ys, Union).

:- pred unite_(list(any), list(any), list(any)).
unite_([], Ys, Ys).
unite_([X|Xs], Ys, Union) :- union_(Ys, X, Xs, Union).

:- pred union_(list(any), any, list(any), list(any)).
union_([], X, Xs, [X|Xs]).
union_([Y|Ys], X, Xs, [First|Rest]) :-
    (   X @< Y -> same_(First, X), union_(Xs, Y, Ys, Rest)
    ;   X @> Y -> same_(First, Y), union_(Ys, X, Xs, Rest)
    ;   same_(First, X), unite_(Xs, Ys, Rest)
    ).

%! The elements of any of a list of sets.
:- pred ord_union(list(list(A)), list(A)).
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).

%! The union of two sets, and what the second adds to the first.
:- pred ord_union(list(A), list(A), list(A), list(A)).
ord_union(Xs, Ys, Union, New) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, New).

%! The elements of both sets.
:- pred ord_intersection(list(A), list(A), list(A)).
ord_intersection(Xs, Ys, Both) :- overlap_(Xs, Ys, Both, _).

%! The elements that are in every set of a list.
:- pred ord_intersection(list(list(A)), list(A)).
ord_intersection([Set|Sets], Common) :- foldl(ord_intersection, Sets, Set, Common).

%! The elements of the first set that are not in the second.
:- pred ord_subtract(list(A), list(A), list(A)).
ord_subtract(Xs, Ys, Others) :- overlap_(Xs, Ys, _, Others).

%! The elements of just one of two sets.
:- pred ord_symdiff(list(A), list(A), list(A)).
ord_symdiff(Xs, Ys, Either) :-
    ord_subtract(Xs, Ys, Left),
    ord_subtract(Ys, Xs, Right),
    ord_union(Left, Right, Either).

%! Every element of the first set is in the second.
:- pred ord_subset(list(A), list(A)).
ord_subset(Xs, Ys) :- overlap_(Xs, Ys, _, []).

%! Two sets share no element.
:- pred ord_disjoint(list(A), list(A)).
ord_disjoint(Xs, Ys) :- overlap_(Xs, Ys, [], _).

%! Two sets share an element.
:- pred ord_intersect(list(A), list(A)).
ord_intersect(Xs, Ys) :- \+ ord_disjoint(Xs, Ys).

%! The same as ord_intersection/3.
:- pred ord_intersect(list(A), list(A), list(A)).
ord_intersect(Xs, Ys, Both) :- overlap_(Xs, Ys, Both, _).

%! The elements of both sets, and the other elements of the second.
:- pred ord_intersection(list(A), list(A), list(A), list(A)).
ord_intersection(Xs, Ys, Both, Others) :- overlap_(Ys, Xs, Both, Others).

% Divides the first set into what is in the second and what is not.
:- pred overlap_(list(any), list(any), list(any), list(any)).
overlap_([], _, [], []).
overlap_([X|Xs], Ys, In, Out) :- overlap_(Ys, X, Xs, In, Out).

:- pred overlap_(list(any), any, list(any), list(any), list(any)).
overlap_([], X, Xs, [], [X|Xs]).
overlap_([Y|Ys], X, Xs, In, Out) :-
    (   X @< Y -> same_(Out, [X|Rest]), overlap_(Xs, [Y|Ys], In, Rest)
    ;   X @> Y -> overlap_(Ys, X, Xs, In, Out)
    ;   same_(In, [X|Rest]), overlap_(Xs, Ys, Rest, Out)
    ).

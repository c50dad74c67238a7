% Grammar rules that take other rules.

%! A list of elements, longest first.
:- pred sequence(goal, list(A), list(B), list(B)).
sequence(Element, [X|Xs]) --> call(Element, X), sequence(Element, Xs).
sequence(_, []) --> [].

%! A list of elements with a separator between them.
:- pred sequence(goal, goal, list(A), list(B), list(B)).
sequence(Element, Separator, List) -->
    (   { List = [X|Xs] }, call(Element, X)
    *-> (   phrase(Separator), { Xs = [_|_] }
        ->  !, sequence(Element, Separator, Xs)
        ;   { Xs = [] }
        )
    ;   { List = [] }
    ).

%! Like sequence//3, between an opening and a closing.
:- pred sequence(goal, goal, goal, goal, list(A), list(B), list(B)).
sequence(Open, Element, Separator, Close, Xs) -->
    phrase(Open), sequence(Element, Separator, Xs), phrase(Close), !.

%! The first body if it matches, else the second.
:- pred optional(goal, goal, list(A), list(A)).
optional(Match, Default) --> ( phrase(Match) -> [] ; phrase(Default) ).

%! A body once for each answer of a generator.
:- pred foreach(goal, goal, list(A), list(A)).
foreach(Generator, Element) --> foreach(Generator, Element, []).

%! Like foreach//2, with a separator.
:- pred foreach(goal, goal, goal, list(A), list(A)).
foreach(Generator, Element, Separator) -->
    { free_in_(Element-Separator, Generator, Shared),
      findall(Shared-Element-Separator, Generator, Parts) },
    parts_(Parts, Shared).

:- pred parts_(list(any), any, list(A), list(A)).
parts_([], _) --> [].
parts_([Shared-Element-Separator|Parts], Shared) -->
    phrase(Element),
    (   { Parts == [] } -> [] ; phrase(Separator), parts_(Parts, Shared) ).

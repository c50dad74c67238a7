pair('(', ')').
pair('[', ']').
pair('{', '}').

paired(String) :-
    string_chars(String, Chars),
    include(bracket, Chars, Brackets),
    balanced(Brackets, []).

bracket(C) :- pair(C, _), !.
bracket(C) :- pair(_, C).

balanced([], []).
balanced([Open|Rest], Stack) :-
    pair(Open, Close),
    !,
    balanced(Rest, [Close|Stack]).
balanced([Close|Rest], [Close|Stack]) :-
    balanced(Rest, Stack).

depth(String, Depth) :-
    string_chars(String, Chars),
    foldl(deepen, Chars, 0-0, _-Depth).

deepen(C, Now-Max, Next-NewMax) :- pair(C, _), !, Next is Now + 1, NewMax is max(Max, Next).
deepen(C, Now-Max, Next-Max) :- pair(_, C), !, Next is Now - 1.
deepen(_, State, State).

:- begin_tests(brackets).
test(square, nondet) :- paired("[]").
test(empty, nondet) :- paired("").
test(unpaired, fail) :- paired("[[").
test(wrong_order, fail) :- paired("}{").
test(wrong_closing, fail) :- paired("{]").
test(with_space, nondet) :- paired("{ }").
test(nested, nondet) :- paired("([{}({}[])])").
test(crossed, fail) :- paired("[({]})").
test(formula, nondet) :- paired("(((185 + 223.85) * 15) - 543)/2").
test(flat, all(D == [0])) :- depth("abc", D).
test(deep, all(D == [3])) :- depth("(a[b]{(c)})()", D).
:- end_tests(brackets).

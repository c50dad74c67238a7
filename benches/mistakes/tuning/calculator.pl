calculate(Text, Value) :-
    string_codes(Text, Codes),
    exclude(blank, Codes, Dense),
    phrase(expression(Value), Dense).

blank(Code) :- code_type(Code, space).

expression(V) --> term(T), more_terms(T, V).

more_terms(Acc, V) --> "+", !, term(T), { Next is Acc + T }, more_terms(Next, V).
more_terms(Acc, V) --> "-", !, term(T), { Next is Acc - T }, more_terms(Next, V).
more_terms(V, V) --> [].

term(V) --> factor(F), more_factors(F, V).

more_factors(Acc, V) --> "*", !, factor(F), { Next is Acc * F }, more_factors(Next, V).
more_factors(Acc, V) --> "/", !, factor(F), { F =\= 0, Next is Acc // F }, more_factors(Next, V).
more_factors(V, V) --> [].

factor(V) --> "(", expression(V), ")".
factor(V) --> digit(D), digits(D, V).

digits(Acc, V) --> digit(D), !, { Next is Acc * 10 + D }, digits(Next, V).
digits(V, V) --> [].

digit(D) --> [C], { C >= 48, C =< 57, D is C - 48 }.

:- begin_tests(calculator).
test(digit, all(V == [7])) :- calculate("7", V).
test(number, all(V == [1090])) :- calculate("1090", V).
test(sum, all(V == [6])) :- calculate("1 + 2 + 3", V).
test(left_to_right, all(V == [5])) :- calculate("10-3-2", V).
test(precedence, all(V == [14])) :- calculate("2+3*4", V).
test(brackets, all(V == [20])) :- calculate("(2+3)*4", V).
test(division, all(V == [3])) :- calculate("20/3/2", V).
test(by_zero, fail) :- calculate("1/0", _).
test(unfinished, fail) :- calculate("1+", _).
test(letters, fail) :- calculate("a", _).
:- end_tests(calculator).

% The names of Quintus Prolog.

%! The function acos/1 as a predicate.
:- pred acos(evaluable, number).
acos(X, Y) :- Y is acos(X).

%! The function asin/1 as a predicate.
:- pred asin(evaluable, number).
asin(X, Y) :- Y is asin(X).

%! The function atan/1 as a predicate.
:- pred atan(evaluable, number).
atan(X, Y) :- Y is atan(X).

%! The function ceiling/1 as a predicate.
:- pred ceiling(evaluable, number).
ceiling(X, Y) :- Y is ceiling(X).

%! The function cos/1 as a predicate.
:- pred cos(evaluable, number).
cos(X, Y) :- Y is cos(X).

%! The function floor/1 as a predicate.
:- pred floor(evaluable, number).
floor(X, Y) :- Y is floor(X).

%! The function log/1 as a predicate.
:- pred log(evaluable, number).
log(X, Y) :- Y is log(X).

%! The function log10/1 as a predicate.
:- pred log10(evaluable, number).
log10(X, Y) :- Y is log10(X).

%! The function round/1 as a predicate.
:- pred round(evaluable, number).
round(X, Y) :- Y is round(X).

%! The function sign/1 as a predicate.
:- pred sign(evaluable, number).
sign(X, Y) :- Y is sign(X).

%! The function sin/1 as a predicate.
:- pred sin(evaluable, number).
sin(X, Y) :- Y is sin(X).

%! The function sqrt/1 as a predicate.
:- pred sqrt(evaluable, number).
sqrt(X, Y) :- Y is sqrt(X).

%! The function tan/1 as a predicate.
:- pred tan(evaluable, number).
tan(X, Y) :- Y is tan(X).

%! The function atan2/2 as a predicate.
:- pred atan2(evaluable, evaluable, number).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

%! The function **/2 as a predicate.
:- pred pow(evaluable, evaluable, number).
pow(X, Y, Power) :- Power is X ** Y.

%! The same as char_code/2.
:- pred atom_char(atom, int).
atom_char(Char, Code) :- char_code(Char, Code).

%! The same as arg/3.
:- pred genarg(int, any, any).
genarg(N, Term, Arg) :- arg(N, Term, Arg).

%! A term is atomic or a variable.
:- pred simple(any).
simple(Term) :- \+ compound(Term).

%! Like catch/3, with the ball first.
:- pred on_exception(any, goal, goal).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).

%! The same as throw/1.
:- pred raise_exception(any).
raise_exception(Ball) :- throw(Ball).

%! The same as current_prolog_flag/2.
:- pred prolog_flag(any, any).
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).

%! Today, as date(Y,M,D).
:- pred date(any).
date(date(Y, M, D)) :- get_time(Now), stamp_date_time(Now, date(Y, M, D, _, _, _, _, _, _), local).

%! Reads past the end of the line.
:- pred skip_line.
skip_line :- skip(10).

%! Does nothing.
:- pred mode(any).
mode(_).

%! Does nothing.
:- pred no_style_check(any).
no_style_check(_).

%! Like midstring/6.
:- pred midstring(atomic, atomic, atomic).
midstring(Whole, Part, Fringes) :- midstring(Whole, Part, Fringes, _, _, _).

%! Like midstring/6.
:- pred midstring(atomic, atomic, atomic, int).
midstring(Whole, Part, Fringes, Before) :- midstring(Whole, Part, Fringes, Before, _, _).

%! Like midstring/6.
:- pred midstring(atomic, atomic, atomic, int, int).
midstring(Whole, Part, Fringes, Before, Length) :- midstring(Whole, Part, Fringes, Before, Length, _).

%! A part of an atom, the rest joined, and the characters before, in and after the part.
:- pred midstring(atomic, atomic, atomic, int, int, int).
midstring(Whole, Part, Fringes, Before, Length, After) :-
    (   var(Whole)
    ->  sub_atom(Fringes, 0, Before, _, Start), atom_concat(Start, End, Fringes),
        atomic_list_concat([Start, Part, End], Whole)
    ;   true
    ),
    sub_atom(Whole, Before, Length, After, Part),
    sub_atom(Whole, 0, Before, _, Start),
    sub_atom(Whole, _, After, 0, End),
    atom_concat(Start, End, Fringes).

% The inverse of numbervars/3.

%! A term with a new variable for each '$VAR'(N).
:- pred varnumbers(any, any).
varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

%! The same, for the numbers from a given one up.
:- pred varnumbers(any, int, any).
varnumbers(Term, Start, Copy) :- foldsubterms(numbered_from_(Start), Term, Copy, t, _).

:- pred numbered_from_(int, any, any, any, any).
numbered_from_(Start, '$VAR'(N), Var, Vars, More) :-
    integer(N),
    N >= Start,
    named_variable_('$VAR'(N), Var, Vars, More).

:- pred named_variable_(any, any, any, any).
named_variable_('$VAR'(Name), Var, Vars, More) :-
    (   get_assoc(Name, Vars, Var) -> same_(More, Vars) ; put_assoc(Name, Vars, Var, More) ).

%! A term with a new variable for each '$VAR'(Name), and their Name=Variable list.
:- pred varnumbers_names(any, any, list(any)).
varnumbers_names(Term, Copy, Names) :-
    foldsubterms(named_variable_, Term, Copy, t, Vars),
    assoc_to_list(Vars, Pairs),
    convlist(pair_as_equation_, Pairs, Names).

:- pred pair_as_equation_(any, any).
pair_as_equation_(Name-Var, Name = Var).

%! The largest of a start and the numbers of a term's '$VAR'(N).
:- pred max_var_number(any, int, int).
max_var_number(Term, Start, Max) :- foldsubterms(larger_number_, Term, Start, Max).

:- pred larger_number_(any, int, int).
larger_number_('$VAR'(N), SoFar, Max) :- integer(N), Max is max(N, SoFar).

% Terms inside terms.

%! The term itself, then each term inside it.
:- pred sub_term(any, any).
sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), arg(_, Term, Arg), sub_term(Sub, Arg).

%! The second term has a subterm that is identical to the first.
:- pred sub_var(any, any).
sub_var(Sub, Term) :- sub_term(Found, Term), Found == Sub.

%! Like sub_var/2, once.
:- pred contains_var(any, any).
contains_var(Sub, Term) :- sub_var(Sub, Term), !.

%! The first term unifies with a subterm of the second, once.
:- pred contains_term(any, any).
contains_term(Sub, Term) :- sub_term(Sub, Term), !.

%! No subterm of the second term is identical to the first.
:- pred free_of_var(any, any).
free_of_var(Sub, Term) :- \+ sub_var(Sub, Term).

%! No subterm of the second term unifies with the first.
:- pred free_of_term(any, any).
free_of_term(Sub, Term) :- \+ sub_term(Sub, Term).

%! How many subterms of the second term are identical to the first.
:- pred occurrences_of_var(any, any, int).
occurrences_of_var(Sub, Term, Count) :- aggregate_all(count, sub_var(Sub, Term), Count).

%! How many subterms of the second term unify with the first.
:- pred occurrences_of_term(any, any, int).
occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).

%! The variables of a subterm that also occur elsewhere in the term.
:- pred sub_term_shared_variables(any, any, list(any)).
sub_term_shared_variables(Sub, Term, Shared) :-
    term_variables(Sub, Vars),
    include(also_outside_(Sub, Term), Vars, Found),
    sort(Found, Shared).

:- pred also_outside_(any, any, any).
also_outside_(Sub, Term, Var) :-
    occurrences_of_var(Var, Sub, Inside),
    occurrences_of_var(Var, Term, All),
    All > Inside.

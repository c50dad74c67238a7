% Comparing and rewriting whole terms.

%! A goal relates the arguments of two compounds, position by position.
:- pred mapargs(goal, any, any).
mapargs(Goal, Old, New) :-
    (   nonvar(Old) -> functor(Old, Name, Arity), functor(New, Name, Arity)
    ;   functor(New, Name, Arity), functor(Old, Name, Arity)
    ),
    map_args_(0, Arity, Goal, Old, New).

:- pred map_args_(int, int, goal, any, any).
map_args_(Arity, Arity, _, _, _) :- !.
map_args_(Done, Arity, Goal, Old, New) :-
    N is Done + 1, arg(N, Old, X), arg(N, New, Y),
    call(Goal, X, Y),
    map_args_(N, Arity, Goal, Old, New).

%! The same as =@=/2.
:- pred variant(any, any).
variant(A, B) :- A =@= B.

%! The same as subsumes_term/2.
:- pred subsumes_chk(any, any).
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%! The second term is an instance of the first, which is unified with it.
:- pred subsumes(any, any).
subsumes(General, Specific) :- subsumes_term(General, Specific), same_(General, Specific).

%! Two terms have the same name and arity.
:- pred same_functor(any, any).
same_functor(A, B) :- same_functor(A, B, _, _).

%! Two terms have the same name, and this arity.
:- pred same_functor(any, any, int).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

%! Two terms have this name and this arity.
:- pred same_functor(any, any, atomic, int).
same_functor(A, B, Name, Arity) :-
    (   nonvar(B) -> functor(B, Name, Arity), functor(A, Name, Arity)
    ;   functor(A, Name, Arity), functor(B, Name, Arity)
    ).

%! Replaces each outermost subterm for which a goal gives another. It skips variables.
:- pred mapsubterms(goal, any, any).
mapsubterms(Goal, Old, New) :- foldsubterms(stateless_(Goal), Old, New, none, _).

:- pred stateless_(goal, any, any, any, any).
stateless_(Goal, Old, New, State, State) :- call(Goal, Old, New).

%! Like mapsubterms/3, with variables too.
:- pred mapsubterms_var(goal, any, any).
mapsubterms_var(Goal, Old, New) :-
    (   call(Goal, Old, Found) -> same_(New, Found)
    ;   compound(Old) -> mapargs(mapsubterms_var(Goal), Old, New)
    ;   same_(New, Old)
    ).

%! Folds over the outermost subterms for which a goal succeeds.
:- pred foldsubterms(goal, any, any, any).
foldsubterms(Goal, Term, Start, Result) :- foldsubterms(unchanged_(Goal), Term, _, Start, Result).

:- pred unchanged_(goal, any, any, any, any).
unchanged_(Goal, Term, Term, State, Next) :- call(Goal, Term, State, Next).

%! Like mapsubterms/3, with a value that is passed along.
:- pred foldsubterms(goal, any, any, any, any).
foldsubterms(Goal, Old, New, Start, Result) :-
    (   nonvar(Old), call(Goal, Old, New, Start, Result) -> true
    ;   compound(Old)
    ->  compound_name_arguments(Old, Name, Olds),
        fold_subterms_(Olds, Goal, News, Start, Result),
        compound_name_arguments(New, Name, News)
    ;   same_(New-Result, Old-Start)
    ).

:- pred fold_subterms_(list(any), goal, list(any), any, any).
fold_subterms_([], _, [], Result, Result).
fold_subterms_([Old|Olds], Goal, [New|News], Start, Result) :-
    foldsubterms(Goal, Old, New, Start, Next),
    fold_subterms_(Olds, Goal, News, Next, Result).

%! The most specific term that has both of two terms as instances.
:- pred term_subsumer(any, any, any).
term_subsumer(A, B, General) :- generalise_(A, B, Found, t, _), same_(General, Found).

% The map has the variable that stands for each pair of different subterms.
:- pred generalise_(any, any, any, any, any).
generalise_(A, B, A, Map, Map) :- A == B, !.
generalise_(A, B, General, Map, Larger) :-
    compound(A), compound(B),
    compound_name_arity(A, Name, Arity), compound_name_arity(B, Name, Arity), !,
    compound_name_arguments(A, _, As),
    compound_name_arguments(B, _, Bs),
    generalise_all_(As, Bs, Args, Map, Larger),
    compound_name_arguments(General, Name, Args).
generalise_(A, B, Var, Map, Map) :- get_assoc(A-B, Map, Var), !.
generalise_(A, B, Var, Map, Larger) :- put_assoc(A-B, Map, Var, Larger).

:- pred generalise_all_(list(any), list(any), list(any), any, any).
generalise_all_([], [], [], Map, Map).
generalise_all_([A|As], [B|Bs], [G|Gs], Map, Largest) :-
    generalise_(A, B, G, Map, Larger),
    generalise_all_(As, Bs, Gs, Larger, Largest).

%! A term with a variable for each compound that it repeats, and their Variable=Compound list.
:- pred term_factorized(any, any, list(any)).
term_factorized(Term, Skeleton, Equations) :-
    count_compounds_(Term, t, Counts),
    assoc_to_list(Counts, Counted),
    convlist(repeated_, Counted, Repeated),
    list_to_assoc(Repeated, Vars),
    mapsubterms(variable_for_(Vars), Term, Skeleton),
    convlist(factor_(Vars), Repeated, Equations).

:- pred count_compounds_(any, any, any).
count_compounds_(Term, Counts, Counts) :- \+ compound(Term), !.
count_compounds_(Term, Counts, More) :- get_assoc(Term, Counts, _), !, put_assoc(Term, Counts, again, More).
count_compounds_(Term, Counts, Most) :-
    put_assoc(Term, Counts, once, More),
    compound_name_arguments(Term, _, Args),
    fold_mixed_(Args, count_compounds_, More, Most).

:- pred repeated_(any, any).
repeated_(Term-again, Term-_).

:- pred variable_for_(any, any, any).
variable_for_(Vars, Term, Var) :- get_assoc(Term, Vars, Var).

:- pred factor_(any, any, any).
factor_(Vars, Term-Var, Var = Inside) :- mapargs(mapsubterms(variable_for_(Vars)), Term, Inside).

%! The number of cells that a term takes in SWI-Prolog, if it has no shared subterms.
:- pred term_size(any, int).
term_size(Term, Size) :- aggregate_all(sum(Cells), ( sub_term(Sub, Term), cells_(Sub, Cells) ), Size).

:- pred cells_(any, int).
cells_(Term, Cells) :- compound(Term), !, compound_name_arity(Term, _, Arity), Cells is Arity + 1.
cells_(Term, 3) :- float(Term), !.
cells_(Term, Cells) :- string(Term), string_length(Term, Length), Cells is 3 + (Length + 1) // 8.

%! The first variable of a term.
:- pred nonground(any, any).
nonground(Term, Var) :- term_variables(Term, [Var|_]).

%! The variables that occur only once in a term.
:- pred term_singletons(any, list(any)).
term_singletons(Term, Singletons) :- term_variables(Term, Vars), include(only_once_(Term), Vars, Singletons).

:- pred only_once_(any, any).
only_once_(Term, Var) :- occurrences_of_var(Var, Term, 1).

%! Like numbervars/3. With singletons(true), a variable that occurs once becomes '$VAR'('_').
:- pred numbervars(any, int, int, list(any)).
numbervars(Term, Start, End, Options) :-
    (   option(singletons(true), Options)
    ->  term_singletons(Term, Singletons), maplist(same_('$VAR'('_')), Singletons)
    ;   true
    ),
    option(functor_name(Name), Options, '$VAR'),
    term_variables(Term, Vars),
    fold_mixed_(Vars, number_variable_(Name), Start, End).

:- pred number_variable_(atom, any, int, int).
number_variable_(Name, Var, N, Next) :- Var =.. [Name, N], Next is N + 1.

%! Like functor/3, with the kind of term: atom, compound, callable or atomic.
:- pred functor(any, any, int, atom).
functor(Term, Name, Arity, Kind) :-
    (   compound(Term) -> compound_name_arity(Term, Name, Arity), one_of_([compound, callable], Kind)
    ;   atom(Term) -> functor(Term, Name, Arity), one_of_([atom, callable, atomic], Kind)
    ;   nonvar(Term) -> functor(Term, Name, Arity), Kind = atomic
    ;   Kind == compound -> compound_name_arity(Term, Name, Arity)
    ;   Arity == 0, var(Kind) -> instantiation_error(Kind)
    ;   functor(Term, Name, Arity), functor(Term, _, _, Kind)
    ),
    !.

%! A term is an atom, or a compound or a list whose arguments are different variables.
:- pred is_most_general_term(any).
is_most_general_term(Term) :-
    (   is_list(Term) -> same_(Args, Term)
    ;   callable(Term), Term =.. [_|Args]
    ),
    term_variables(Args, Vars),
    Vars == Args.

%! An atom that is the same for terms that are variants. The values are not SWI-Prolog's.
:- pred variant_sha1(any, atom).
variant_sha1(Term, Key) :- format(atom(Key), '~k', [Term]).

%! A hash that is the same for terms that are variants. The values are not SWI-Prolog's.
:- pred variant_hash(any, int).
variant_hash(Term, Hash) :- copy_term(Term, Copy), numbervars(Copy), term_hash(Copy, Hash).

%! The type of an atom is `text`, of `[]` `reserved_symbol`, and of an open stream `stream`.
:- pred blob(any, atom).
blob(Term, Type) :-
    (   Term == [] -> Type = reserved_symbol
    ;   atom(Term), ( sub_atom(Term, 0, _, _, '<stream>(') -> Type = stream ; Type = text )
    ).

%! The number that numbervars/3 gave a variable.
:- pred var_number(any, any).
var_number(Term, Number) :- nonvar(Term), same_(Term, '$VAR'(Number)).

%! Like copy_term/2, but only the variables of the first argument are renamed.
:- pred copy_term(any, any, any, any).
copy_term(Variables, Term, NewVariables, Copy) :-
    free_in_(Term, Variables, Shared),
    copy_term(Shared-Variables-Term, Shared-NewVariables-Copy).

% Runs cases in SWI-Prolog for tests/integration/differential.rs, each in its own process.
% A case is case(File, Goal, OccursCheck). Each prints its output, a unit separator, its answers as
% JSON, and a record separator.

:- module(differential, [run_cases/0, print_calls/0]).
:- use_module(library(clpfd), []).
:- use_module(library(rlimit)).
:- use_module(library(unix)).
:- use_module(library(http/json)).

run_cases :-
    current_prolog_flag(argv, [Cases]),
    read_file_to_terms(Cases, Terms, [encoding(utf8)]),
    set_stream(user_output, encoding(utf8)),
    % One case here loads what they all need.
    with_output_to(string(_), run(case('', 'X = f(_), once(X \\== a)', false))),
    forall(member(Case, Terms), apart(Case)).

% A clause that calls it for each predicate that is built in or autoloaded, and its import, if any.
print_calls :-
    forall(known(Name/Arity, Import),
           ( functor(Goal, Name, Arity), format("~w\tcalls :- ~k.~n", [Import, Goal]) )).

known(Name/Arity, '') :-
    current_predicate(system:Name/Arity),
    \+ sub_atom(Name, 0, _, _, $).
known(Name/Arity, Import) :-
    '$autoload':load_library_index(_, _),
    '$autoload':library_index(Head, _, Path),
    functor(Head, Name, Arity),
    file_base_name(Path, Library),
    format(atom(Import), ":- use_module(library(~q), [(~q)/~d]).", [Library, Name, Arity]).

apart(Case) :-
    fork(Pid),
    (   Pid == child
    ->  rlimit(cpu, _, 20), set_stream(user_output, line_position(0)), run(Case), flush_output, halt(0)
    ;   wait(Pid, _), put_code(0x1e), flush_output
    ).

run(case(File, Text, OccursCheck)) :-
    style_check(-singleton),
    ( File == '' -> true ; load_files(user:File, [silent(true)]) ),
    term_string(Goal, Text, [variable_names(Names), module(user)]),
    set_prolog_flag(occurs_check, OccursCheck),
    % With both, SWI-Prolog 9.0.4 may take the two X of a last call p(X, X) for two variables.
    ( OccursCheck == true -> set_prolog_flag(last_call_optimisation, false) ; true ),
    findall(Names, limit(20, catch(user:Goal, _, fail)), All),
    set_prolog_flag(occurs_check, false),
    maplist(answer, All, Answers),
    put_code(0x1f),
    json_write(current_output, Answers, [width(0)]).

% Unbound variables are named as tsld names them: after the query's, or else _A, _B and so on.
answer(Attributed, Pairs) :-
    copy_term(Attributed, Names, _),
    exclude([Name=_]>>sub_atom(Name, 0, _, _, '_'), Names, Shown),
    include([_=Value]>>var(Value), Names, Free),
    term_variables(Shown, Variables),
    exclude(named(Free), Variables, Unnamed),
    foldl(letter(Names), Unnamed, Lettered, 0, _),
    append(Free, Lettered, All),
    maplist(pair(All), Shown, Pairs).

named(Names, Variable) :- member(_=Named, Names), Named == Variable.

letter(Taken, Variable, Name=Variable, From, Next) :-
    between(From, inf, Number),
    format(atom(Name), "_~p", ['$VAR'(Number)]),
    \+ memberchk(Name=_, Taken),
    !,
    Next is Number + 1.

pair(Names, Name=Value, [Key, Text]) :-
    atom_string(Name, Key),
    format(string(Text), "~W", [Value, [quoted(true), numbervars(true), variable_names(Names),
                                        character_escapes_unicode(false), module(user)]]).

% Unit tests, run as a goal. The loader adds a fact for each unit and each test.

:- dynamic unit_/3, test_/5.

%! Raises an error unless the goal succeeds; binds nothing. In a test it fails the test, and goes on.
:- pred assertion(goal).
assertion(Goal) :- \+ \+ catch(Goal, _, fail), !.
assertion(Goal) :-
    nb_current('$assertions', State),
    State \== off,
    !,
    (   State == held -> strip_module(Goal, _, Plain), nb_setval('$assertions', failed(Plain))
    ;   true
    ).
assertion(Goal) :-
    strip_module(Goal, Module, Plain),
    throw(error(assertion_failed(Module:Plain), _)).

%! Runs every unit, reports to user_error, and fails if a test does.
:- pred run_tests.
run_tests :- findall(Unit, unit_(Unit, _, _), Units), run_tests(Units).

%! Runs Unit, Unit:Test or Unit:Tests, or a list of these.
:- pred run_tests(any).
run_tests(_) :- nb_current('$tests_deferred', _), !.
run_tests(Which) :-
    must_be(nonvar, Which),
    findall(Result, ( named_(Which, One), unit_result_(One, Result) ), Results),
    tally_(Results, passed, Passed),
    tally_(Results, failed, Failed),
    tally_(Results, skipped, Skipped),
    format(user_error, '% ~d passed, ~d failed, ~d skipped~n', [Passed, Failed, Skipped]),
    Failed =:= 0.

%! Loads the x.plt beside each x.pl that is loaded, into its module.
:- pred load_test_files(any).
load_test_files(_) :-
    findall(File, source_file(File), Files),
    forall(( one_of_(Files, File),
             file_name_extension(Base, pl, File),
             file_name_extension(Base, plt, Tests),
             exists_source(Tests)
           ),
           (   module_property(Module, file(File)) -> ensure_loaded(Module:Tests)
           ;   ensure_loaded(Tests)
           )).

%! Does nothing.
:- pred set_test_options(any).
set_test_options(_).

:- pred named_(any, any).
named_(Which, One) :- (   is_list(Which) -> one_of_(Which, One) ; same_(Which, One) ).

:- pred tally_(list(any), atom, int).
tally_(Results, Kind, Count) :- findall(x, one_of_(Results, Kind), Found), length(Found, Count).

% Each result of a unit in turn.
:- pred unit_result_(any, any).
unit_result_(Which, Result) :-
    (   same_(Which, Unit:Names) -> true ; same_(Which, Unit) ),
    (   unit_(Unit, Mark, Goals) -> true ; existence_error(unit_test, Unit) ),
    same_(Goals, call(_, Condition, Setup, _, _, Cleanup)),
    same_(Tests, ( named_(Names, Name), test_(Unit, Name, Line, Own, Case) )),
    (   Mark == run, holds_(Condition), holds_(Setup)
    ->  findall(It, ( Tests, test_result_(Unit:Name, Line, Own, Case, It) ), Results),
        ignore(holds_(Cleanup))
    ;   findall(skipped, Tests, Results)
    ),
    one_of_(Results, Result).

:- pred holds_(goal).
holds_(Goal) :- catch(Goal, _, fail), !.

% A result for each answer of the test's forall.
:- pred test_result_(any, int, any, any, any).
test_result_(_, _, Mark, _, skipped) :- same_(Mark, blocked(_)), !.
test_result_(Name, Line, Mark, Goals, Result) :-
    same_(Goals, call(Forall, Condition, Setup, Body, Wanted, Cleanup)),
    call(Forall),
    (   holds_(Condition), holds_(Setup)
    ->  global_('$assertions', off, Outer),
        nb_setval('$assertions', held),
        catch(outcome_(Wanted, Body, Outcome), Ball, same_(Outcome, raised(Ball))),
        nb_getval('$assertions', Assertions),
        nb_setval('$assertions', Outer),
        ignore(holds_(Cleanup)),
        (   Mark \== run -> same_(Result, skipped)
        ;   same_(Assertions, failed(Goal)) -> test_failed_(Name, Line, assertion(Goal), Result)
        ;   Outcome == passed -> same_(Result, passed)
        ;   test_failed_(Name, Line, Outcome, Result)
        )
    ;   same_(Result, skipped)
    ).

:- pred test_failed_(any, int, any, any).
test_failed_(Name, Line, Why, failed) :-
    format(user_error, 'test ~w, line ~d: ~q~n', [Name, Line, Why]).

:- pred outcome_(any, goal, any).
outcome_(true(Check), Body, Outcome) :-
    (   call(Body)
    ->  (   call(Check) -> same_(Outcome, passed) ; same_(Outcome, wrong_answer(Check)) )
    ;   same_(Outcome, failed)
    ).
outcome_(fail, Body, Outcome) :-
    (   \+ Body -> same_(Outcome, passed) ; same_(Outcome, succeeded) ).
outcome_(throws(Wanted), Body, Outcome) :-
    catch(( ignore(Body), same_(Outcome, no_exception) ), Ball,
          (   subsumes_term(Wanted, Ball) -> same_(Outcome, passed) ; throw(Ball) )).
outcome_(all(Comparison), Body, Outcome) :-
    Comparison =.. [Relation, Template, Wanted],
    findall(Template, Body, Found),
    answers_outcome_(Found, Relation, Wanted, Outcome).
outcome_(set(Comparison), Body, Outcome) :-
    Comparison =.. [Relation, Template, Listed],
    findall(Template, Body, All),
    sort(All, Found),
    sort(Listed, Wanted),
    answers_outcome_(Found, Relation, Wanted, Outcome).

:- pred answers_outcome_(list(any), any, list(any), any).
answers_outcome_(Found, Relation, Wanted, Outcome) :-
    (   pairwise_(Found, Wanted, Relation) -> same_(Outcome, passed)
    ;   same_(Outcome, wrong_answers(Found))
    ).

:- pred pairwise_(list(any), list(any), any).
pairwise_([], [], _).
pairwise_([X|Xs], [Y|Ys], Relation) :- call(Relation, X, Y), pairwise_(Xs, Ys, Relation).

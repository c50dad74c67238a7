% Unit tests, run as a goal. The loader adds a fact for each unit and each test.

:- dynamic unit_/3, test_/5.

%! Raises an error unless the goal succeeds; binds nothing. In a test it fails the test, and goes on.
:- pred assertion(goal).
assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, assertion_failed_(Ball, Goal)) -> true
    ;   assertion_failed_(fail, Goal)
    ).

:- pred assertion_failed_(any, any).
assertion_failed_(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    global_('$assertions', off, State),
    (   State == off, message_hook_(prolog, assertion_failed, [Reason, Module:Plain]) -> true
    ;   State \== off,
        current_module(prolog),
        predicate_property(prolog:assertion_failed(_, _), number_of_clauses(Count)),
        Count > 0
    ->  '$unsupported'('the hook prolog:assertion_failed/2 is unsupported in a test')
    ;   State == held -> nb_setval('$assertions', failed(Plain))
    ;   State == off -> throw(error(assertion_error(Reason, Module:Plain), _))
    ;   true
    ).

%! Runs every unit, reports to user_error, and fails if a test does.
:- pred run_tests.
run_tests :- run_tests(all).

%! Runs `all`, Unit, Unit:Test or Unit:Tests, or a list of these.
:- pred run_tests(any).
run_tests(_) :- nb_current('$tests_deferred', _), !.
run_tests(Which) :-
    must_be(nonvar, Which),
    findall(Plan, ( named_unit_(Which, One), plan_(One, Plan) ), Plans),
    findall(Result, ( one_of_(Plans, Plan), unit_result_(Plan, Result) ), Results),
    tally_(Results, passed, Passed),
    tally_(Results, failed, Failed),
    tally_(Results, skipped, Skipped),
    format(user_error, '% ~d passed, ~d failed, ~d skipped~n', [Passed, Failed, Skipped]),
    Failed =:= 0.

%! The same. The options are ignored.
:- pred run_tests(any, any).
run_tests(Which, _) :- run_tests(Which).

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

:- pred named_unit_(any, any).
named_unit_(Which, One) :- (   Which == all -> unit_(One, _, _) ; named_(Which, One) ).

% All conditions are tried before any test runs. A test that is not to run becomes `skipped`.
:- pred plan_(any, any).
plan_(Which, plan(Setup, Cleanup, Tests)) :-
    (   same_(Which, Unit:Names) -> true ; same_(Which, Unit) ),
    (   unit_(Unit, _, _) -> true ; existence_error(unit_test, Unit) ),
    once(unit_(Unit, Mark, call(_, Condition, Setup, _, _, Cleanup))),
    (   is_selected_(Mark, Condition) -> same_(Runs, true) ; same_(Runs, false) ),
    findall(Test,
            ( named_(Names, Name),
              test_(Unit, Name, Line, Own, Goals),
              (   Runs == true, arg(2, Goals, Its), is_selected_(Own, Its)
              ->  same_(Test, test(Unit:Name, Line, Own, Goals))
              ;   same_(Test, skipped)
              )
            ),
            Tests).

:- pred is_selected_(any, goal).
is_selected_(Mark, Condition) :- \+ same_(Mark, blocked(_)), \+ \+ holds_(Condition).

% Each result of a unit in turn.
:- pred unit_result_(any, any).
unit_result_(plan(Setup, Cleanup, Tests), Result) :-
    (   \+ one_of_(Tests, test(_, _, _, _)) -> same_(Results, Tests)
    ;   holds_(Setup)
    ->  findall(It, ( one_of_(Tests, Test), test_result_(Test, It) ), Results),
        ignore(holds_(Cleanup))
    ;   findall(It, ( one_of_(Tests, Test), reported_(Test, setup_failed, It) ), Results)
    ),
    one_of_(Results, Result).

:- pred holds_(goal).
holds_(Goal) :- catch(Goal, _, fail), !.

% A result for each answer of the test's forall.
:- pred test_result_(any, any).
test_result_(skipped, skipped).
test_result_(Test, Result) :-
    same_(Test, test(_, _, _, call(Forall, _, Setup, Body, Wanted, Cleanup))),
    call(Forall),
    global_('$assertions', off, Outer),
    nb_setval('$assertions', held),
    (   holds_(Setup)
    ->  catch(outcome_(Wanted, Body, Outcome), Ball, same_(Outcome, raised(Ball))),
        ignore(holds_(Cleanup))
    ;   same_(Outcome, setup_failed)
    ),
    nb_getval('$assertions', Assertions),
    nb_setval('$assertions', Outer),
    (   same_(Assertions, failed(Goal)) -> reported_(Test, assertion(Goal), Result)
    ;   reported_(Test, Outcome, Result)
    ).

:- pred reported_(any, any, any).
reported_(Test, Outcome, Result) :-
    (   \+ same_(Test, test(_, _, run, _)) -> same_(Result, skipped)
    ;   Outcome == passed -> same_(Result, passed)
    ;   same_(Test, test(Name, Line, _, _)),
        format(user_error, 'test ~w, line ~d: ~q~n', [Name, Line, Outcome]),
        same_(Result, failed)
    ).

:- pred checks_outcome_(any, any).
checks_outcome_([], passed).
checks_outcome_([Check|Checks], Outcome) :-
    (   call(Check) -> checks_outcome_(Checks, Outcome) ; same_(Outcome, wrong_answer(Check)) ).

:- pred outcome_(any, goal, any).
outcome_(true(Checks), Body, Outcome) :-
    (   call(Body) -> checks_outcome_(Checks, Outcome) ; same_(Outcome, failed) ).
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

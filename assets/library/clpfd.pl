% Constraints over integers: the search for an optimum, and those that are built from others.

:- op(760, yfx, #<==>).
:- op(740, yfx, #\/).
:- op(720, yfx, #/\).
:- op(700, xfx, [#=, #\=, #<, #>, #=<, #>=, in, ins]).
:- op(450, xfx, ..).

% The answers of labeling/2 in the order of some min(Expression) and max(Expression).
:- pred optimise_(list(any), list(any), list(any)).
optimise_([], Options, Vars) :- labeling(Options, Vars).
optimise_([Objective|Objectives], Options, Vars) :-
    (   same_(Objective, min(Expression)) -> Cost #= Expression
    ;   same_(Objective, max(Expression)), Cost #= -Expression
    ),
    by_cost_(Cost, Objectives, Options, Vars).

:- pred by_cost_(int, list(any), list(any), list(any)).
by_cost_(Cost, Objectives, Options, Vars) :-
    first_cost_(true, Cost, Options, Vars, First),
    least_cost_(First, 1, Cost, Options, Vars, Least),
    (   Cost = Least, optimise_(Objectives, Options, Vars)
    ;   Cost #> Least, by_cost_(Cost, Objectives, Options, Vars)
    ).

:- pred first_cost_(goal, int, list(any), list(any), int).
first_cost_(Bound, Cost, Options, Vars, Found) :-
    findall(Cost, ( Bound, labeling(Options, Vars) -> must_be(integer, Cost) ), [Found]).

% It asks for twice the gain after each success, so that a far optimum takes few searches.
:- pred least_cost_(int, int, int, list(any), list(any), int).
least_cost_(Best, Gain, Cost, Options, Vars, Least) :-
    (   first_cost_(Cost #=< Best - Gain, Cost, Options, Vars, Better)
    ->  Larger is 2 * Gain, least_cost_(Better, Larger, Cost, Options, Vars, Least)
    ;   Gain =:= 1 -> Least = Best
    ;   Cost #> Best - Gain, least_cost_(Best, 1, Cost, Options, Vars, Least)
    ).

%! The same as global_cardinality/2. Of the options, cost(Cost, Matrix) is obeyed.
:- pred global_cardinality(list(int), list(int-int), list(any)).
global_cardinality(Vars, Pairs, Options) :-
    global_cardinality(Vars, Pairs),
    (   one_of_(Options, cost(Cost, Matrix))
    ->  pairs_keys(Pairs, Keys), maplist(cost_of_key_(Keys), Vars, Matrix, Costs), sum(Costs, #=, Cost)
    ;   true
    ).

cost_of_key_(Keys, Var, Row, Cost) :- element(Index, Keys, Var), element(Index, Row, Cost).

%! Tasks with these starts and durations do not overlap.
:- pred serialized(list(int), list(int)).
serialized([], []).
serialized([Start|Starts], [Length|Lengths]) :-
    maplist(apart_in_time_(Start, Length), Starts, Lengths),
    serialized(Starts, Lengths).

apart_in_time_(S, D, T, E) :- S + D #=< T #\/ T + E #=< S.

%! No two rectangles overlap. Each is a term with the arguments X, Width, Y and Height.
:- pred disjoint2(list(any)).
disjoint2([]).
disjoint2([Box|Boxes]) :- fold_mixed_(Boxes, apart_in_plane_, Box, _), disjoint2(Boxes).

:- pred apart_in_plane_(any, any, any).
apart_in_plane_(Other, Box, Box) :-
    Box =.. [_, X, W, Y, H],
    Other =.. [_, X1, W1, Y1, H1],
    X + W #=< X1 #\/ X1 + W1 #=< X #\/ Y + H #=< Y1 #\/ Y1 + H1 #=< Y.

%! Like cumulative/2, with a limit of 1.
:- pred cumulative(list(any)).
cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

%! Each task(Start, Duration, End, Use, Name) uses a resource, of which there is limit(N) at any time.
:- pred cumulative(list(any), list(any)).
cumulative(Tasks, Options) :-
    option(limit(Limit), Options, 1),
    fold_mixed_(Tasks, within_limit_(Limit), Tasks, _).

% The use is highest at the start of some task.
:- pred within_limit_(int, any, any, any).
within_limit_(Limit, task(Start, Duration, End, Use, _), Tasks, Tasks) :-
    Duration #> 0, Use #>= 0, End #= Start + Duration,
    convlist(use_at_(Start), Tasks, Uses),
    sum(Uses, #=<, Limit).

:- pred use_at_(int, any, int).
use_at_(Time, task(Start, _, End, Use, _), Now) :-
    Start #=< Time #/\ Time #< End #<==> Runs,
    Now #= Runs * Use.

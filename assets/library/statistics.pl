% Measuring a goal.

%! Calls a goal, and gives a dict with the `cpu` and `wall` seconds and the steps (`inferences`) that it took.
:- pred call_time(goal, any).
call_time(Goal, Time) :- call_time(Goal, Time, Result), Result == true.

%! The same, with `true` for an answer, or `false` if the goal has none.
:- pred call_time(goal, any, atom).
call_time(Goal, Time, Result) :-
    clocks_(Before),
    (   call(Goal) *-> Result = true ; Result = false ),
    clocks_(After),
    findall(Key-Spent, ( one_of_(Before, Key-Start), one_of_(After, Key-End), Spent is End - Start ), Pairs),
    dict_pairs(Time, time, Pairs).

:- pred clocks_(any).
clocks_([cpu-Cpu, inferences-Steps, wall-Wall]) :-
    statistics(cputime, Cpu),
    statistics(inferences, Steps),
    get_time(Wall).

% A module with its unit tests in the same file.
:- module(triangle, [triangle/2, leap/1, main/0]).
:- use_module(library(lists), [sum_list/2, max_list/2]).
:- use_module(library(plunit)).

%!  triangle(+Sides:list, -Kind:string) is semidet.
triangle(Sides, Kind) :-
    sum_list(Sides, Sum), max_list(Sides, Max), Sum > 2 * Max,
    sort(Sides, Different), length(Different, N),
    nth1(N, ["equilateral", "isosceles", "scalene"], Kind).

leap(Y) :- Y mod 4 =:= 0, ( Y mod 100 =\= 0 ; Y mod 400 =:= 0 ), !.

:- if(current_prolog_flag(bounded, false)).
integers(unbounded).
:- else.
integers(bounded).
:- endif.

main :-
    forall(member(S, [[2,2,2], [3,4,4], [3,4,5], [1,1,3], [0.5,0.4,0.6]]),
           ( triangle(S, K) -> writeln(K) ; writeln(none) )),
    include(leap, [1900, 1996, 2000, 2023], Leaps), writeln(Leaps),
    lists:append([a], [b], L), writeln(L),
    triangle:integers(I), writeln(I).

:- begin_tests(triangle).

test(equilateral) :- triangle([2,2,2], "equilateral").
test(kind, true(K == "scalene")) :- triangle([3,4,5], K).
test(flat, [fail]) :- triangle([1,1,2], _).
test(leaps, all(Y == [2000])) :- member(Y, [1900, 2000]), leap(Y).
test(atom, [throws(error(type_error(_, _), _))]) :- leap(never).

:- end_tests(triangle).

leap(Year) :- Year mod 400 =:= 0, !.
leap(Year) :- Year mod 4 =:= 0, Year mod 100 =\= 0.

days_in(Year, 2, Days) :- !, ( leap(Year) -> Days = 29 ; Days = 28 ).
days_in(_, Month, 30) :- member(Month, [4,6,9,11]), !.
days_in(_, _, 31).

valid(date(Y, M, D)) :-
    between(1, 12, M),
    days_in(Y, M, Days),
    D >= 1,
    D =< Days.

next_day(date(Y, 12, 31), date(Y1, 1, 1)) :- !, Y1 is Y + 1.
next_day(date(Y, M, D), date(Y, M1, 1)) :- days_in(Y, M, Last), D =:= Last, !, M1 is M + 1.
next_day(date(Y, M, D), date(Y, M, D1)) :- D1 is D + 1.

add_days(Date, 0, Date) :- !.
add_days(Date, N, Later) :-
    next_day(Date, Next),
    Left is N - 1,
    add_days(Next, Left, Later).

day_of_year(date(_, 1, D), D) :- !.
day_of_year(date(Y, M, D), N) :-
    Before is M - 1,
    days_in(Y, Before, Days),
    day_of_year(date(Y, Before, Days), Earlier),
    N is Earlier + D.

common_year(Y) :- \+ leap(Y).

:- begin_tests(dates).
test(leap_years, all(Y == [1996,2000])) :- member(Y, [1900,1996,2000,2015]), leap(Y).
test(common) :- common_year(2100).
test(february, all(D == [29])) :- days_in(2024, 2, D).
test(april, all(D == [30])) :- days_in(2023, 4, D).
test(valid) :- valid(date(2023, 1, 31)).
test(first) :- valid(date(2023, 12, 1)).
test(invalid, fail) :- valid(date(2023, 2, 29)).
test(no_day_zero, fail) :- valid(date(2023, 5, 0)).
test(new_year, all(D == [date(2000,1,1)])) :- next_day(date(1999,12,31), D).
test(month_end, all(D == [date(2023,3,1)])) :- next_day(date(2023,2,28), D).
test(add, all(D == [date(2024,3,6)])) :- add_days(date(2024,2,25), 10, D).
test(day_of_year, all(N == [100])) :- day_of_year(date(2023,4,10), N).
:- end_tests(dates).

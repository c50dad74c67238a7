% Days of the Gregorian calendar.

leap(Year) :- Year mod 400 =:= 0, !.
leap(Year) :- Year mod 4 =:= 0, \+ century(Year).

century(Year) :- Year mod 100 =:= 0.

days_in(Year, 2, Days) :- leap(Year), !, Days = 29.
days_in(_, 2, Days) :- !, Days = 28.
days_in(_, Month, Days) :- memberchk(Month, [4,6,9,11]), !, Days = 30.
days_in(_, _, 31).

tomorrow(date(Y, M, D), date(Y, M, Next)) :- days_in(Y, M, Last), D < Last, !, Next is D + 1.
tomorrow(date(Y, 12, _), date(Next, 1, 1)) :- !, Next is Y + 1.
tomorrow(date(Y, M, _), date(Y, Next, 1)) :- Next is M + 1.

later(Date, 0, Date).
later(Date, N, Later) :- N > 0, tomorrow(Date, Next), M is N - 1, later(Next, M, Later).

ordinal(date(_, 1, D), D).
ordinal(date(Y, M, D), N) :-
    M > 1,
    Before is M - 1,
    days_in(Y, Before, Last),
    ordinal(date(Y, Before, Last), Past),
    N is Past + D.

:- begin_tests(calendar).
test(leap_years, all(Y == [1996,2000])) :- member(Y, [1900,1996,1999,2000]), leap(Y).
test(february, all(D == [28])) :- days_in(2023, 2, D).
test(leap_february, all(D == [29])) :- days_in(2024, 2, D).
test(months, all(D == [31,30,31,30])) :- member(M, [3,4,8,11]), days_in(2023, M, D).
test(mid_month, all(T == [date(2023,5,18)])) :- tomorrow(date(2023,5,17), T).
test(month_end, all(T == [date(2023,7,1)])) :- tomorrow(date(2023,6,30), T).
test(year_end, all(T == [date(2024,1,1)])) :- tomorrow(date(2023,12,31), T).
test(later, all(T == [date(2024,3,2)])) :- later(date(2024,2,27), 4, T).
test(ordinal, all(N == [65])) :- ordinal(date(2024,3,5), N).
:- end_tests(calendar).

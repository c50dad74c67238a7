% Parts of dates.

%! A part of a date/9, such as year, date or time.
:- pred date_time_value(atom, any, any).
date_time_value(Key, date(Y, M, D, H, Mn, S, Offset, _, _), Value) :-
    one_of_([year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset,
             date-date(Y, M, D), time-time(H, Mn, S)], Key-Value).

%! The day of date(Y,M,D) in its year, from 1.
:- pred day_of_the_year(any, int).
day_of_the_year(date(Y, M, D), Day) :-
    date_time_stamp(date(Y, M, D), Now),
    date_time_stamp(date(Y, 1, 1), Start),
    Day is round((Now - Start) / 86400) + 1.

% Parts of dates.

%! A part of a date/9, such as `year`, `date`, `time` or `time_zone`.
:- pred date_time_value(atom, any, any).
date_time_value(Key, date(Y, M, D, H, Mn, S, Offset, Zone, Summer), Value) :-
    same_(Parts, [year-Y, month-M, day-D, hour-H, minute-Mn, second-S, utc_offset-Offset,
                  time_zone-Zone, daylight_saving-Summer, date-date(Y, M, D), time-time(H, Mn, S)]),
    (   var(Key) -> one_of_(Parts, Key-Found) ; once(one_of_(Parts, Key-Found)) ),
    Found \== (-),
    same_(Value, Found).

%! The time stamp of a date or a time in ISO 8601, such as `2024-02-29T12:00:00Z`.
:- pred parse_time(text, float).
parse_time(Text, Stamp) :- parse_time(Text, _, Stamp).

%! The same, with the format, which is `iso_8601`. Week dates, ordinal dates and RFC 1123 are unsupported.
:- pred parse_time(text, atom, float).
parse_time(Text, Format, Stamp) :-
    (   regex_search_("^(\\d{4})-?(\\d\\d)-?(\\d\\d)(?:[T ](\\d\\d):?(\\d\\d)(?::?(\\d\\d(?:\\.\\d+)?))?)?\c
                       (?:Z|([+-]\\d\\d)(?::?(\\d\\d))?)?()\\z", [], Text, first, [_, [_|Groups], _])
    ->  Format = iso_8601,
        convlist(date_field_, Groups, [Y, M, D, H, Mn, S, ZoneHours, ZoneMinutes, _]),
        (   one_of_(Groups, group(7, _, Zone)), sub_atom(Zone, 0, _, _, -) -> Sign = -1 ; Sign = 1 ),
        West is -3600 * ZoneHours - 60 * Sign * ZoneMinutes,
        date_time_stamp(date(Y, M, D, H, Mn, S, West, -, -), Stamp)
    ;   re_match("^(\\d{4}|[A-Za-z]{3}, )", Text),
        '$unsupported'('parse_time/2 is unsupported for this text: tsld reads only calendar dates in ISO 8601')
    ).

:- pred date_field_(any, number).
date_field_(group(_, _, Text), Number) :- ( Text == "" -> Number = 0 ; number_string(Number, Text) ).

%! The day of date(Y,M,D) in its year, from 1.
:- pred day_of_the_year(any, int).
day_of_the_year(date(Y, M, D), Day) :-
    date_time_stamp(date(Y, M, D), Now),
    date_time_stamp(date(Y, 1, 1), Start),
    Day is round((Now - Start) / 86400) + 1.

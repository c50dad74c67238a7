numeral(1000, "M").
numeral(900, "CM").
numeral(500, "D").
numeral(400, "CD").
numeral(100, "C").
numeral(90, "XC").
numeral(50, "L").
numeral(40, "XL").
numeral(10, "X").
numeral(9, "IX").
numeral(5, "V").
numeral(4, "IV").
numeral(1, "I").

convert(N, Roman) :-
    N > 0,
    pieces(N, Pieces),
    atomic_list_concat(Pieces, Atom),
    atom_string(Atom, Roman).

pieces(0, []) :- !.
pieces(N, [Piece|Rest]) :-
    numeral(Value, Piece),
    Value =< N,
    !,
    Left is N - Value,
    pieces(Left, Rest).

:- begin_tests(roman).
test(one) :- convert(1, R), R == "I".
test(three) :- convert(3, R), R == "III".
test(four) :- convert(4, R), R == "IV".
test(six) :- convert(6, "VI").
test(nine) :- convert(9, R), R == "IX".
test(forty_eight) :- convert(48, R), R == "XLVIII".
test(fifty_nine) :- convert(59, R), R == "LIX".
test(ninety_three) :- convert(93, R), R == "XCIII".
test(four_hundred_two) :- convert(402, R), R == "CDII".
test(five_seventy_five) :- convert(575, R), R == "DLXXV".
test(year) :- convert(1911, R), R == "MCMXI".
test(only_one, all(R == ["CLXIII"])) :- convert(163, R).
test(zero, fail) :- convert(0, _).
:- end_tests(roman).

% Rules written with =>, which match without binding the caller's terms.

size([], N) => N = 0.
size([_|T], N) => size(T, M), N is M + 1.

sign(X, S), X < 0 => S = negative.
sign(0, S) => S = zero.
sign(_, S) => S = positive.

simplify(0 + X, R) => simplify(X, R).
simplify(1 * X, R) => simplify(X, R).
simplify(X - X, R) => R = 0.
simplify(X, R) => R = X.

main :-
    size([a, b, c], N), writeln(N),
    maplist(sign, [-2, 0, 5], Signs), writeln(Signs),
    simplify(0 + 1 * (y - y), R), writeln(R),
    simplify(A - B, S), ( S == A - B, A \== B -> writeln(untouched) ; writeln(bound) ),
    catch(size(foo, _), error(existence_error(Kind, _), _), writeln(Kind)),
    catch(size(_, _), error(existence_error(Again, _), _), writeln(Again)).

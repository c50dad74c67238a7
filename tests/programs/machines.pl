% A finite automaton, a stack machine with its compiler, and a mutable array.

delta(even, 0, even). delta(even, 1, odd).
delta(odd, 0, odd).   delta(odd, 1, even).

accepts(even, []).
accepts(Q, [S|Ss]) :- delta(Q, S, R), accepts(R, Ss).

compile_expr(N) --> { number(N) }, !, [push(N)].
compile_expr(-E) --> !, compile_expr(E), [neg].
compile_expr(E) --> { compound(E), compound_name_arguments(E, Op, [A, B]) },
    compile_expr(A), compile_expr(B), [op(Op)].

step(push(N), S, [N|S]).
step(neg, [X|S], [Y|S]) :- Y is -X.
step(op(Op), [B, A|S], [C|S]) :- E =.. [Op, A, B], C is E.

histogram(Xs, Size, Counts) :-
    length(Zeros, Size), maplist(=(0), Zeros), Counts =.. [counts|Zeros],
    maplist(bump(Counts), Xs).
bump(Counts, I) :- arg(I, Counts, N), M is N + 1, setarg(I, Counts, M).

main :-
    length(Word, 3), findall(Word, accepts(even, Word), Words), writeln(Words),
    phrase(compile_expr(-(2 + 3) * max(4, 1.5)), Code), writeq(Code), nl,
    foldl(step, Code, [], [Result]), writeln(Result),
    histogram([1, 3, 3, 2, 3], 4, Counts), writeln(Counts),
    State = seen(0),
    (   accepts(even, Word), arg(1, State, N), M is N + 1, nb_setarg(1, State, M), fail
    ;   writeln(State)
    ),
    (   member(X, [1, 2, 3]), X > 1 *-> writeln(X) ; writeln(none) ).

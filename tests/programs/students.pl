% Queries over a small database: bagof, setof and aggregates.
:- discontiguous student/2, mark/3.

student(ana, 1).   mark(ana, logic, 17).  mark(ana, algebra, 14).
student(bruno, 2). mark(bruno, logic, 9). mark(bruno, algebra, 14). mark(bruno, physics, 12.5).
student(carla, 1). mark(carla, logic, 19).
student(duarte, 3).

average(S, Avg) :- bagof(M, C^mark(S, C, M), Ms), sum_list(Ms, T), length(Ms, N), Avg is T / N.

main :-
    forall(bagof(S, student(S, Y), Ss), writeln(Y-Ss)),
    forall(average(S, A), format("~w ~2f~n", [S, A])),
    setof(C-Ss, setof(S, M^mark(S, C, M), Ss), Classes), writeln(Classes),
    ( bagof(C, M^mark(duarte, C, M), _) -> true ; writeln('no marks') ),
    findall(S, (student(S, _), \+ (mark(S, _, M), M < 10)), Clean), writeln(Clean),
    forall(aggregate(max(M, S), mark(S, C, M), Best), writeln(C:Best)),
    aggregate_all(r(count, sum(M), min(M)), mark(_, _, M), R), writeln(R),
    findall(C, distinct(C, mark(_, C, _)), Cs), writeln(Cs),
    findall(S-M, limit(3, order_by([desc(M)], mark(S, _, M))), Top), writeln(Top),
    findall(M-S, mark(S, _, M), Ps), keysort(Ps, Sorted), group_pairs_by_key(Sorted, Gs), writeln(Gs).

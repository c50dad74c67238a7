% Breadth-first search for the water jugs, depth-first for the river crossing.

move(j(_,B), fill(a), j(4,B)).
move(j(A,_), fill(b), j(A,3)).
move(j(_,B), empty(a), j(0,B)).
move(j(A,_), empty(b), j(A,0)).
move(j(A,B), pour(a,b), j(C,D)) :- T is min(A,3-B), C is A-T, D is B+T.
move(j(A,B), pour(b,a), j(C,D)) :- T is min(B,4-A), C is A+T, D is B-T.

bfs([Goal-Path|_], _, Goal, Plan) :- !, reverse(Path, Plan).
bfs([S-Path|Queue], Seen, Goal, Plan) :-
    findall(N-[M|Path], (move(S,M,N), \+ member(N,Seen)), New),
    pairs_keys(New, States), union(States, Seen, Seen1),
    append(Queue, New, Queue1),
    bfs(Queue1, Seen1, Goal, Plan).

other(l,r). other(r,l).

cross([F,W,G,C], alone,   [N,W,G,C]) :- other(F,N).
cross([F,F,G,C], wolf,    [N,N,G,C]) :- other(F,N).
cross([F,W,F,C], goat,    [N,W,N,C]) :- other(F,N).
cross([F,W,G,F], cabbage, [N,W,G,N]) :- other(F,N).

unsafe([F,W,G,C]) :- G \= F, (G = W ; G = C).

dfs([r,r,r,r], _, []).
dfs(S, Seen, [M|Ms]) :- cross(S,M,N), \+ unsafe(N), \+ memberchk(N,Seen), dfs(N,[N|Seen],Ms).

hanoi(0,_,_,_,Ms-Ms) :- !.
hanoi(N,A,B,C,Ms-End) :- M is N-1, hanoi(M,A,C,B,Ms-[A->B|Mid]), hanoi(M,C,B,A,Mid-End).

main :-
    bfs([j(0,0)-[]], [j(0,0)], j(2,_), Plan), writeln(Plan),
    forall(dfs([l,l,l,l], [[l,l,l,l]], Ms), writeln(Ms)),
    hanoi(3,a,b,c,Moves-[]), writeln(Moves).

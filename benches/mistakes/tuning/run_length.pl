pack([], []).
pack([X|Xs], [[X|Same]|Groups]) :-
    take_same(X, Xs, Same, Rest),
    pack(Rest, Groups).

take_same(X, [X|Xs], [X|Same], Rest) :- !, take_same(X, Xs, Same, Rest).
take_same(_, Rest, [], Rest).

encode(List, Codes) :-
    pack(List, Groups),
    maplist(code, Groups, Codes).

code([X], X) :- !.
code([X|Xs], N-X) :- length([X|Xs], N).

decode([], []).
decode([N-X|Codes], List) :-
    !,
    copies(N, X, Front),
    decode(Codes, Back),
    append(Front, Back, List).
decode([X|Codes], [X|List]) :- decode(Codes, List).

copies(0, _, []).
copies(N, X, [X|Xs]) :- N > 0, M is N - 1, copies(M, X, Xs).

compress([], []).
compress([X|Xs], Ys) :- Xs = [X|_], compress(Xs, Ys).
compress([X|Xs], [X|Ys]) :- \+ Xs = [X|_], compress(Xs, Ys).

:- begin_tests(run_length).
test(pack, all(G == [[[a,a],[b],[c,c,c]]])) :- pack([a,a,b,c,c,c], G).
test(encode_empty, C == []) :- encode([], C).
test(encode_singles, all(C == [[x,y]])) :- encode([x,y], C).
test(encode, all(C == [[3-a,b,2-c]])) :- encode([a,a,a,b,c,c], C).
test(decode, all(L == [[a,a,b,c,c,c]])) :- decode([2-a,b,3-c], L).
test(decode_singles, L == [p,q]) :- decode([p,q], L).
test(compress, all(L == [[a,b,a]])) :- compress([a,a,b,b,b,a], L).
test(round_trip, nondet) :- encode([z,z,y], C), decode(C, [z,z,y]).
:- end_tests(run_length).

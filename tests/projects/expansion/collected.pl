:- module(collected, [names/1, began/0]).
:- dynamic pending/1.
term_expansion(name(N), []) :- assertz(pending(N)).
term_expansion(end_of_file, [names(Ns), began, end_of_file]) :- findall(N, pending(N), Ns).
name(a).
name(b).

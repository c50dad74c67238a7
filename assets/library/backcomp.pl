% The names of Edinburgh Prolog and of earlier versions of SWI-Prolog.

%! The same as atom_concat/3.
:- pred concat(atomic, atomic, atomic).
concat(A, B, Both) :- atom_concat(A, B, Both).

%! Joins two atomic terms into an atom.
:- pred atomic_concat(atomic, atomic, atom).
atomic_concat(A, B, Both) :- atomic_list_concat([A, B], Both).

%! An atom starts with another.
:- pred atom_prefix(atomic, atomic).
atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix), !.

%! The part of a string from a position, counted from 1, with a length.
:- pred substring(atomic, int, int, atomic).
substring(String, From, Length, Part) :- Before is From - 1, sub_string(String, Before, Length, _, Part).

%! A list, its first element and its rest.
:- pred 'C'(list(A), A, list(A)).
'C'([X|Xs], X, Xs).

%! The same as maplist/2.
:- pred checklist(goal, list(A)).
checklist(Goal, List) :- maplist(Goal, List).

%! The same as include/3.
:- pred sublist(goal, list(any), list(any)).
sublist(Test, List, Passed) :- include(Test, List, Passed).

%! The same as is_list/1.
:- pred proper_list(any).
proper_list(Term) :- is_list(Term).

%! Merges two sorted lists, and keeps duplicates.
:- pred merge(list(A), list(A), list(A)).
merge(Xs, Ys, Merged) :- merge_(Xs, Ys, first_if_equal_, Merged).

:- pred first_if_equal_(atom, any, any).
first_if_equal_(Order, X, Y) :- ( X @=< Y -> Order = (<) ; Order = (>) ).

%! The same as ord_union/3.
:- pred merge_set(list(A), list(A), list(A)).
merge_set(Xs, Ys, Union) :- unite_(Xs, Ys, Union).

%! The same as term_variables/2.
:- pred free_variables(any, list(any)).
free_variables(Term, Vars) :- term_variables(Term, Vars).

%! The same as term_hash/2.
:- pred hash_term(any, any).
hash_term(Term, Hash) :- term_hash(Term, Hash).

%! The same as current_prolog_flag/2.
:- pred feature(any, any).
feature(Flag, Value) :- current_prolog_flag(Flag, Value).

%! The same as set_prolog_flag/2.
:- pred set_feature(any, any).
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).

%! The same as setup_call_cleanup/3.
:- pred setup_and_call_cleanup(goal, goal, goal).
setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).

%! The same as flush_output/0.
:- pred flush.
flush :- flush_output.

%! The same as writeln/1.
:- pred write_ln(any).
write_ln(Term) :- writeln(Term).

%! Writes a term without operators.
:- pred display(any).
display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).

%! The same, on a stream.
:- pred display(any, any).
display(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%! The same as display/1.
:- pred displayq(any).
displayq(Term) :- display(Term).

%! The same as display/2.
:- pred displayq(any, any).
displayq(Stream, Term) :- display(Stream, Term).

%! Formats into a string.
:- pred sformat(any, text).
sformat(String, Format) :- format(string(String), Format, []).

%! The same, with arguments.
:- pred sformat(any, text, any).
sformat(String, Format, Args) :- format(string(String), Format, Args).

%! The old value of the flag unknown, as trace or fail, and a new one.
:- pred unknown(any, any).
unknown(Old, New) :-
    current_prolog_flag(unknown, Was),
    (   Was == fail -> same_(Old, fail) ; same_(Old, trace) ),
    (   New == fail -> set_prolog_flag(unknown, fail) ; set_prolog_flag(unknown, error) ).

%! Does nothing.
:- pred index(any).
index(_).

%! Does nothing.
:- pred hash(any).
hash(_).

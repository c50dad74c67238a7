:- module(meta, [both/2, module_of/2, where/1, remember/1, run_here/1, each/2, relay/1]).
:- meta_predicate both(0, 0), module_of(:, -), each(1, ?).
:- module_transparent where/1, remember/1, run_here/1, relay/1.

both(A, B) :- A, B.
module_of(Module:_, Module).
each(_, []).
each(Goal, [X|Xs]) :- call(Goal, X), each(Goal, Xs).
where(Module) :- \+ absent, context_module(Module).
absent :- fail.
remember(Fact) :- assertz(Fact).
run_here(Goal) :- once(Goal).
relay(Module) :- where(Module).
helper(meta).

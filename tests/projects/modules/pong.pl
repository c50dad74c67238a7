:- module(pong, [pong/1]).
:- use_module(ping).
pong(s(N)) :- ping(N).

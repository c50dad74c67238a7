:- module(ping, [ping/1]).
:- use_module(pong).
ping(0).
ping(s(N)) :- pong(N).

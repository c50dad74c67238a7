:- module(facade, [own/1]).
:- reexport(ping, [ping/1 as knock]).
:- reexport(colours, except([own/1, red/1 as crimson])).
own(facade).

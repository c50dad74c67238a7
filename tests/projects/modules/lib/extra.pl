:- module(extra, [extra/1]).
extra(found).

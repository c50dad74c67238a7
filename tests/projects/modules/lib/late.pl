:- module(late, [late/1, later/1]).
late(1).
later(2).

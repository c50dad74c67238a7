:- module(colours, [own/1, red/1, blue/1, op(200, xfx, tinted)]).
own(colours).
red(1).
blue(2).

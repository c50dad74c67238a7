% The paper's Example 1: a wrong branch is not yet a type error
% From "MaudeTypedLog: A Typed Interpreter for Prolog in
% Maude", by Gallifa-Tronch, Barbosa and Escobar.
% q(a) is blamed in the tree of r(X), yet the program is
% fine: the query q(X) succeeds through it.

p(1).
p(0).
q(1).
q(a).
r(X) :- p(X), q(X).

?- r(X).
?- q(X).

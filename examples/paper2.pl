% The paper's Example 2: a clause that can only go wrong
% From "MaudeTypedLog: A Typed Interpreter for Prolog in
% Maude", by Gallifa-Tronch, Barbosa and Escobar.
% q(X) has an answer, but every use of clause 3 is wrong.

p(1).
q(a).
q(X) :- p(a).

?- q(X).
?- p(2).
?- p(a).

% Negation as failure: why the order of goals matters
% \+ Goal succeeds when the search for Goal finds nothing.

bird(robin).
bird(penguin).
bird(swift).

flightless(penguin).

flies(X) :- bird(X), \+ flightless(X).

% Here X is still unbound when \+ runs.
flies_too_soon(X) :- \+ flightless(X), bird(X).

?- flies(Bird).
?- flies_too_soon(Bird).
?- flies(penguin).

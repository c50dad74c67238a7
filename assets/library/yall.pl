% Lambdas: Params>>Body, or {Shared}/Params>>Body.

%! Calls a copy of a lambda; in {X}/Params>>Body, X is not copied.
:- pred '>>'(any, goal).
'>>'(Params, Body) :- lambda_(Params, Body, []).

%! Calls a lambda on 1 argument.
:- pred '>>'(any, goal, any).
'>>'(Params, Body, A) :- lambda_(Params, Body, [A]).

%! Calls a lambda on 2 arguments.
:- pred '>>'(any, goal, any, any).
'>>'(Params, Body, A, B) :- lambda_(Params, Body, [A, B]).

%! Calls a lambda on 3 arguments.
:- pred '>>'(any, goal, any, any, any).
'>>'(Params, Body, A, B, C) :- lambda_(Params, Body, [A, B, C]).

%! Calls a lambda on 4 arguments.
:- pred '>>'(any, goal, any, any, any, any).
'>>'(Params, Body, A, B, C, D) :- lambda_(Params, Body, [A, B, C, D]).

%! Calls a lambda on 5 arguments.
:- pred '>>'(any, goal, any, any, any, any, any).
'>>'(Params, Body, A, B, C, D, E) :- lambda_(Params, Body, [A, B, C, D, E]).

%! Calls a lambda on 6 arguments.
:- pred '>>'(any, goal, any, any, any, any, any, any).
'>>'(Params, Body, A, B, C, D, E, F) :- lambda_(Params, Body, [A, B, C, D, E, F]).

%! Calls a lambda on 7 arguments.
:- pred '>>'(any, goal, any, any, any, any, any, any, any).
'>>'(Params, Body, A, B, C, D, E, F, G) :- lambda_(Params, Body, [A, B, C, D, E, F, G]).

% Each call works on a copy, so one lambda serves every element of a list.
:- pred lambda_(any, goal, list(any)).
lambda_(Head, Body, Args) :-
    parameters_(Head, Shared, Params),
    must_be(list, Params),
    copy_term(Shared-Params-Body, Shared-NewParams-NewBody),
    mixed_length_(Params, Wanted),
    mixed_length_(Args, Given),
    (   Wanted =< Given -> true ; domain_error(lambda_parameters, Head>>Body) ),
    join_(NewParams, Extra, Args),
    (   Extra == [] -> call(NewBody) ; apply(NewBody, Extra) ).

:- pred parameters_(any, any, any).
parameters_(Shared/Params, Shared, Params) :- !,
    must_be(nonvar, Shared),
    (   Shared \= {_}, Shared \== {} -> type_error(lambda_free, Shared) ; true ).
parameters_(Params, {}, Params).

%! A term is a lambda.
:- pred is_lambda(any).
is_lambda(Term) :-
    subsumes_term(_>>_, Term),
    arg(1, Term, Head),
    (   subsumes_term(_/_, Head) -> arg(2, Head, Params) ; same_(Params, Head) ),
    is_list(Params).

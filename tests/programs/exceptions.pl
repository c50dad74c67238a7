% Throwing, catching and cleaning up.

withdraw(Balance, Amount, _) :- Amount > Balance, Short is Amount - Balance, throw(short_by(Short)).
withdraw(Balance, Amount, Left) :- must_be(positive_integer, Amount), Left is Balance - Amount.

attempt(Goal) :-
    catch(( Goal -> Result = true ; Result = false ), Ball, caught(Ball, Result)),
    writeq(Result), nl.

caught(error(Formal, _), Formal) :- !.
caught(Ball, ball(Ball)).

first_negative(List, X) :-
    catch(( forall(member(Y, List), ( Y < 0 -> throw(found(Y)) ; true )), fail ), found(X), true).

main :-
    maplist(attempt,
            [ withdraw(10, 3, _), withdraw(10, 30, _), withdraw(10, -1, _),
              _ is foo + 1, _ is _ + 1, _ is 1 / 0, atom_length(_, _), atom_length(f(x), _),
              arg(x, f(a), _), length(_, -1), atom_number(abc, _), no_such_thing(1),
              domain_error(colour, loud), must_be(list, foo), succ(_, 0), call(1),
              catch(throw(inner), outer, true), assertz((atom(_) :- true))
            ]),
    first_negative([3, -4, -5], N), writeln(N),
    attempt(setup_call_cleanup(writeln(open), throw(oops), writeln(close))),
    attempt(call_cleanup(fail, writeln(tidy))),
    catch(number_codes(_, `3x`), error(syntax_error(_), _), writeln('not a number')).

:- dynamic balance/2.

open_account(Name) :-
    \+ balance(Name, _),
    assertz(balance(Name, 0)).

close_account(Name) :- retract(balance(Name, 0)).

reset :- retractall(balance(_, _)).

deposit(Name, Amount) :-
    Amount > 0,
    change(Name, Amount).

withdraw(Name, Amount) :-
    Amount > 0,
    balance(Name, Balance),
    Balance >= Amount,
    Debit is -Amount,
    change(Name, Debit).

change(Name, Amount) :-
    retract(balance(Name, Old)),
    New is Old + Amount,
    assertz(balance(Name, New)), !.

transfer(From, To, Amount) :-
    From \== To,
    balance(To, _),
    withdraw(From, Amount),
    deposit(To, Amount).

total(Total) :-
    findall(B, balance(_, B), Bs),
    sum(Bs, Total).

sum([], 0).
sum([X|Xs], S) :- sum(Xs, Rest), S is X + Rest.

:- begin_tests(bank).
two :- reset, open_account(ann), open_account(bob), deposit(ann, 50).
test(opens_empty, [setup(reset), B == 0]) :- open_account(ann), balance(ann, B).
test(opens_once, [setup(reset), fail]) :- open_account(ann), open_account(ann).
test(deposits, all(B == [70])) :- two, deposit(ann, 20), balance(ann, B).
test(negative, fail) :- two, deposit(ann, -5).
test(withdraws, all(B == [0])) :- two, withdraw(ann, 50), balance(ann, B).
test(overdraws, fail) :- two, withdraw(ann, 51).
test(transfers, all(A-B == [20-30])) :- two, transfer(ann, bob, 30), balance(ann, A), balance(bob, B).
test(to_self, fail) :- two, transfer(ann, ann, 1).
test(total, all(T == [57])) :- two, deposit(bob, 7), total(T).
test(closes, all(N == [ann])) :- two, close_account(bob), balance(N, _).
test(keeps_money, fail) :- two, close_account(ann).
:- end_tests(bank).

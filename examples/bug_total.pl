% Bug hunt, the bill: a total that never adds up
% Two teas and a cake should cost 7.

price(tea, 2).
price(cake, 3).

total([], []).
total([Item|Items], Total) :-
    price(Item, Price),
    total(Items, Rest),
    Total is Price + Rest.

?- total([tea,cake,tea], Total).

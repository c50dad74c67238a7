% A set of words as a trie: node(IsWord, Children), with a Letter-Trie pair for each child.

empty(node(no, [])).

add([], node(_, Children), node(yes, Children)).
add([Letter|Word], node(Mark, Children), node(Mark, Changed)) :-
    add_below(Children, Letter, Word, Changed).

add_below([], Letter, Word, [Letter-Trie]) :- empty(Empty), add(Word, Empty, Trie).
add_below([Letter-Old|Rest], Letter, Word, [Letter-New|Rest]) :- !, add(Word, Old, New).
add_below([Other|Rest], Letter, Word, [Other|Changed]) :- add_below(Rest, Letter, Word, Changed).

build([], Trie) :- empty(Trie).
build([Word|Words], Trie) :- build(Words, Smaller), add(Word, Smaller, Trie).

word(node(yes, _), []).
word(node(_, Children), [Letter|Word]) :- member(Letter-Below, Children), word(Below, Word).

descend([], Trie, Trie).
descend([Letter|Prefix], node(_, Children), Trie) :-
    memberchk(Letter-Below, Children),
    descend(Prefix, Below, Trie).

completion(Trie, Prefix, Word) :-
    descend(Prefix, Trie, Below),
    word(Below, Suffix),
    append(Prefix, Suffix, Word).

misspelt(Trie, Words, Word) :- member(Word, Words), \+ word(Trie, Word).

:- begin_tests(trie).
test(empty, fail) :- build([], T), word(T, _).
test(one_word, all(T == [node(no,[a-node(yes,[])])])) :- build([[a]], T).
test(shared_prefix, all(T == [node(no,[a-node(yes,[b-node(yes,[])])])])) :- build([[a],[a,b]], T).
test(words, set(W == [[a,t],[b,e],[b,y]])) :- build([[b,e],[a,t],[b,y]], T), word(T, W).
test(no_duplicates, all(W == [[a]])) :- build([[a],[a]], T), word(T, W).
test(prefix_is_no_word, fail) :- build([[c,a,t]], T), word(T, [c,a]).
test(completions, set(W == [[c,a],[c,a,r],[c,a,t]])) :-
    build([[c,a,t],[c,a,r],[c,o,w],[c,a]], T), completion(T, [c,a], W).
test(misspelt, all(W == [[o,x]])) :- build([[o,f],[o,n]], T), misspelt(T, [[o,n],[o,x]], W).
:- end_tests(trie).

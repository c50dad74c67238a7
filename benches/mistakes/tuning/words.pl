letters(Word, Letters) :-
    string_lower(Word, Lower),
    string_chars(Lower, Chars),
    include(letter, Chars, Letters).

letter(C) :- char_type(C, alpha), \+ char_type(C, digit).

anagram(Word, Other) :-
    letters(Word, A),
    letters(Other, B),
    A \== B,
    msort(A, Sorted),
    msort(B, Sorted).

anagrams(_, [], []).
anagrams(Word, [C|Cs], [C|Found]) :- anagram(Word, C), !, anagrams(Word, Cs, Found).
anagrams(Word, [_|Cs], Found) :- anagrams(Word, Cs, Found).

isogram(Word) :- letters(Word, Letters), \+ repeats(Letters).

repeats([X|Xs]) :- memberchk(X, Xs), !.
repeats([_|Xs]) :- repeats(Xs).

palindrome(Word) :- letters(Word, Letters), reverse(Letters, Letters).

hamming([], [], 0).
hamming([X|Xs], [Y|Ys], D) :-
    hamming(Xs, Ys, Rest),
    (   X == Y
    ->  D = Rest
    ;   D is Rest + 1
    ).

:- begin_tests(words).
test(no_match) :- anagrams("diaper", ["hello", "world"], R), R == [].
test(two, all(R == [["tones", "Notes"]])) :- anagrams("stone", ["tones", "stoned", "Notes"], R).
test(not_itself) :- anagrams("Banana", ["BANANA"], []).
test(counts_letters, fail) :- anagram("tapper", "patter").
test(isogram) :- isogram("six-year-old").
test(digits) :- isogram("a11").
test(no_isogram, fail) :- isogram("Alphabet").
test(palindrome) :- palindrome("Never odd, or even").
test(no_palindrome, fail) :- palindrome("ab").
test(same, D == 0) :- hamming([a,c], [a,c], D).
test(differs, D == 2) :- hamming([g,a,t,c], [g,c,t,a], D).
test(lengths, fail) :- hamming([a], [a,b], _).
:- end_tests(words).

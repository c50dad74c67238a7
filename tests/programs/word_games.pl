% String exercises: acronyms, pangrams, anagrams, word counts, a cipher.

abbreviate(Phrase, Acronym) :-
    split_string(Phrase, " -", " _", Parts),
    exclude(==(""), Parts, Words),
    maplist([W, C]>>sub_string(W, 0, 1, _, C), Words, Initials),
    atomic_list_concat(Initials, Joined),
    string_upper(Joined, Acronym).

letters(Text, Letters) :-
    string_lower(Text, Lower),
    string_chars(Lower, Chars),
    include([C]>>char_type(C, alpha), Chars, Letters).

pangram(Text) :- letters(Text, Ls), sort(Ls, Set), length(Set, 26).

anagram(A, B) :- letters(A, As), letters(B, Bs), As \== Bs, msort(As, S), msort(Bs, S).

word_count(Text, Counts) :-
    string_lower(Text, Lower),
    split_string(Lower, " ", ".,!", Words),
    msort(Words, Sorted),
    clumped(Sorted, Pairs),
    sort(2, @>=, Pairs, Counts).

shift(N, C, D) :- code_type(C, lower), !, D is 0'a + (C - 0'a + N) mod 26.
shift(N, C, D) :- code_type(C, upper), !, D is 0'A + (C - 0'A + N) mod 26.
shift(_, C, C).

rotate(Text, N, Secret) :-
    string_codes(Text, Cs), maplist(shift(N), Cs, Ds), string_codes(Secret, Ds).

reply(Said, "Fine.") :- normalize_space(string(""), Said), !.
reply(Said, "Sure.") :- string_concat(_, "?", Said), !.
reply(_, "Whatever.").

main :-
    abbreviate("metal-oxide  semiconductor", A), format("~q~n", [A]),
    forall(member(T, ["Sphinx of black quartz, judge my vow", "Hello"]),
           ( pangram(T) -> writeln(pangram) ; writeln('not a pangram') )),
    include(anagram("Listen"), ["silent", "listen", "Enlist", "google"], As), print(As), nl,
    word_count("One fish, two fish. Red fish, one!", Cs), print(Cs), nl,
    rotate("Hello, World!", 13, R), string_length(R, N), format("~s (~d)~n", [R, N]),
    maplist(reply, ["  ", "Is it?", "No."], Rs), print(Rs), nl.

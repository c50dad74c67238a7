% Grammar rules: parsing and generating sentences
% The argument makes the verb agree with its subject.

sentence --> noun_phrase(N), verb_phrase(N).

noun_phrase(N) --> [the], noun(N).

verb_phrase(N) --> verb(N).
verb_phrase(N) --> verb(N), noun_phrase(_).

noun(singular) --> [cat].
noun(plural)   --> [mice].

verb(singular) --> [sees].
verb(plural)   --> [see].

?- phrase(sentence, [the,cat,sees,the,mice]).
?- phrase(sentence, [the,mice,sees]).
?- phrase(sentence, Words).

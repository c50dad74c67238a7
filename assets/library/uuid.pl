% Unique identifiers.

%! A UUID of version 4. Like all random numbers, the sequence is the same in every run.
:- pred uuid(atom).
uuid(UUID) :-
    findall(Part,
            (   one_of_([8-0-32, 4-0-16, 4-0x4000-12, 4-0x8000-14, 12-0-48], Digits-Fixed-Bits),
                Number is Fixed + random(1 << Bits),
                format(atom(Part), '~`0t~16r~*|', [Number, Digits])
            ),
            Parts),
    atomic_list_concat(Parts, -, UUID).

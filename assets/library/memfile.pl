% Memory files. Every file that a program writes is in memory, so each is just a temporary file.

:- dynamic memory_file_/2.

%! A new, empty memory file.
:- pred new_memory_file(atom).
new_memory_file(File) :- atom_to_memory_file('', File).

%! A new memory file that holds a text.
:- pred atom_to_memory_file(text, atom).
atom_to_memory_file(Text, File) :-
    tmp_file(memory, File),
    assertz(memory_file_(File, utf8)),
    text_to_string(Text, String),
    setup_call_cleanup(open(File, write, Out), write(Out, String), close(Out)).

%! Removes a memory file.
:- pred free_memory_file(atom).
free_memory_file(File) :- ( retract(memory_file_(File, _)) -> delete_file(File) ; true ).

%! Opens a memory file to `read`, `write`, `append` or `update`.
:- pred open_memory_file(atom, atom, atom).
open_memory_file(File, Mode, Stream) :- open_memory_file(File, Mode, Stream, []).

%! The same, with the option `encoding`.
:- pred open_memory_file(atom, atom, atom, list(any)).
open_memory_file(File, Mode, Stream, Options) :-
    must_be(nonvar, File),
    (   memory_file_(File, Before) -> true ; permission_error(access, freed_memory_file, File) ),
    (   stream_property(_, file_name(File)) -> permission_error(open, memory_file, File) ; true ),
    (   Mode == insert -> '$unsupported'('tsld does not have the mode `insert` of memory files') ; true ),
    option(encoding(Encoding), Options, Before),
    open(File, Mode, Stream, [encoding(Encoding), bom(false)]),
    (   Mode == read -> true ; retractall(memory_file_(File, _)), assertz(memory_file_(File, Encoding)) ).

:- pred memory_text_(atom, list(any), string).
memory_text_(File, Options, String) :-
    setup_call_cleanup(open_memory_file(File, read, In, Options), read_string(In, _, String), close(In)).

%! The text of a memory file, as a string.
:- pred memory_file_to_string(atom, string).
memory_file_to_string(File, String) :- memory_text_(File, [], String).

%! The same, read in an encoding.
:- pred memory_file_to_string(atom, string, atom).
memory_file_to_string(File, String, Encoding) :- memory_text_(File, [encoding(Encoding)], String).

%! The text of a memory file, as an atom.
:- pred memory_file_to_atom(atom, atom).
memory_file_to_atom(File, Atom) :- memory_file_to_string(File, String), atom_string(Atom, String).

%! The same, read in an encoding.
:- pred memory_file_to_atom(atom, atom, atom).
memory_file_to_atom(File, Atom, Encoding) :-
    memory_file_to_string(File, String, Encoding),
    atom_string(Atom, String).

%! The text of a memory file, as codes.
:- pred memory_file_to_codes(atom, list(int)).
memory_file_to_codes(File, Codes) :- memory_file_to_string(File, String), string_codes(String, Codes).

%! The same, read in an encoding.
:- pred memory_file_to_codes(atom, list(int), atom).
memory_file_to_codes(File, Codes, Encoding) :-
    memory_file_to_string(File, String, Encoding),
    string_codes(String, Codes).

%! The number of characters in a memory file.
:- pred size_memory_file(atom, int).
size_memory_file(File, Size) :- memory_file_to_string(File, String), string_length(String, Size).

%! The same, read in an encoding.
:- pred size_memory_file(atom, int, atom).
size_memory_file(File, Size, Encoding) :-
    memory_file_to_string(File, String, Encoding),
    string_length(String, Size).

% Whole files, and the names of files.

:- pred with_file_(any, list(any), atom, goal).
with_file_(File, Options, In, Goal) :-
    (   compound(File) -> absolute_file_name(File, Path, [access(read)|Options])
    ;   same_(Path, File)
    ),
    setup_call_cleanup(open(Path, read, In, Options), once(Goal), close(In)).

%! All of a file, as a string.
:- pred read_file_to_string(any, string, list(any)).
read_file_to_string(File, String, Options) :-
    with_file_(File, Options, In, read_string(In, _, String)).

%! All of a file, as codes, before the option `tail(Tail)`.
:- pred read_file_to_codes(any, any, list(any)).
read_file_to_codes(File, Codes, Options) :-
    option_or_(Options, tail(Tail), []),
    with_file_(File, Options, In, read_stream_to_codes(In, Codes, Tail)).

%! The terms of a file.
:- pred read_file_to_terms(any, list(any), list(any)).
read_file_to_terms(File, Terms, Options) :-
    option_or_(Options, tail(Tail), []),
    with_file_(File, Options, In, terms_left_(In, Options, Terms, Tail)).

:- pred terms_left_(atom, list(any), any, any).
terms_left_(In, Options, Terms, Tail) :-
    read_term(In, Term, Options),
    (   Term == end_of_file
    ->  same_(Terms, Tail)
    ;   same_(Terms, [Term|More]),
        terms_left_(In, Options, More, Tail)
    ).

% The value of an option, or its default.
:- pred option_or_(list(any), any, any).
option_or_(Options, Option, Default) :-
    (   one_of_(Options, Option) -> true ; arg(1, Option, Value), same_(Value, Default) ).

%! A grammar body describes the codes of a file.
:- pred phrase_from_file(goal, any).
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).

%! The same, with the options of open/4.
:- pred phrase_from_file(goal, any, list(any)).
phrase_from_file(Body, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    phrase(Body, Codes).

%! A grammar body describes the remaining codes of a stream.
:- pred phrase_from_stream(goal, atom).
phrase_from_stream(Body, In) :- read_stream_to_codes(In, Codes), phrase(Body, Codes).

%! The remaining codes of a stream. They are read at once.
:- pred stream_to_lazy_list(atom, any).
stream_to_lazy_list(In, Codes) :- read_stream_to_codes(In, Codes).

%! Copies the rest of one stream to another.
:- pred copy_stream_data(atom, atom).
copy_stream_data(In, Out) :- copy_stream_data(In, Out, _).

%! The same, for the given number of characters.
:- pred copy_stream_data(atom, atom, int).
copy_stream_data(In, Out, Length) :- read_string(In, Length, Text), write(Out, Text).

%! A part of a position: `char_count`, `line_count`, `line_position` or `byte_count`.
:- pred stream_position_data(atom, any, int).
stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Count, _, _), Count).
stream_position_data(line_position, '$stream_position'(_, _, Count, _), Count).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

%! A stream with its file and its mode.
:- pred current_stream(any, atom, atom).
current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Opened)),
    (   Opened == read -> Mode = read ; Mode = write ),
    (   stream_property(Stream, file_name(Name)) -> same_(File, Name)
    ;   stream_property(Stream, file_no(Number)) -> same_(File, Number)
    ;   same_(File, [])
    ).

%! A new file in memory, open for writing in an encoding.
:- pred tmp_file_stream(any, any, any).
tmp_file_stream(File, Out, Options) :-
    var(File), !,
    option_or_(Options, encoding(Encoding), text),
    tmp_file_stream(Encoding, File, Out).
tmp_file_stream(Encoding, File, Out) :-
    tmp_file(stream, File),
    (   Encoding == binary -> open(File, write, Out, [type(binary)])
    ;   open(File, write, Out, [encoding(Encoding)])
    ).

%! A folder and a name in it make a path.
:- pred directory_file_path(text, text, text).
directory_file_path(Folder, Name, Path) :-
    nonvar(Folder), nonvar(Name), !,
    (   ( is_absolute_file_name(Name) ; Folder == '.' ) -> Path = Name
    ;   sub_atom(Folder, _, 1, 0, /) -> atom_concat(Folder, Name, Path)
    ;   atomic_list_concat([Folder, Name], /, Path)
    ).
directory_file_path(Folder, Name, Path) :-
    file_directory_name(Path, Folder),
    file_base_name(Path, Name).

%! The path of each entry of a folder, with `extensions(List)` and `recursive(true)`.
:- pred directory_member(text, atom, list(any)).
directory_member(Folder, Member, Options) :-
    directory_files(Folder, [_, _|Names]),
    one_of_(Names, Name),
    directory_file_path(Folder, Name, Path),
    (   (   one_of_(Options, extensions(Extensions))
        ->  file_name_extension(_, Extension, Name), once(one_of_(Extensions, Extension))
        ;   true
        ),
        Member = Path
    ;   once(one_of_(Options, recursive(true))),
        exists_directory(Path),
        directory_member(Path, Member, Options)
    ).

%! Makes a folder and those above it, in memory.
:- pred make_directory_path(text).
make_directory_path(Folder) :- catch(make_directory(Folder), error(_, _), fail), !.
make_directory_path(Folder) :- exists_directory(Folder), !.
make_directory_path(Folder) :-
    file_directory_name(Folder, Above),
    make_directory_path(Above),
    make_directory(Folder).

%! Makes names relative to a folder.
:- pred chdir(text).
chdir(Folder) :- working_directory(_, Folder).

%! Unifies the names, since no conversion is needed.
:- pred prolog_to_os_filename(text, text).
prolog_to_os_filename(Name, Name).

%! The path of a file from the root.
:- pred absolute_file_name(any, atom).
absolute_file_name(Name, Path) :- absolute_file_name(Name, Path, []).

%! The same, with `extensions`, `access`, `file_type`, `file_errors`, `solutions` and `relative_to`.
:- pred absolute_file_name(any, any, any).
absolute_file_name(Name, Options, Path) :-
    is_list(Options), \+ is_list(Path), !,
    absolute_file_name(Name, Path, Options).
absolute_file_name(Name, Path, Options) :-
    must_be(nonvar, Name),
    (   one_of_(Options, solutions(all))
    ->  findall(Found, ( candidate_path_(Name, Options, Found), suits_(Found, Options) ), All),
        list_to_set(All, Distinct),
        one_of_(Distinct, Path)
    ;   candidate_path_(Name, Options, Found), suits_(Found, Options) -> Path = Found
    ;   \+ one_of_(Options, file_errors(fail)),
        throw(error(existence_error(source_sink, Name), _))
    ).

:- pred candidate_path_(any, list(any), atom).
candidate_path_(Name, Options, Path) :-
    (   is_aliased_(Name) -> alias_path_(Name, 0, Text) ; format(atom(Text), '~w', [Name]) ),
    (   one_of_(Options, relative_to(Base))
    ->  (   exists_directory(Base) -> Folder = Base ; file_directory_name(Base, Folder) ),
        directory_file_path(Folder, Text, Placed)
    ;   load_position_(_, Loading, _),
        file_directory_name(Loading, Folder),
        directory_file_path(Folder, Text, Placed)
    ;   Placed = Text
    ),
    (   one_of_(Options, extensions(Extensions)) -> true
    ;   one_of_(Options, file_type(Type)), one_of_([prolog, source], Type)
    -> Extensions = [pl, prolog, '']
    ;   Extensions = ['']
    ),
    one_of_(Extensions, Extension),
    file_name_extension(Placed, Extension, Whole),
    absolute_name_(Whole, Path).

:- pred suits_(atom, list(any)).
suits_(Path, Options) :-
    (   one_of_(Options, file_type(directory)) -> exists_directory(Path) ; true ),
    option_or_(Options, access(Mode), none),
    access_file(Path, Mode).

%! Makes a folder in memory, unless it is there.
:- pred ensure_directory(text).
ensure_directory(Folder) :- make_directory_path(Folder).

%! Removes all that is in a folder, in memory.
:- pred delete_directory_contents(text).
delete_directory_contents(Folder) :-
    forall(directory_member(Folder, Path, []),
           (   exists_directory(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) )).

%! Removes a folder and all that is in it, in memory.
:- pred delete_directory_and_contents(text).
delete_directory_and_contents(Folder) :- delete_directory_contents(Folder), delete_directory(Folder).

%! The input or the output side of a stream. Joining two streams into a pair is unsupported.
:- pred stream_pair(atom, atom, atom).
stream_pair(Stream, In, Out) :-
    (   var(Stream) -> '$unsupported'('stream_pair/3 is unsupported here: tsld does not have pairs of streams')
    ;   stream_property(Stream, input) -> In = Stream
    ;   Out = Stream
    ).

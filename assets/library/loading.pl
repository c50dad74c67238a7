% Loading: search paths, the place that is being loaded, and what consult/1 does in a run.

%! While a file is loaded: its `source`, `file`, `directory`, `module`, `term` or `variable_names`.
:- pred prolog_load_context(atom, any).
prolog_load_context(Key, Value) :- var(Key), !, load_context_(Key, Value).
prolog_load_context(Key, Value) :- load_context_(Key, Found), !, same_(Value, Found).

:- pred load_context_(atom, any).
load_context_(module, Module) :- '$set_source_module'(Module, Module).
load_context_(source, Source) :- load_position_(Source, _, _).
load_context_(file, File) :- load_position_(_, File, _).
load_context_(directory, Folder) :- load_position_(_, File, _), file_directory_name(File, Folder).
load_context_(dialect, swi).
load_context_(term, Term) :- nb_current('$term', Term).
load_context_(variable_names, Bindings) :- global_('$variable_names', [], Bindings).
load_context_(term_position, '$stream_position'(0, Line, 0, 0)) :- load_position_(_, _, Line).

%! The file and the line of the term that is being loaded.
:- pred source_location(atom, int).
source_location(File, Line) :- load_position_(_, File, Line).

%! There is such a file to load, or tsld has `library(Name)`.
:- pred exists_source(any).
exists_source(Spec) :- has_source_(Spec), !.
exists_source(Spec) :- is_aliased_(Spec), alias_path_(Spec, 0, Path), has_source_(Path), !.

%! Adds the `prolog` folder of a pack to `library`. The options are ignored.
:- pred pack_attach(any, list(any)).
pack_attach(Pack, _) :-
    absolute_file_name(Pack, Folder, [file_type(directory)]),
    directory_file_path(Folder, prolog, Library),
    assertz(user:file_search_path(library, Library)).

%! Each path that `Alias(Name)` may stand for.
:- pred expand_file_search_path(any, atom).
expand_file_search_path(Spec, Path) :- alias_path_(Spec, 0, Path).

:- pred is_aliased_(any).
is_aliased_(Spec) :- compound(Spec), functor(Spec, _, 1).

:- pred alias_paths_(any, any).
alias_paths_(Spec, Paths) :- findall(Path, alias_path_(Spec, 0, Path), Paths).

% The folder of an alias may be given through another alias.
:- pred alias_path_(any, int, atom).
alias_path_(Spec, _, Path) :- \+ is_aliased_(Spec), !, path_text_(Spec, Path).
alias_path_(Spec, Depth, Path) :-
    (   Depth < 32 -> Deeper is Depth + 1 ; throw(error(loop_error(Spec), file_search)) ),
    Spec =.. [Alias, Rest],
    path_text_(Rest, Name),
    alias_folder_(Alias, Given),
    alias_path_(Given, Deeper, Folder),
    directory_file_path(Folder, Name, Path).

:- pred alias_folder_(atom, any).
alias_folder_(Alias, Folder) :- alias_folders_(Alias, Folders), one_of_(Folders, Folder).
alias_folder_(Alias, Folder) :- user:file_search_path(Alias, Folder).
alias_folder_(library, Folder) :- user:library_directory(Folder).

%! Does nothing: a run keeps the program that it started with.
:- pred make.
make.

%! Calls a goal, as a file does once it is loaded.
:- pred initialization(goal).
initialization(Goal) :- ignore(Goal).

%! The same, whenever it is meant for.
:- pred initialization(goal, atom).
initialization(Goal, _) :- ignore(Goal).

%! What consult/1 does: it calls each goal that the loader needs run.
:- pred '$load'(int).
'$load'(Load) :- serve_loader_(Load, start).

:- pred serve_loader_(int, any).
serve_loader_(Load, Reply) :-
    next_task_(Load, Reply, Task),
    (   same_(Task, Answer-Goal)
    ->  (   catch(Goal, Ball, same_(Next, raised(Ball)))
        ->  ignore(same_(Next, succeeded(Answer)))
        ;   same_(Next, failed)
        ),
        serve_loader_(Load, Next)
    ;   same_(Task, throw(Ball)) -> throw(Ball)
    ;   true
    ).

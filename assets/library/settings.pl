% Settings: typed values with defaults, each in its module.

:- dynamic declared_setting_/5, setting_default_/3, setting_value_/3.

%! As a directive, declares a setting with its type, its default and a comment.
:- pred setting(any, any, any, text).
:- meta_predicate setting(:, +, +, +).
setting(Qualified, Type, Default, Comment) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    default_value_(Module, Type, Default, Value),
    must_be(Type, Value),
    text_to_string(Comment, String),
    atom_string(Atom, String),
    retractall(declared_setting_(Module, Name, _, _, _)),
    assertz(declared_setting_(Module, Name, Type, Default, Atom)).

%! The value of a setting.
:- pred setting(any, any).
:- meta_predicate setting(:, ?).
setting(Qualified, Value) :-
    setting_name_(Qualified, Module, Name),
    (   ground(Module:Name) -> true ; declared_setting_(Module, Name, _, _, _) ),
    (   setting_value_(Module, Name, Found) -> true
    ;   current_default_(Module, Name, Type, Default) -> default_value_(Module, Type, Default, Found)
    ;   existence_error(setting, Module:Name)
    ),
    same_(Value, Found).

% Unlike strip_module/3, it takes an unbound module apart too.
:- pred setting_name_(any, any, any).
setting_name_(Qualified, Module, Name) :-
    strip_module(Qualified, Outer, Plain),
    (   subsumes_term(_:_, Plain) -> same_(Plain, Module:Name) ; same_(Outer:Plain, Module:Name) ).

:- pred current_default_(atom, atom, any, any).
current_default_(Module, Name, Type, Default) :-
    declared_setting_(Module, Name, Type, Declared, _),
    (   setting_default_(Module, Name, Given) -> same_(Default, Given) ; same_(Default, Declared) ).

% A program cannot read the environment, so env/2 always gives its default.
:- pred default_value_(atom, any, any, any).
default_value_(Module, Type, Default, Value) :-
    (   \+ compound(Default) -> same_(Value, Default)
    ;   same_(Default, env(_, Fallback)) -> same_(Value, Fallback)
    ;   same_(Default, env(Variable)) -> Read =.. [getenv, Variable, Value], call(user:Read)
    ;   same_(Default, setting(Other)) -> setting(Module:Other, Value)
    ;   same_(Type, list(Element)) -> convlist(default_value_(Module, Element), Default, Value)
    ;   Type == atom, same_(Default, Left+Right)
    ->  convlist(default_value_(Module, atom), [Left, Right], Parts), atomic_list_concat(Parts, Value)
    ;   setting_number_(Type, Function)
    ->  mapsubterms(environment_default_, Default, Expression),
        Whole =.. [Function, Expression],
        Value is Whole
    ;   same_(Value, Default)
    ).

:- pred environment_default_(any, any).
environment_default_(env(_, Fallback), Fallback).

% The function that makes the value of an expression fit a numeric type.
:- pred setting_number_(any, atom).
setting_number_(integer, round).
setting_number_(nonneg, round).
setting_number_(float, float).
setting_number_(between(Low, _), Function) :- ( integer(Low) -> Function = round ; Function = float ).

%! Changes a setting, and broadcasts the change.
:- pred set_setting(any, any).
:- meta_predicate set_setting(:, +).
set_setting(Qualified, Value) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    (   declared_setting_(Module, Name, Type, _, _) -> must_be(Type, Value)
    ;   existence_error(setting, Name)
    ),
    changing_setting_(Module, Name, assertz(setting_value_(Module, Name, Value))).

% Forgets the value of a setting, and calls a goal that may give it another.
:- pred changing_setting_(atom, atom, goal).
changing_setting_(Module, Name, Goal) :-
    setting(Module:Name, Old),
    retractall(setting_value_(Module, Name, _)),
    call(Goal),
    setting(Module:Name, New),
    (   Old == New -> true ; broadcast(settings(changed(Module:Name, Old, New))) ).

%! Gives a setting its default again.
:- pred restore_setting(any).
:- meta_predicate restore_setting(:).
restore_setting(Qualified) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    (   setting_value_(Module, Name, _) -> changing_setting_(Module, Name, true) ; true ).

%! Changes the default of a setting, and gives it that value.
:- pred set_setting_default(any, any).
:- meta_predicate set_setting_default(:, +).
set_setting_default(Qualified, Default) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    changing_setting_(Module, Name, asserta(setting_default_(Module, Name, Default))).

%! A setting that is declared.
:- pred current_setting(any).
:- meta_predicate current_setting(:).
current_setting(Qualified) :-
    setting_name_(Qualified, Module, Name),
    (   ground(Module:Name) -> once(declared_setting_(Module, Name, _, _, _))
    ;   declared_setting_(Module, Name, _, _, _)
    ).

%! The `comment`, the `type` or the `default` of a setting, which is `Module:Name`.
:- pred setting_property(any, any).
setting_property(Setting, Property) :-
    current_setting(Setting),
    setting_name_(Setting, Module, Name),
    once(( declared_setting_(Module, Name, _, _, Comment), current_default_(Module, Name, Type, Default) )),
    same_(Properties, [comment(Comment), type(Type), default(Default)]),
    (   var(Property) -> one_of_(Properties, Property) ; once(one_of_(Properties, Property)) ).

%! Sets each `setting(Module:Name, Value)` that a file has, if there is such a file.
:- pred load_settings(any).
load_settings(File) :- load_settings(File, []).

%! The same; with `undefined(error)`, it warns about a setting that is not declared.
:- pred load_settings(any, list(any)).
load_settings(File, Options) :-
    (   absolute_file_name(File, Path, [access(read), file_errors(fail)])
    ->  read_file_to_terms(Path, Terms, []),
        forall(one_of_(Terms, Term),
               catch(load_setting_(Term, Options), Error, print_message(warning, Error)))
    ;   true
    ).

:- pred load_setting_(any, list(any)).
load_setting_(Term, Options) :-
    (   same_(Term, setting(Module:Name, Value)) -> true ; type_error(setting, Term) ),
    (   current_setting(Module:Name) -> set_setting(Module:Name, Value)
    ;   option(undefined(error), Options) -> existence_error(setting, Module:Name)
    ;   asserta(setting_value_(Module, Name, Value))
    ).

%! Writes the settings that were set to a file, for `load_settings/1`.
:- pred save_settings(any).
save_settings(File) :-
    absolute_file_name(File, Path),
    setup_call_cleanup(
        open(Path, write, Out),
        forall(setting_value_(Module, Name, Value), format(Out, '~q.~n', [setting(Module:Name, Value)])),
        close(Out)).

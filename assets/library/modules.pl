% Modules: what they inherit from, and modules that last for one goal.

%! A module inherits predicates from the other directly.
:- pred import_module(atom, atom).
import_module(Module, Base) :- module_bases_(Module, Bases), one_of_(Bases, Base).

%! The module itself, and then each that it inherits from.
:- pred default_module(atom, atom).
default_module(Module, Module).
default_module(Module, Ancestor) :- import_module(Module, Base), default_module(Base, Ancestor).

%! Has a module inherit from another, at the `start` or the `end` of those that it does.
:- pred add_import_module(atom, atom, atom).
add_import_module(Module, Base, Where) :-
    must_be(oneof([start, end]), Where),
    module_bases_(Module, Old),
    (   one_of_(Old, Base) -> New = Old
    ;   Where == start -> New = [Base|Old]
    ;   join_(Old, [Base], New)
    ),
    (   set_module_bases_(Module, New) -> true ; permission_error(add_import, module, Base) ).

%! Has a module no longer inherit from another. Fails if it did not.
:- pred delete_import_module(atom, atom).
delete_import_module(Module, Base) :-
    module_bases_(Module, Old),
    selectchk(Base, Old, New),
    set_module_bases_(Module, New).

%! With `base(Base)`, has a module inherit from that alone. Other properties change nothing.
:- pred set_module(any).
:- meta_predicate set_module(:).
set_module(Qualified) :-
    strip_module(Qualified, Module, Property),
    must_be(compound, Property),
    (   same_(Property, base(Base))
    ->  (   set_module_bases_(Module, [Base]) -> true ; permission_error(add_import, module, Base) )
    ;   true
    ).

%! Calls a setup and a goal in a new module, and then removes its predicates.
:- pred in_temporary_module(atom, goal, goal).
in_temporary_module(Module, Setup, Goal) :-
    (   var(Module) -> gensym('tmp-', Module) ; true ),
    setup_call_cleanup(true, ( once(@(Setup, Module)), @(Goal, Module) ), empty_module_(Module)).

:- pred empty_module_(atom).
empty_module_(Module) :-
    findall(Name/Arity, current_predicate(Module:Name/Arity), Indicators),
    forall(one_of_(Indicators, Indicator), abolish(Module:Indicator)).

%! The module that is being loaded, or else `user`.
:- pred '$current_source_module'(atom).
'$current_source_module'(Module) :- '$set_source_module'(Module, Module).

%! Has the terms that follow loaded into another module.
:- pred '$set_source_module'(atom).
'$set_source_module'(Module) :- '$set_source_module'(_, Module).

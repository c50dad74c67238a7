//! The database: changing the clauses, and asking about them.

mod clauses;
mod declare;
mod references;
mod reflect;

pub use declare::indicators;

use super::Builtin;
use clauses::assert;

#[rustfmt::skip]
pub static TABLE: [Builtin; 22] = [
    Builtin::once("assert(any)", "Adds a clause after the others.", |m, args| assert(m, args[0], false)).effect(),
    Builtin::once("assertz(any)", "Adds a clause after the others.", |m, args| assert(m, args[0], false)).effect().iso(),
    Builtin::once("asserta(any)", "Adds a clause before the others.", |m, args| assert(m, args[0], true)).effect().iso(),
    Builtin::many("retract(any)", "Erases each clause that unifies, one for each answer.", clauses::retract).effect().iso(),
    Builtin::once("retractall(any)", "Erases every clause whose head unifies.", clauses::retractall).effect().iso(),
    Builtin::many("clause(any, any)", "The head and the body of each clause that unifies.", clauses::clause).effect().iso(),
    Builtin::once("assert(any, any)", "As `assert/1`, with a reference to the clause.", |m, args| references::assert(m, args, false)).effect(),
    Builtin::once("assertz(any, any)", "As `assertz/1`, with a reference to the clause.", |m, args| references::assert(m, args, false)).effect(),
    Builtin::once("asserta(any, any)", "As `asserta/1`, with a reference to the clause.", |m, args| references::assert(m, args, true)).effect(),
    Builtin::many("clause(any, any, any)", "As `clause/2`, with each clause's reference, or for one reference.", references::clause).effect(),
    Builtin::once("erase(any)", "Erases the clause or the record of a reference.", references::erase).effect(),
    Builtin::once("clause_place_(any, any)", "The file and the line of a clause that was read from one.", references::place).effect(),
    Builtin::once("abolish(any)", "Removes the predicate `Name/Arity`.", declare::abolish).effect().iso(),
    Builtin::once("abolish(any, int)", "Removes the predicate with this name and arity.", declare::abolish_parts).effect(),
    Builtin::once("dynamic(any)", "Lets the program change these predicates.", declare::dynamic).effect().iso(),
    Builtin::once("discontiguous(any)", "Allows other clauses between the clauses of these predicates.", declare::discontiguous).effect().iso(),
    Builtin::once("multifile(any)", "Lets several files add clauses to these predicates.", declare::multifile).effect().iso(),
    Builtin::once("thread_local(any)", "Like `dynamic/1`, since there is one thread.", declare::dynamic).effect(),
    Builtin::once("det(any)", "Makes it an error for a call to these predicates to fail or to leave a choice point.", declare::det).effect(),
    Builtin::many("current_predicate(any)", "The `Name/Arity` of each of the program's predicates.", reflect::current_indicator).effect().iso(),
    Builtin::many("current_predicate(any, any)", "The name and a head of each of the program's predicates.", reflect::current_head).effect(),
    Builtin::many("predicate_property(any, any)",
        "A property of a head's predicate, such as `dynamic`, `built_in` or `number_of_clauses(N)`.", reflect::predicate_property).effect(),
];

//! What a program can do with its tables.

use super::Builtin;

#[rustfmt::skip]
pub static TABLE: [Builtin; 2] = [
    Builtin::once("abolish_all_tables", "Empties the tables, so that each tabled call runs its clauses again.", |m, _| {
        m.abolish_tables();
        Ok(true)
    }).effect(),
    Builtin::once("$join(any, any)", "Joins an answer's lattice arguments to its table's.",
        |m, args| m.join_answer(args[0], args[1])).effect(),
];

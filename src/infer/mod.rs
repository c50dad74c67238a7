//! The one inference of a program's data types and its predicates' signatures.

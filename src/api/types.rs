//! A program's inferred types.

use std::fmt;

use super::Program;
use crate::infer;

/// The types that were inferred. They display as the declarations that `tsld types` prints.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Types {
    /// The data types that the program has and does not declare.
    pub types: Vec<DataType>,
    /// The signatures of its predicates.
    pub predicates: Vec<PredicateType>,
    declarations: String,
}

/// Constructors that the program puts side by side.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct DataType {
    /// With its parameters, as in `tree(A)`.
    pub name: String,
    /// With the types of their arguments, as in `t(tree(A), A, tree(A))`.
    pub constructors: Vec<String>,
}

/// What a predicate takes.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct PredicateType {
    /// Its name.
    pub name: String,
    /// The type of each argument, as `:- pred` has it.
    pub arguments: Vec<String>,
}

impl Program {
    /// Infers the program's data types and its predicates' signatures.
    ///
    /// ```
    /// let program = tsld::Program::from_text("add.pl", "add(z, N, N).\nadd(s(M), N, s(K)) :- add(M, N, K).")?;
    /// let inferred = program.types();
    ///
    /// assert_eq!(inferred.types[0].constructors.len(), 2);
    /// assert_eq!(inferred.predicates[0].arguments[0], inferred.types[0].name);
    /// # Ok::<(), tsld::Error>(())
    /// ```
    pub fn types(&self) -> Types {
        let inferred = infer::declarations(&self.loaded.program);
        let declarations = inferred.to_string();
        let types = inferred
            .types
            .into_iter()
            .map(|it| DataType { name: it.name, constructors: it.constructors });
        let predicates = inferred
            .predicates
            .into_iter()
            .map(|it| PredicateType { name: it.name, arguments: it.arguments });
        Types { types: types.collect(), predicates: predicates.collect(), declarations }
    }
}

impl fmt::Display for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.declarations)
    }
}

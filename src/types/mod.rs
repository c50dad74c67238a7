//! Types: their names, declarations and signatures, and the type of a term.

mod compatibility;
mod declarations;
mod name;
mod shown;
mod signature;
mod typing;

pub use compatibility::{Symbol, TypeCompatibility};
pub use declarations::{Constructor, DeclarationError, Declarations, Shape};
pub use name::TypeName;
pub use shown::ShownType;
pub use signature::{Class, Param, Signature, Type};
pub use typing::{Clash, Side, Typing};

/// How types are checked in a step.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Mode {
    /// The paper's typed unification: an ill-typed step is wrong, even if Prolog would take it.
    #[default]
    Strict,
    /// Prolog's answers. Types only tell which failures are wrong.
    Lenient,
    /// Plain SLD resolution: no step is wrong.
    Off,
}

impl Mode {
    /// The name that `--types` takes.
    pub fn name(self) -> &'static str {
        match self {
            Mode::Strict => "strict",
            Mode::Lenient => "lenient",
            Mode::Off => "off",
        }
    }
}

//! Interned atoms. The table is shared by all threads and never shrinks.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, RwLock};

use rustc_hash::FxHashMap;

/// An interned name. Its `Ord` is the order of interning, not the standard order of terms.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(pub(super) u32);

/// A name with an arity: the symbol of a compound term, or a predicate.
#[derive(Copy, Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Functor {
    pub name: Atom,
    pub arity: u32,
}

macro_rules! well_known {
    ($($constant:ident = $text:literal,)*) => {
        /// Atoms known at compile time, so that they can stand in patterns.
        pub mod atoms {
            #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
            enum Index { $($constant,)* }
            $(pub const $constant: super::Atom = super::Atom(Index::$constant as u32);)*
        }
        const WELL_KNOWN: &[&str] = &[$($text,)*];
    };
}

well_known! {
    NIL = "[]",
    DICT = "dict",
    CONS = "[|]",
    DOT = ".",
    CURLY = "{}",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    ARROW = "->",
    SOFT_ARROW = "*->",
    NECK = ":-",
    QUERY = "?-",
    GRAMMAR_ARROW = "-->",
    RULE_ARROW = "=>",
    CUT = "!",
    NOT = "\\+",
    TRUE = "true",
    FAIL = "fail",
    FALSE = "false",
    CALL = "call",
    COLON = ":",
    EQUALS = "=",
    PLUS = "+",
    MINUS = "-",
    TIMES = "*",
    SLASH = "/",
    DOUBLE_SLASH = "//",
    MOD = "mod",
    REM = "rem",
    DIV = "div",
    MIN = "min",
    MAX = "max",
    ABS = "abs",
    SHIFT_LEFT = "<<",
    BIT_AND = "/\\",
    BIT_OR = "\\/",
    XOR = "xor",
    LAMBDA = ">>",
    LESS = "<",
    GREATER = ">",
    AT_MOST = "=<",
    AT_LEAST = ">=",
    SAME_VALUE = "=:=",
    OTHER_VALUE = "=\\=",
    IS = "is",
    ERROR = "error",
    TYPE_ERROR = "type_error",
    INSTANTIATION_ERROR = "instantiation_error",
    NUMBERED_VAR = "$VAR",
    COUNTEREXAMPLE = "fails_for_this",
    RETHROW = "rethrow_",
    DOLLAR = "$",
    WATCH = "$watch",
    SUSPENSION = "$suspension",
    PROPAGATE = "$propagate",
    RESIDUE = "$residue",
    JOIN = "$join",
    ATT = "att",
    PUT_ATTR = "put_attr",
    FREEZE = "freeze",
    INT = "int",
    FLOAT = "float",
    ATOM = "atom",
    STRING = "string",
    RATIONAL = "rational",
    LIST = "list",
    LAMBDA_TYPE = "lambda",
}

struct Table {
    names: boxcar::Vec<&'static str>,
    ids: RwLock<FxHashMap<&'static str, Atom>>,
}

/// About the number of atoms that the built-ins and the library use.
const INITIAL_CAPACITY: usize = 1500;

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut ids = FxHashMap::with_capacity_and_hasher(INITIAL_CAPACITY, Default::default());
    // The empty list and the name of dicts are left out: as in SWI-Prolog, they differ from the
    // atoms `'[]'` and `dict`.
    ids.extend(WELL_KNOWN.iter().copied().zip((0..).map(Atom)).skip(2));
    Table { names: WELL_KNOWN.iter().copied().collect(), ids: RwLock::new(ids) }
});

static BYTES: AtomicUsize = AtomicUsize::new(0);

impl Atom {
    pub fn new(name: &str) -> Atom {
        let ids = &TABLE.ids;
        if let Some(&atom) = ids.read().unwrap_or_else(|e| e.into_inner()).get(name) {
            return atom;
        }
        let mut ids = ids.write().unwrap_or_else(|e| e.into_inner());
        if let Some(&atom) = ids.get(name) {
            return atom;
        }
        let name: &'static str = Box::leak(name.into());
        let atom = Atom(TABLE.names.push(name) as u32);
        BYTES.fetch_add(name.len() + 64, Ordering::Relaxed);
        ids.insert(name, atom);
        atom
    }

    pub fn name(self) -> &'static str {
        TABLE.names[self.0 as usize]
    }

    /// The memory that all atoms take.
    pub fn table_bytes() -> usize {
        BYTES.load(Ordering::Relaxed)
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Functor {
    pub const CONS: Functor = Functor::new(atoms::CONS, 2);

    pub const fn new(name: Atom, arity: usize) -> Functor {
        Functor { name, arity: arity as u32 }
    }

    /// The functor as one word. Its low three bits are zero.
    pub const fn bits(self) -> u64 {
        (self.name.0 as u64) << 32 | (self.arity as u64) << 3
    }

    pub const fn from_bits(bits: u64) -> Functor {
        Functor { name: Atom((bits >> 32) as u32), arity: bits as u32 >> 3 }
    }
}

impl fmt::Display for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name.name(), self.arity)
    }
}

//! The operator table, which the reader and the writer share.

use rustc_hash::FxHashMap;

use super::{Atom, atoms};

/// An operator's type, where `f` is the operator. An operand `y` may have the operator's priority;
/// an `x` must have a lower one.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum OpKind {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

use OpKind::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

const PREFIX: usize = 0;
const INFIX: usize = 1;
const POSTFIX: usize = 2;

impl OpKind {
    pub fn from_name(name: &str) -> Option<OpKind> {
        [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf].into_iter().find(|kind| kind.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn fixity(self) -> usize {
        match self {
            Fx | Fy => PREFIX,
            Xfx | Xfy | Yfx => INFIX,
            Xf | Yf => POSTFIX,
        }
    }
}

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Op {
    pub priority: u16,
    pub kind: OpKind,
}

impl Op {
    /// The priority of a whole clause.
    pub const MAX: u16 = 1200;

    /// The highest priority that the left operand may have.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The highest priority that the right operand may have.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

/// Why `op/3` refuses a definition.
#[derive(Copy, Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub enum OpError {
    #[error("an operator's priority is a number from 0 to 1200")]
    Priority,
    #[error("the comma operator cannot be changed")]
    Comma,
    #[error("`|` can only be an infix operator, with a priority above 1000")]
    Bar,
}

/// SWI-Prolog's operators, and the arrow of type declarations.
const STANDARD: &[(u16, OpKind, &str)] = &[
    (1200, Xfx, ":- --> =>"),
    (1200, Fx, ":- ?-"),
    (1179, Xfy, "--->"),
    (1150, Fx, "discontiguous dynamic initialization meta_predicate module_transparent"),
    (1150, Fx, "multifile public table thread_initialization thread_local volatile"),
    (1105, Xfy, "|"),
    (1100, Xfy, ";"),
    (1050, Xfy, "-> *->"),
    (1000, Xfy, ","),
    (900, Fy, r"\+"),
    (800, Xfx, ":="),
    (700, Xfx, r"= \= == \== =@= \=@= < > =< >= =:= =\= @< @> @=< @>= =.. :< >:< as is"),
    (600, Xfy, ":"),
    (500, Yfx, r"+ - /\ \/"),
    (400, Yfx, "* / // << >> div mod rdiv rem xor"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, r"+ - \"),
    (100, Yfx, "."),
    (1, Fx, "$"),
];

/// The operators in force. A name may be prefix, infix and postfix at once.
#[derive(Clone, Debug)]
pub struct Ops {
    table: FxHashMap<Atom, [Option<Op>; 3]>,
}

impl Default for Ops {
    fn default() -> Ops {
        let mut ops = Ops { table: FxHashMap::default() };
        for &(priority, kind, names) in STANDARD {
            names.split(' ').for_each(|name| ops.set(priority, kind, Atom::new(name)));
        }
        ops
    }
}

impl Ops {
    /// Defines an operator as `op/3` does. Priority 0 removes it.
    pub fn define(&mut self, priority: u16, kind: OpKind, name: Atom) -> Result<(), OpError> {
        match name {
            _ if priority > Op::MAX => return Err(OpError::Priority),
            atoms::COMMA => return Err(OpError::Comma),
            atoms::BAR if kind.fixity() != INFIX || (1..=1000).contains(&priority) => {
                return Err(OpError::Bar);
            }
            _ => self.set(priority, kind, name),
        }
        Ok(())
    }

    fn set(&mut self, priority: u16, kind: OpKind, name: Atom) {
        self.table.entry(name).or_default()[kind.fixity()] =
            (priority > 0).then_some(Op { priority, kind });
    }

    pub fn prefix(&self, name: Atom) -> Option<Op> {
        self.table.get(&name)?[PREFIX]
    }

    pub fn infix(&self, name: Atom) -> Option<Op> {
        self.table.get(&name)?[INFIX]
    }

    pub fn postfix(&self, name: Atom) -> Option<Op> {
        self.table.get(&name)?[POSTFIX]
    }

    /// The prefix operator that `name` is as the first word of a directive. `type` and `pred` are
    /// operators only there, so that programs remain free to use them as plain atoms.
    pub fn directive_prefix(&self, name: Atom) -> Option<Op> {
        let declares = matches!(name.name(), "type" | "pred");
        self.prefix(name).or(declares.then_some(Op { priority: 1180, kind: Fx }))
    }

    pub fn is_op(&self, name: Atom) -> bool {
        self.table.get(&name).is_some_and(|ops| ops.iter().any(Option::is_some))
    }

    /// Every definition, in the order of the names.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Op)> + use<> {
        let mut all = Vec::new();
        for (&name, ops) in &self.table {
            all.extend(ops.iter().flatten().map(|&op| (name, op)));
        }
        all.sort_by_key(|(name, _)| name.name());
        all.into_iter()
    }
}

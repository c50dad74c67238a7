//! A term as one word: a tag (3 bits), its origin in the source (25 bits) and a payload (36 bits).
//!
//! The origin travels with the word, so a value still knows its place in the source after any
//! number of bindings and copies, at no cost to the engine.

use super::{Atom, Functor, Origin, atoms};

/// The index of a cell on the heap.
pub type Addr = u32;

/// A handle on a term. `==` compares handles, origins included; `Heap::identical` compares terms.
#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Term(pub u64);

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Tag {
    /// Points at a variable's cell. In a template, the number of a slot.
    Ref,
    /// Points at a `Header`, which is followed by a memo word (a cached type and occurs-check
    /// level) and the arguments.
    Compound,
    Atom,
    /// An integer that fits the payload. Larger ones are boxed.
    Int,
    /// Points at a `BoxHeader`: a float, a string or a large number.
    Boxed,
    /// The cell of a variable that has no value. Its payload holds flags and a remembered type.
    Unbound,
    Header,
    BoxHeader,
}

const ORIGIN_SHIFT: u32 = 3;
const PAYLOAD_SHIFT: u32 = 28;
const ORIGIN_MASK: u64 = (Origin::MAX as u64) << ORIGIN_SHIFT;

impl Term {
    pub const NIL: Term = Term::atom(atoms::NIL);
    /// A slot that has no term yet. Address 0 is never a variable, so no term looks like this.
    pub const UNSET: Term = Term(0);

    #[inline(always)]
    pub const fn new(tag: Tag, payload: u64) -> Term {
        Term(payload << PAYLOAD_SHIFT | tag as u64)
    }

    pub const fn atom(atom: Atom) -> Term {
        Term::new(Tag::Atom, atom.0 as u64)
    }

    /// The atom with this name.
    pub fn named(name: &str) -> Term {
        Term::atom(Atom::new(name))
    }

    /// An integer that needs no heap. `Heap::int` takes any.
    pub const fn small(value: i32) -> Term {
        Term::new(Tag::Int, value as i64 as u64)
    }

    #[inline(always)]
    pub fn try_small(value: i64) -> Option<Term> {
        let term = Term::new(Tag::Int, value as u64);
        (term.small_value() == value).then_some(term)
    }

    pub const fn header(functor: Functor) -> Term {
        Term(functor.bits() | Tag::Header as u64)
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Ref,
            1 => Tag::Compound,
            2 => Tag::Atom,
            3 => Tag::Int,
            4 => Tag::Boxed,
            5 => Tag::Unbound,
            6 => Tag::Header,
            _ => Tag::BoxHeader,
        }
    }

    #[inline(always)]
    pub const fn payload(self) -> u64 {
        self.0 >> PAYLOAD_SHIFT
    }

    #[inline(always)]
    pub const fn addr(self) -> Addr {
        self.payload() as Addr
    }

    /// The same tag and origin, pointing elsewhere.
    #[inline(always)]
    pub const fn with_payload(self, payload: u64) -> Term {
        Term(self.0 & ((1 << PAYLOAD_SHIFT) - 1) | payload << PAYLOAD_SHIFT)
    }

    #[inline(always)]
    pub const fn small_value(self) -> i64 {
        self.0 as i64 >> PAYLOAD_SHIFT
    }

    #[inline(always)]
    pub const fn as_atom(self) -> Option<Atom> {
        match self.tag() {
            Tag::Atom => Some(Atom(self.addr())),
            _ => None,
        }
    }

    /// Where this term, or this occurrence of a variable, was written or computed.
    #[inline(always)]
    pub const fn origin(self) -> Origin {
        Origin(((self.0 & ORIGIN_MASK) >> ORIGIN_SHIFT) as u32)
    }

    /// The same term, marked as written at `origin`.
    #[inline(always)]
    pub const fn at(self, origin: Origin) -> Term {
        Term(self.0 & !ORIGIN_MASK | (origin.0 as u64) << ORIGIN_SHIFT)
    }

    /// Whether the two are the same word, wherever they were written.
    #[inline(always)]
    pub const fn same(self, other: Term) -> bool {
        (self.0 ^ other.0) & !ORIGIN_MASK == 0
    }
}

/// The cell of an unbound variable.
impl Term {
    /// Flag: the variable may occur inside a compound term. Binding one without this flag needs no
    /// occurs check.
    pub const INNER: u64 = 1 << PAYLOAD_SHIFT;
    /// Flag: the variable has suspended goals or a domain, and its cell points at a `Watch` instead
    /// of a type.
    pub const WATCHED: u64 = 2 << PAYLOAD_SHIFT;

    #[inline(always)]
    pub const fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }
}

/// The memo word of a compound term. It stores a type in the same bits as an unbound cell does.
impl Term {
    /// An empty memo word. Its tag keeps a scan of the trail from mistaking it for a variable, and
    /// it has a bit that no header has, so that the collector can recognise it anywhere.
    pub const NO_MEMO: Term = Term(Tag::Header as u64 | 1 << 30);

    /// Set in a type's name once the type is known to hold no variable.
    pub const CLOSED: u64 = 1 << 31;

    #[inline(always)]
    pub const fn is_memo(self) -> bool {
        self.0 & (Term::NO_MEMO.0 | 7) == Term::NO_MEMO.0
    }

    #[inline(always)]
    pub const fn remembered_type(self) -> Addr {
        (self.0 >> 32) as Addr
    }

    #[inline(always)]
    pub const fn remembering(self, type_addr: Addr) -> Term {
        Term(self.0 & 0xffff_ffff | (type_addr as u64) << 32)
    }
}

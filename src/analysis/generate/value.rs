//! Terms that belong to no heap, so that they can be generated, compared and passed between programs.

use std::cmp::Ordering;
use std::sync::Arc;

use indexmap::IndexSet;
use num_rational::BigRational;

use crate::term::{Addr, Atom, Functor, Heap, Number, Ops, Origin, Term, View, Writer, atoms};

/// Values are walked by recursion, so a deeper term is not read.
const MAX_DEPTH: usize = 300;
const ARGUMENT_PRIORITY: u16 = 999;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Value {
    Var(usize),
    Int(i64),
    /// The bits of a float.
    Float(u64),
    /// A fraction, or an integer beyond 64 bits.
    Big(Arc<BigRational>),
    Atom(Atom),
    String(Arc<str>),
    /// A proper list.
    List(Vec<Value>),
    Compound(Atom, Vec<Value>),
}

/// Copies terms off a heap, and numbers their variables by first occurrence.
pub struct Reader<'a> {
    heap: &'a Heap,
    pub variables: IndexSet<Addr>,
    /// How many more subterms may be read.
    pub room: usize,
}

impl<'a> Reader<'a> {
    pub fn new(heap: &'a Heap, room: usize) -> Reader<'a> {
        Reader { heap, variables: IndexSet::new(), room }
    }

    /// `None` if the terms are too large.
    pub fn read_all(&mut self, terms: &[Term]) -> Option<Vec<Value>> {
        self.read_within(terms, MAX_DEPTH)
    }

    fn read_within(&mut self, terms: &[Term], depth: usize) -> Option<Vec<Value>> {
        terms.iter().map(|&term| self.read(term, depth)).collect()
    }

    fn read(&mut self, term: Term, depth: usize) -> Option<Value> {
        let (heap, depth) = (self.heap, depth.checked_sub(1)?);
        self.room = self.room.checked_sub(1)?;
        let (items, tail) = heap.list_items(term);
        if heap.deref(tail).same(Term::NIL) {
            return self.read_within(&items, depth).map(Value::List);
        }
        Some(match heap.view(term) {
            View::Var(addr) => Value::Var(self.variables.insert_full(addr).0),
            View::Atom(atom) => Value::Atom(atom),
            View::Int(int) => Value::Int(int),
            View::Float(float) => Value::Float(float.to_bits()),
            View::String(text) => {
                self.room = self.room.checked_sub(text.len() / size_of::<Value>())?;
                Value::String(text.into())
            }
            View::Compound(name, args) => Value::Compound(name, self.read_within(args, depth)?),
            View::BigInt | View::Rational => {
                let number = heap.number_of(term)?.to_rational()?;
                let bytes = (number.numer().bits() + number.denom().bits()) as usize / 8;
                self.room = self.room.checked_sub(bytes / size_of::<Value>())?;
                Value::Big(number.into())
            }
        })
    }
}

impl Value {
    /// A list's elements, or a compound's arguments.
    pub fn parts(&self) -> &[Value] {
        match self {
            Value::List(parts) | Value::Compound(_, parts) => parts,
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Value] {
        match self {
            Value::List(parts) | Value::Compound(_, parts) => parts,
            _ => &mut [],
        }
    }

    pub fn as_list(&self) -> Option<&[Value]> {
        matches!(self, Value::List(_)).then(|| self.parts())
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Value::Int(int) = self { Some(*int) } else { None }
    }

    pub fn is_leaf(&self) -> bool {
        !matches!(self, Value::List(_) | Value::Compound(..))
    }

    /// The value and all that is in it, in preorder.
    pub fn subterms(&self) -> impl Iterator<Item = &Value> {
        let mut todo = vec![self];
        std::iter::from_fn(move || {
            let value = todo.pop()?;
            todo.extend(value.parts().iter().rev());
            Some(value)
        })
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.subterms().filter_map(|it| if let Value::Var(var) = it { Some(*var) } else { None })
    }

    /// The number of subterms of some values, and then how far their numbers and texts are from
    /// nothing. The smaller call is the easier to read.
    pub fn size_of(values: &[Value]) -> (usize, u64) {
        let magnitude = |value: &Value| match value {
            Value::Int(int) => int.unsigned_abs().saturating_mul(2) | u64::from(*int < 0),
            Value::String(text) => text.len() as u64,
            _ => 0,
        };
        let all = values.iter().flat_map(Value::subterms);
        all.fold((0, 0), |(count, sum), it| (count + 1, sum.saturating_add(magnitude(it))))
    }

    /// The standard order of two integers or two atoms.
    pub fn order(&self, other: &Value) -> Option<Ordering> {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => Some(left.cmp(right)),
            (Value::Atom(left), Value::Atom(right)) => Some(left.name().cmp(right.name())),
            _ => None,
        }
    }

    /// A copy with each variable replaced.
    pub fn substituted(&self, replace: &mut dyn FnMut(usize) -> Value) -> Value {
        let mut all = |parts: &[Value]| parts.iter().map(|it| it.substituted(replace)).collect();
        match self {
            Value::List(items) => Value::List(all(items)),
            Value::Compound(name, args) => Value::Compound(*name, all(args)),
            Value::Var(var) => replace(*var),
            other => other.clone(),
        }
    }

    /// A copy on a heap. `variables` grows to hold the variables that are made.
    pub fn build(&self, heap: &mut Heap, variables: &mut Vec<Term>) -> Term {
        let parts: Vec<_> = self.parts().iter().map(|it| it.build(heap, variables)).collect();
        match self {
            Value::Var(var) => {
                while variables.len() <= *var {
                    variables.push(heap.var(Origin::NONE));
                }
                variables[*var]
            }
            Value::Int(int) => heap.int(*int),
            Value::Float(bits) => heap.float(f64::from_bits(*bits)),
            Value::Big(number) => heap.number(&Number::from((**number).clone())),
            Value::Atom(atom) => Term::atom(*atom),
            Value::String(text) => heap.string(text),
            Value::List(_) => heap.list(&parts),
            Value::Compound(name, _) => heap.compound(*name, &parts),
        }
    }

    /// Text that reads back as this value where a term of this priority may stand.
    pub fn text(&self, ops: &Ops, priority: u16, name: &dyn Fn(usize) -> String) -> String {
        let (mut heap, mut variables) = (Heap::default(), Vec::new());
        let term = self.build(&mut heap, &mut variables);
        let named = |var: Term| variables.iter().position(|it| it.addr() == var.addr()).map(name);
        Writer::new(&heap, ops).number_vars(false).priority(priority).names(&named).write(term)
    }
}

/// A goal that can be put to any program.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Call {
    pub name: Atom,
    pub args: Vec<Value>,
    /// The name of each variable, by its number.
    pub names: Arc<[String]>,
}

impl Call {
    /// `goal`, which has no variables to show.
    pub fn once(goal: Value) -> Call {
        Call { name: atoms::CALL, args: vec![goal], names: Arc::default() }
    }

    pub fn functor(&self) -> Functor {
        Functor::new(self.name, self.args.len())
    }

    /// The variables that an answer shows, in the order of their numbers.
    pub fn shown(&self) -> Vec<usize> {
        let is_shown = |&var: &usize| self.names.get(var).is_some_and(|it| !it.starts_with('_'));
        let mut shown: Vec<_> =
            self.args.iter().flat_map(Value::variables).filter(is_shown).collect();
        shown.sort_unstable();
        shown.dedup();
        shown
    }

    /// Text that can be given to `-q`.
    pub fn text(&self, ops: &Ops) -> String {
        let name = |var: usize| self.names.get(var).cloned().unwrap_or_else(|| format!("_G{var}"));
        let functor = Value::Atom(self.name).text(ops, crate::term::Op::MAX, &name);
        let args: Vec<_> =
            self.args.iter().map(|it| it.text(ops, ARGUMENT_PRIORITY, &name)).collect();
        if args.is_empty() { functor } else { format!("{functor}({})", args.join(", ")) }
    }
}

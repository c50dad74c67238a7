//! The values that an input may take, as a grammar.
//!
//! The samples decide what kind of term stands at each position. The inferred types add the
//! constructors and atoms that the samples happen to lack, and describe the positions that no sample shows.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::constants::{Constants, texts};
use super::declared::examples_of;
use super::value::Value;
use crate::program::inferred::{Class, ClassId, Classes, Marks, Name};
use crate::term::{Atom, Functor, atoms};
use crate::types::Declarations;

/// A position has at least this many atoms, unless the program lists them.
const FEWEST_ATOMS: usize = 3;
const MOST_CONSTANTS: usize = 64;
const MAX_DEPTH: usize = 12;
/// The name of the constructor that stands for a list of fixed length, such as `[3, a]`.
const TUPLE: Atom = atoms::NIL;

pub type ShapeId = usize;
/// A class of the program with this index.
pub type Typed = (usize, ClassId);

#[derive(Clone, Default, Debug)]
pub struct Shape {
    /// The plainest first.
    pub constants: Vec<Value>,
    /// It takes any integer.
    pub has_integers: bool,
    /// It takes lists of this.
    pub element: Option<ShapeId>,
    pub constructors: Vec<(Atom, Vec<ShapeId>)>,
}

impl Shape {
    pub fn construct(name: Atom, args: Vec<Value>) -> Value {
        if name == TUPLE { Value::List(args) } else { Value::Compound(name, args) }
    }

    /// The shape of a part of one of its values.
    pub fn of_part(&self, value: &Value, at: usize) -> Option<ShapeId> {
        let name = match value {
            Value::List(_) if self.element.is_some() => return self.element,
            Value::Compound(name, _) => *name,
            _ => TUPLE,
        };
        let is_it = |it: &&(Atom, Vec<ShapeId>)| it.0 == name && it.1.len() == value.parts().len();
        self.constructors.iter().find(is_it)?.1.get(at).copied()
    }

    pub fn has_constant(&self, value: &Value) -> bool {
        self.has_integers && value.as_int().is_some() || self.constants.contains(value)
    }
}

pub struct ShapeBuilder<'a> {
    pub shapes: Vec<Shape>,
    /// The classes of each program. Only the first adds constructors to what the samples show.
    classes: &'a [&'a Classes],
    declarations: &'a Declarations,
    constants: &'a Constants,
    /// The atoms in all the samples' inputs.
    atoms: Vec<Atom>,
    by_class: FxHashMap<Typed, ShapeId>,
}

/// The values at one position, by their outermost symbol.
#[derive(Default)]
struct Symbols<'v> {
    leaves: IndexSet<Value>,
    lists: Vec<&'v [Value]>,
    compounds: IndexMap<Functor, Vec<&'v [Value]>>,
}

impl<'v> Symbols<'v> {
    fn add(&mut self, value: &'v Value) {
        match value {
            Value::List(items) => self.lists.push(items),
            Value::Compound(name, args) => {
                self.compounds.entry(Functor::new(*name, args.len())).or_default().push(args);
            }
            leaf if self.leaves.len() < MOST_CONSTANTS => _ = self.leaves.insert(leaf.clone()),
            _ => {}
        }
    }

    /// Whether a value looks like one of this position's own.
    fn resembles(&self, value: &Value) -> bool {
        match value {
            Value::Compound(name, args) => {
                self.compounds.contains_key(&Functor::new(*name, args.len()))
            }
            Value::Atom(_) => self.leaves.contains(value),
            _ => false,
        }
    }

    /// Whether its lists are records: all of one length, with a different sort at some position.
    fn has_tuples(&self, depth: usize) -> bool {
        let sorts = |items: &[Value]| items.iter().map(std::mem::discriminant).collect::<Vec<_>>();
        let Some(first) = self.lists.first().filter(|it| it.len() <= 6).map(|it| sorts(it)) else {
            return false;
        };
        let is_mixed = first.iter().any(|sort| *sort != first[0]);
        let is_flat = || self.lists[0].iter().all(Value::is_leaf);
        is_mixed
            && (self.lists.len() > 1 || depth > 0 && is_flat())
            && self.lists.iter().all(|items| sorts(items) == first)
    }
}

impl<'a> ShapeBuilder<'a> {
    pub fn new(
        classes: &'a [&'a Classes],
        declarations: &'a Declarations,
        constants: &'a Constants,
        samples: &[Vec<Value>],
    ) -> Self {
        let all = samples.iter().flatten().flat_map(Value::subterms);
        let found =
            all.filter_map(|it| if let Value::Atom(atom) = it { Some(*atom) } else { None });
        let atoms = found.take(MOST_CONSTANTS).collect();
        ShapeBuilder {
            shapes: Vec::new(),
            classes,
            declarations,
            constants,
            atoms,
            by_class: FxHashMap::default(),
        }
    }

    fn class(&self, (program, id): Typed) -> &'a Class {
        &self.classes[program][id]
    }

    /// The classes of one field of a symbol.
    pub fn field(&self, types: &[Typed], name: Name, at: usize) -> Vec<Typed> {
        let field = |&typed: &Typed| {
            let id = self.class(typed).symbol(name)?.fields().nth(at)?;
            Some((typed.0, self.classes[typed.0].root(id)))
        };
        types.iter().filter_map(field).collect()
    }

    /// The shape of a position where the samples have `values`, and the programs have `types`.
    pub fn build(&mut self, values: &[&Value], types: &[Typed], depth: usize) -> ShapeId {
        let main = types.iter().copied().find(|&it| !self.class(it).symbols.is_empty());
        let main = main.filter(|main| depth < MAX_DEPTH && (values.is_empty() || main.0 == 0));
        if let Some(&known) =
            main.filter(|_| values.is_empty()).and_then(|it| self.by_class.get(&it))
        {
            return known;
        }
        let symbols =
            main.iter().filter(|_| values.is_empty()).flat_map(|&it| &self.class(it).symbols);
        let declared = symbols.flat_map(|symbol| match symbol.name {
            Name::Declared(name) => examples_of(self.declarations, name),
            _ => Vec::new(),
        });
        let declared: Vec<_> = declared.collect();
        if !declared.is_empty() {
            return self.build(&Vec::from_iter(&declared), &[], depth);
        }
        let id = self.shapes.len();
        self.shapes.push(Shape::default());
        let mut symbols = Symbols::default();
        values.iter().for_each(|value| symbols.add(value));
        let class = main.map(|it| self.class(it));
        if let Some((main, class)) = main.zip(class).filter(|(_, it)| is_open_to(&symbols, it)) {
            self.by_class.entry(main).or_insert(id);
            // Inference does not know a dict's keys, so only a sample can supply one.
            let known = class.compounds().filter(|&it| Name::Constructor(it) != Name::DICT);
            known.for_each(|functor| _ = symbols.compounds.entry(functor).or_default());
        }
        let recursive = self.gather_recursive(&mut symbols, main);
        let mut shape = Shape::default();
        for (&functor, uses) in symbols.compounds.iter().filter(|_| depth < MAX_DEPTH) {
            let field = |at: usize| {
                // A dict's tag and keys are at the even positions. Other keys would not be in order.
                if Name::Constructor(functor) == Name::DICT && at.is_multiple_of(2) {
                    let constants = uses.iter().take(1).map(|args| args[at].clone()).collect();
                    self.shapes.push(Shape { constants, ..Shape::default() });
                    return self.shapes.len() - 1;
                }
                if recursive.contains(&(functor, at)) {
                    return id;
                }
                let values: Vec<_> = uses.iter().map(|args| &args[at]).collect();
                self.build(&values, &self.field(types, Name::Constructor(functor), at), depth + 1)
            };
            shape
                .constructors
                .push((functor.name, (0..functor.arity as usize).map(field).collect()));
        }
        let has_lists =
            values.is_empty() && class.is_some_and(|it| it.symbol(Name::List).is_some());
        if symbols.has_tuples(depth) {
            let field = |at: usize| {
                let values: Vec<_> = symbols.lists.iter().map(|items| &items[at]).collect();
                self.build(&values, &[], depth + 1)
            };
            shape.constructors.push((TUPLE, (0..symbols.lists[0].len()).map(field).collect()));
        } else if !symbols.leaves.is_empty() && !symbols.lists.is_empty() && depth > 0 {
            // Lists beside constants, inside another term, are nested lists.
            let lists = std::mem::take(&mut symbols.lists);
            let inner = lists.iter().flat_map(|items| items.iter()).flat_map(Value::subterms);
            inner.filter(|it| it.is_leaf()).for_each(|leaf| symbols.add(leaf));
            shape.element = Some(id);
        } else if has_lists || !symbols.lists.is_empty() {
            let items: Vec<_> = symbols.lists.iter().flat_map(|items| items.iter()).collect();
            shape.element = Some(self.build(&items, &self.field(types, Name::List, 0), depth + 1));
        }
        let mut leaves = symbols.leaves;
        if values.is_empty() {
            leaves.extend(class.into_iter().flat_map(examples));
        }
        self.add_constants(id, &mut shape, leaves, types);
        self.shapes[id] = shape;
        id
    }

    /// Finds the fields that hold the position's own type, and adds their values to it.
    fn gather_recursive(
        &self,
        symbols: &mut Symbols,
        main: Option<Typed>,
    ) -> Vec<(Functor, usize)> {
        let (mut recursive, mut added) = (Vec::new(), FxHashMap::default());
        loop {
            let mut inner = Vec::new();
            for (&functor, uses) in &symbols.compounds {
                for at in 0..functor.arity as usize {
                    let field = self.field(main.as_slice(), Name::Constructor(functor), at);
                    let is_own = |it: &Typed| self.class(*it).compounds().any(|it| it == functor);
                    if !recursive.contains(&(functor, at))
                        && (field.iter().any(is_own)
                            || uses.iter().any(|it| symbols.resembles(&it[at])))
                    {
                        recursive.push((functor, at));
                    }
                    if recursive.contains(&(functor, at)) {
                        let done = added.insert((functor, at), uses.len()).unwrap_or(0);
                        inner.extend(uses[done..].iter().map(|&args| &args[at]));
                    }
                }
            }
            if inner.is_empty() {
                return recursive;
            }
            inner.into_iter().for_each(|value| symbols.add(value));
        }
    }

    fn add_constants(
        &self,
        id: ShapeId,
        shape: &mut Shape,
        leaves: IndexSet<Value>,
        types: &[Typed],
    ) {
        let classes = || types.iter().map(|&it| self.class(it));
        let is_plain = shape.constructors.is_empty() && shape.element.is_none();
        let mut all = IndexSet::new();
        let integers = || leaves.iter().filter_map(Value::as_int);
        // Beside `s/1`, a zero is a constructor. A character code is no number to count from.
        let are_codes =
            classes().any(|it| it.has_any(Marks::CODES)) && integers().all(|it| it >= 32);
        shape.has_integers = integers()
            .any(|it| (it != 0 || shape.constructors.is_empty()) && !are_codes)
            || leaves.is_empty() && is_plain;
        if shape.has_integers {
            all.extend(self.constants.integers_with(integers()));
        }
        if leaves.iter().any(|it| matches!(it, Value::Float(_))) {
            all.extend([0.0, 1.0, 0.5, 2.5, -1.5].map(|it: f64| Value::Float(it.to_bits())));
        }
        let strings = leaves
            .iter()
            .filter_map(|it| if let Value::String(s) = it { Some(&**s) } else { None });
        if strings.clone().next().is_some() {
            all.extend(texts(strings).into_iter().map(|it| Value::String(it.into())));
        }
        let own: Vec<_> = leaves
            .iter()
            .filter_map(|it| if let Value::Atom(atom) = it { Some(*atom) } else { None })
            .collect();
        let atoms = if own.is_empty() && shape.constructors.is_empty() {
            own
        } else {
            self.atoms_with(own, is_plain, types)
        };
        // Atoms and variables go before the long tail of numbers and texts.
        let tail = all.split_off(all.len().min(FEWEST_ATOMS));
        let others =
            leaves.iter().filter(|it| !matches!(it, Value::Atom(_)) && !tail.contains(*it));
        all.extend(atoms.into_iter().map(Value::Atom).chain(others.cloned()));
        all.extend(tail);
        let is_endless =
            shape.element.is_none() && shape.constructors.iter().all(|it| it.1.contains(&id));
        if all.is_empty() && is_endless {
            all.insert(Value::Int(0));
        }
        shape.constants = all.into_iter().collect();
    }

    /// The samples' atoms, those that the programs have at the position, and a few more if any will do.
    fn atoms_with(&self, mut own: Vec<Atom>, is_plain: bool, types: &[Typed]) -> Vec<Atom> {
        let classes = || types.iter().map(|&it| self.class(it));
        let listed: IndexSet<_> = classes().flat_map(atoms_of).collect();
        let is_any = classes().any(|it| it.symbol(Name::AnyAtom).is_some());
        if is_plain && own.iter().any(|it| !listed.contains(it)) {
            let spare = self.atoms.iter().copied().chain(["a", "b", "c"].map(Atom::new));
            for atom in spare {
                if own.len() < FEWEST_ATOMS && !own.contains(&atom) {
                    own.push(atom);
                }
            }
            own.sort_by_key(|atom| atom.name());
        }
        let mut all: IndexSet<_> = own.iter().copied().filter(|it| !listed.contains(it)).collect();
        all.extend(&listed);
        if is_any && listed.len() > FEWEST_ATOMS {
            all.extend(&self.constants.atoms);
        } else if is_any && is_plain {
            // The program takes the atom apart as text.
            all.extend(texts(own.iter().map(|it| it.name())).iter().map(|it| Atom::new(it)));
        }
        all.into_iter().collect()
    }
}

/// Whether the samples leave room for the constructors of a class: they show none of another kind.
fn is_open_to(symbols: &Symbols, class: &Class) -> bool {
    let is_constructor = |leaf: &Value| match leaf {
        Value::Atom(atom) => atoms_of(class).any(|it| it == *atom),
        Value::Int(0) => {
            class.symbols.iter().all(|it| !matches!(it.name, Name::Int | Name::Number))
        }
        _ => false,
    };
    !symbols.compounds.is_empty()
        || symbols.lists.is_empty() && symbols.leaves.iter().all(is_constructor)
}

fn atoms_of(class: &Class) -> impl Iterator<Item = Atom> {
    class.symbols.iter().filter(|it| !it.likely_typo).filter_map(|symbol| match symbol.name {
        Name::Constructor(Functor { name, arity: 0 }) => Some(name),
        _ => None,
    })
}

/// A constant of each kind that a class has, to stand in for samples.
fn examples(class: &Class) -> impl Iterator<Item = Value> {
    let any = || Value::Atom(Atom::new("a"));
    let example = move |name: Name| match name {
        Name::Zero => Some(Value::Int(0)),
        Name::Int | Name::Number => Some(Value::Int(1)),
        Name::Float => Some(Value::Float(1f64.to_bits())),
        Name::String => Some(Value::String("ab".into())),
        Name::AnyAtom => Some(any()),
        Name::Constructor(Functor { name, arity: 0 }) => Some(Value::Atom(name)),
        _ => None,
    };
    let own =
        class.symbols.iter().filter(|it| !it.likely_typo).filter_map(move |it| example(it.name));
    own.chain(class.has_any(Marks::OPEN).then(any))
}

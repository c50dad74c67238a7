//! Groups constructors into data types, and gives each class the type that a declaration would.
//!
//! Strict mode gives each constructor one type, so all constructors that share a class anywhere
//! form one type. A class becomes `any` if no declaration can express it, or if one might reject a
//! call.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::naming::name_types;
use crate::program::Program;
use crate::program::inferred::{
    Class, ClassId, Classes, Compatibility, DataTypes, Evidence, Family, Field, Marks, Mix, Name,
    Partition, Sort, Symbol, Types, common_value,
};
use crate::term::{Functor, Origin, atoms};
use crate::types::{self, Type, TypeName};

pub const ANY: Type = Type::Class(types::Class::Any);
pub const NUMBER: Type = Type::Class(types::Class::Number);
/// Lists and pairs that nest deeper are `any`.
const MAX_DEPTH: usize = 5;

/// The type constructor that all the symbols of a class share.
#[derive(Copy, Clone, PartialEq)]
pub enum TypeHead {
    Empty,
    Number,
    Named(TypeName),
    Family(usize),
}

impl Types {
    pub(super) fn named(&self, program: &Program) -> &DataTypes {
        self.named.get_or_init(|| DataTypes::new(program, &self.found, &self.compatibility))
    }
}

impl DataTypes {
    pub fn new(program: &Program, found: &Evidence, compatibility: &Compatibility) -> DataTypes {
        let (classes, families) = (&found.classes, families(found, compatibility));
        let owned = |(at, family): (usize, &Family)| -> Vec<_> {
            family.constructors.iter().map(|&(name, _)| (name, at)).collect()
        };
        let owners = families.iter().enumerate().flat_map(owned).collect();
        let mut types =
            DataTypes { families, owners, widened: vec![false; classes.count() as usize] };
        for id in classes.roots_from(0) {
            if let Some(TypeHead::Family(at)) = types.type_head(&classes[id]) {
                types.families[at].classes.push(id);
            }
            let class = &classes[id];
            let functor = class.compounds().find_map(|it| types.owners.get(&Name::Constructor(it)));
            if let Some(&at) = functor {
                types.families[at].is_needed |=
                    class.symbols.len() > 1 || class.has_any(Marks::ELEMENT);
            }
        }
        for &(copy, source) in classes.copies.iter().rev() {
            let (copy, source) = (classes.root(copy), classes.root(source));
            let depth = if classes[source].symbols.is_empty() { MAX_DEPTH } else { 0 };
            types.widened[source as usize] |= types.widened[copy as usize]
                || classes[copy].has_any(Marks::GIVEN_OTHER_SORT) && depth == 0
                || types.is_mixed(classes, copy, depth);
        }
        name_types(program, found, &mut types.families);
        super::fields::type_fields(&mut types, classes);
        types
    }

    /// `None` if the class mixes types.
    pub fn type_head(&self, class: &Class) -> Option<TypeHead> {
        let has_zero = class.has_zero_as_constructor();
        let of_symbol = |symbol: &Symbol| match (symbol.name, self.owners.get(&symbol.name)) {
            (Name::Zero, Some(&at)) if has_zero => Some(TypeHead::Family(at)),
            (name, _) if name.sort() == Sort::Number => Some(TypeHead::Number),
            (_, Some(&at)) => Some(TypeHead::Family(at)),
            (name, _) if name.sort() == Sort::Atom => Some(TypeHead::Named(TypeName::ATOM)),
            (Name::String, _) => Some(TypeHead::Named(TypeName::STRING)),
            (Name::List, _) => Some(TypeHead::Named(TypeName::LIST)),
            (Name::DICT, _) => Some(TypeHead::Named(TypeName::DICT)),
            (Name::Declared(name), _) => Some(TypeHead::Named(name)),
            (name, _) => name
                .compound()
                .filter(|_| name == Name::PAIR)
                .map(|pair| TypeHead::Named(TypeName::of_functor(pair))),
        };
        if class.symbols.is_empty() {
            return Some(TypeHead::Empty);
        }
        let has_fractions = class.marks.contains(Marks::ELEMENT | Marks::INT_AND_FLOAT);
        common_value(class.symbols.iter().map(of_symbol))?.filter(|_| !has_fractions)
    }

    /// Whether a class mixes types, or those in its lists and pairs do, down to some depth.
    fn is_mixed(&self, classes: &Classes, id: ClassId, depth: usize) -> bool {
        match self.type_head(&classes[id]) {
            None => true,
            Some(TypeHead::Named(_)) if depth > 0 => {
                let mut fields = classes[id].symbols.iter().flat_map(Symbol::fields);
                fields.any(|field| depth == 1 || self.is_mixed(classes, field, depth - 1))
            }
            _ => false,
        }
    }

    pub fn is_widened(&self, classes: &Classes, id: ClassId) -> bool {
        self.widened[classes.root(id) as usize]
    }

    /// The type of a class. Type variables are numbered by their class. A class for which `is_any`
    /// holds is `any`.
    pub fn type_of(
        &self,
        classes: &Classes,
        id: ClassId,
        is_any: &dyn Fn(ClassId) -> bool,
    ) -> Type {
        self.type_within(classes, id, is_any, &mut Vec::new())
    }

    fn type_within(
        &self,
        classes: &Classes,
        id: ClassId,
        is_any: &dyn Fn(ClassId) -> bool,
        path: &mut Vec<ClassId>,
    ) -> Type {
        let (id, class) = (classes.root(id), &classes[id]);
        let type_head = self.type_head(class).filter(|_| !is_any(id));
        let Some(type_head) = type_head.filter(|_| path.len() < MAX_DEPTH && !path.contains(&id))
        else {
            return ANY;
        };
        path.push(id);
        let mut inner = |field| self.type_within(classes, field, is_any, path);
        let ty = match type_head {
            TypeHead::Empty => Type::Var(id),
            TypeHead::Number => number_type(class),
            TypeHead::Named(name) => Type::Named(
                name,
                class.symbols[0].fields().take(name.arity() as usize).map(inner).collect(),
            ),
            TypeHead::Family(at) => {
                let Family { name, parameters, .. } = &self.families[at];
                let argument = |(number, fields): (u32, &Vec<Field>)| {
                    let own = |&(name, at): &Field| class.symbol(name)?.fields().nth(at);
                    let types: Vec<_> = fields.iter().filter_map(own).map(&mut inner).collect();
                    // A class of `nil` alone says nothing of the parameter.
                    let unknown = Type::Var(!(id * 4 + number));
                    if types.is_empty() { unknown } else { common_value(types).unwrap_or(ANY) }
                };
                let name = TypeName::named(Functor::new(*name, parameters.len()));
                Type::Named(name, (0..).zip(parameters).map(argument).collect())
            }
        };
        path.pop();
        ty
    }

    pub fn family_named(&self, name: TypeName) -> Option<usize> {
        self.families.iter().position(|family| family.name == name.functor().name)
    }
}

fn number_type(class: &Class) -> Type {
    let are_integers = class.symbols.iter().all(|it| matches!(it.name, Name::Zero | Name::Int));
    match are_integers && !class.has_any(Marks::FREE_IN_BASE_CASE) {
        true => Type::Named(TypeName::INT, Vec::new()),
        false => NUMBER,
    }
}

/// Whether a list mixes constructors with integers that are few enough to be declared with them.
fn mixes_integers_and_atoms(found: &Evidence, class: &Class) -> bool {
    class.has_any(Marks::ELEMENT)
        && (1..=Evidence::MAX_INTEGERS).contains(&found.listed_integers.len())
        && class.symbols.iter().any(|it| matches!(it.name, Name::Int | Name::Zero))
        && class.has(Sort::Atom)
        && !class.has_zero_as_constructor()
        && Mix::in_class(class).contains(Mix::ZERO | Mix::ATOM)
}

/// The sets of constructors that can be declared as types, except those that have only atoms.
fn families(found: &Evidence, compatibility: &Compatibility) -> Vec<Family> {
    let classes = || found.classes.roots_from(0).map(|id| &found.classes[id]);
    let names =
        |class: &'_ Class| -> Vec<Name> { class.symbols.iter().map(|it| it.name).collect() };
    let mut sets = Partition::default();
    // A declared atom no longer has the type `atom`, so the atoms that share a class with it must
    // be declared too.
    let unlisted = found.classes.unlisted.iter().map(|&it| Name::Constructor(Functor::new(it, 0)));
    sets.unite(unlisted.chain([Name::AnyAtom]));
    for class in classes() {
        sets.unite(names(class).into_iter().filter(|name| name.sort() == Sort::Atom));
    }
    let can_be_declared = |class: &Class, name: Name| match (name, name.compound()) {
        (Name::Zero, _) => class.has_zero_as_constructor(),
        (Name::PAIR, _) => !found.uses_pairs && class.compounds().count() > 1,
        (_, Some(functor)) => {
            !matches!(functor.name, atoms::DICT | atoms::BAR | atoms::SEMICOLON)
                && !compatibility.typos.contains(&functor)
        }
        (Name::Constructor(_), None) => !sets.are_together(name, Name::AnyAtom),
        _ => false,
    };
    // If a class also has numbers, its functors still form a type, so that one list may hold them
    // all.
    let declarable = |class: &Class| {
        let mut names = names(class);
        let mut others = names.iter().filter(|name| name.sort() != Sort::Number);
        if mixes_integers_and_atoms(found, class)
            && others.all(|&name| can_be_declared(class, name))
        {
            names.retain(|name| name.sort() != Sort::Number);
            names.push(Name::Int);
        } else if !names.iter().all(|&name| can_be_declared(class, name)) {
            names.retain(|&name| name.compound().is_some() && can_be_declared(class, name));
        }
        names
    };
    let groups: Vec<_> = classes()
        .filter(|it| it.has(Sort::Compound) || mixes_integers_and_atoms(found, it))
        .map(declarable)
        .collect();
    groups.iter().for_each(|names| sets.unite(names.iter().copied()));

    let mut members = IndexMap::<Name, FxHashMap<Name, Origin>, FxBuildHasher>::default();
    for &name in groups.iter().flatten() {
        let family = members.entry(sets.root(name)).or_default();
        family.extend((name == Name::Int).then_some((name, Origin::NONE)));
    }
    for symbol in classes().flat_map(|class| &class.symbols) {
        if let Some(family) = members.get_mut(&sets.root(symbol.name)) {
            let first = family.entry(symbol.name).or_insert(symbol.origin);
            *first = symbol.origin.min(*first);
        }
    }
    let family = |members: FxHashMap<Name, Origin>| {
        let mut constructors: Vec<_> = members.into_iter().collect();
        constructors.sort_by_key(|&(name, origin)| (name.compound().is_some(), origin));
        let (classes, parameters, fields) = Default::default();
        let is_needed = constructors.iter().any(|&(name, _)| name == Name::Int);
        Family { name: atoms::NIL, constructors, classes, is_needed, parameters, fields }
    };
    let mut families: Vec<_> = members.into_values().map(family).collect();
    families.sort_by_key(|family| family.constructors.iter().map(|&(_, origin)| origin).min());
    families
}

//! The types of the constructors' fields, and which of them are a type's parameters.

use rustc_hash::FxHashMap;

use super::data_types::{ANY, NUMBER, TypeHead};
use crate::program::inferred::{ClassId, Classes, DataTypes, Field, Marks};
use crate::types::{Type, TypeName};

/// A type with more functors than this is taken for a syntax tree, not a container, and gets no
/// parameters.
const MAX_FUNCTORS: usize = 2;
const MAX_PARAMETERS: usize = 3;

/// What one field holds across the whole program.
struct Contents {
    ty: Type,
    /// Some clause takes anything there.
    is_free: bool,
    /// Some class has several types there at once, which no parameter allows.
    is_mixed: bool,
}

pub fn type_fields(types: &mut DataTypes, classes: &Classes) {
    let mut places = FxHashMap::<Field, Vec<ClassId>>::default();
    for symbol in classes.roots_from(0).flat_map(|id| &classes[id].symbols) {
        for (at, field) in symbol.fields().enumerate() {
            places.entry((symbol.name, at)).or_default().push(classes.root(field));
        }
    }
    let of_family = |own: usize| -> Vec<(Field, Contents)> {
        let fields = types.families[own].constructors.iter().flat_map(|&(name, _)| {
            (0..name.compound().map_or(0, |it| it.arity as usize)).map(move |at| (name, at))
        });
        fields.map(|field| (field, contents(types, classes, own, &places[&field]))).collect()
    };
    let all: Vec<_> = (0..types.families.len()).map(of_family).collect();
    for (family, fields) in types.families.iter_mut().zip(all) {
        let is_own = |it: &Contents| mentions(&it.ty, &|name| name.functor().name == family.name);
        let functors = family.constructors.iter().filter(|it| it.0.compound().is_some()).count();
        let is_container = functors <= MAX_FUNCTORS && fields.iter().any(|(_, it)| is_own(it));
        for (field, contents) in &fields {
            if !is_container || !contents.is_free || contents.is_mixed || is_own(contents) {
                continue;
            }
            let is_alike = |others: &&mut Vec<Field>| {
                let other = &places[&others[0]];
                places[field].iter().take(64).any(|class| other.contains(class))
            };
            match family.parameters.iter_mut().find(is_alike) {
                Some(others) => others.push(*field),
                None => family.parameters.push(vec![*field]),
            }
        }
        if family.parameters.len() > MAX_PARAMETERS {
            family.parameters.clear();
        }
        family.fields = fields.into_iter().map(|(field, contents)| (field, contents.ty)).collect();
    }
}

fn contents(types: &DataTypes, classes: &Classes, own: usize, places: &[ClassId]) -> Contents {
    // A field of the type's own family stays so, even if some clause ignores it.
    let is_any = |id: ClassId| {
        let type_head = types.type_head(&classes[id]);
        classes[id].has_any(Marks::OPEN)
            && ![Some(TypeHead::Empty), Some(TypeHead::Family(own))].contains(&type_head)
    };
    let mut contents = Contents { ty: Type::Var(0), is_free: false, is_mixed: false };
    for &place in places {
        let ty = types.type_of(classes, place, &is_any);
        contents.is_free |= matches!(ty, Type::Var(_));
        contents.is_mixed |= ty == ANY;
        contents.ty = common_supertype(contents.ty, ty);
    }
    contents
}

/// A type that includes both. `int` widens to `number`, since another term may have a float there.
fn common_supertype(one: Type, other: Type) -> Type {
    let widened = |ty| match ty {
        Type::Named(TypeName::INT, _) => NUMBER,
        ty => ty,
    };
    match (widened(one), widened(other)) {
        (Type::Var(_), ty) | (ty, Type::Var(_)) => ty,
        (Type::Named(name, args), Type::Named(other, others)) if name == other => {
            // If the elements are unconstrained in one place and atoms in another, the atoms are
            // only an example.
            let inner = |pair| match pair {
                (Type::Var(_), Type::Named(TypeName::ATOM, _))
                | (Type::Named(TypeName::ATOM, _), Type::Var(_)) => ANY,
                (one, other) => common_supertype(one, other),
            };
            Type::Named(name, args.into_iter().zip(others).map(inner).collect())
        }
        (one, other) if one == other => one,
        _ => ANY,
    }
}

fn mentions(ty: &Type, is_wanted: &dyn Fn(TypeName) -> bool) -> bool {
    match ty {
        Type::Named(name, args) => {
            is_wanted(*name) || args.iter().any(|it| mentions(it, is_wanted))
        }
        _ => false,
    }
}

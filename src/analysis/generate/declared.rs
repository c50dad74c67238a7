//! Values of a declared type, to stand in for samples.

use super::value::Value;
use crate::term::Atom;
use crate::types::{Declarations, Type, TypeName};

/// Deep enough for a constructor to show inside itself.
const DEPTH: usize = 2;

/// A value for each constructor of a type.
pub fn examples_of(declarations: &Declarations, name: TypeName) -> Vec<Value> {
    constructed(declarations, name, DEPTH)
}

fn constructed(declarations: &Declarations, name: TypeName, depth: usize) -> Vec<Value> {
    let mut constructors: Vec<_> = declarations.constructors_of(name).collect();
    constructors.sort_by_key(|(functor, _)| (functor.arity, functor.name.name()));
    let mut values = Vec::new();
    for (functor, fields) in constructors {
        if fields.params.is_empty() {
            values.push(Value::Atom(functor.name));
        } else if depth > 0 {
            let choices: Vec<_> =
                fields.params.iter().map(|it| of_type(declarations, &it.ty, depth - 1)).collect();
            for at in 0..choices.iter().map(Vec::len).max().unwrap_or(0) {
                let args = choices.iter().map(|values| values.get(at).or(values.last()).cloned());
                values.extend(
                    args.collect::<Option<_>>().map(|it| Value::Compound(functor.name, it)),
                );
            }
        }
    }
    values
}

fn of_type(declarations: &Declarations, ty: &Type, depth: usize) -> Vec<Value> {
    let Type::Named(name, parameters) = ty else { return vec![Value::Int(1)] };
    vec![match *name {
        TypeName::INT | TypeName::RATIONAL => Value::Int(1),
        TypeName::FLOAT => Value::Float(1f64.to_bits()),
        TypeName::ATOM => Value::Atom(Atom::new("a")),
        TypeName::STRING => Value::String("ab".into()),
        TypeName::LIST => {
            Value::List(parameters.iter().flat_map(|it| of_type(declarations, it, depth)).collect())
        }
        _ => return constructed(declarations, *name, depth),
    }]
}

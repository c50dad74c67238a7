//! The inferred types as `:- type` and `:- pred` declarations.

use std::collections::BTreeSet;
use std::fmt;

use super::data_types::{ANY, TypeHead};
use super::signatures::declared_signature;
use crate::program::inferred::{ClassId, DataTypes, Family, Marks, Name, Sort, Types};
use crate::program::{PredId, Predicate, Program, Space, Style};
use crate::term::{Functor, Origin, Span, atoms, quote_atom};
use crate::types::{Class, Shape, Signature, Type, TypeName};

/// A program's inferred types. It prints as declarations that load beside the program.
#[derive(Clone, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub struct Inferred {
    /// The data types that the program does not declare.
    pub types: Vec<DataType>,
    /// The predicates that have arguments and no declared signature, in the order of the source.
    pub predicates: Vec<PredicateType>,
}

/// An inferred data type. It prints as a `:- type` declaration.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct DataType {
    /// With its parameters, such as `tree(A)`.
    pub name: String,
    /// With the types of their arguments, such as `nil` and `t(tree(A), A, tree(A))`.
    pub constructors: Vec<String>,
}

/// The inferred signature of a predicate. It prints as a `:- pred` declaration.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct PredicateType {
    /// As `writeq/1` prints it.
    pub name: String,
    /// The number of its arguments.
    pub arity: usize,
    /// The type of each argument, such as `list(A)`.
    pub arguments: Vec<String>,
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = format!(":- type {} ---> {}.", self.name, self.constructors.join(" ; "));
        match line.len() <= 100 {
            true => f.write_str(&line),
            false => {
                write!(
                    f,
                    ":- type {}\n    ---> {}.",
                    self.name,
                    self.constructors.join("\n    ;    ")
                )
            }
        }
    }
}

impl fmt::Display for PredicateType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ":- pred {}({}).", self.name, self.arguments.join(", "))
    }
}

impl fmt::Display for Inferred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.types.iter().try_for_each(|ty| writeln!(f, "{ty}"))?;
        if !self.types.is_empty() && !self.predicates.is_empty() {
            writeln!(f)?;
        }
        self.predicates.iter().try_for_each(|predicate| writeln!(f, "{predicate}"))
    }
}

/// The declarations that a program lacks.
pub fn declarations(program: &Program) -> Inferred {
    let Some(types) = program.inferred_types() else { return Inferred::default() };
    let named = types.named(program);
    let mut preds: Vec<_> = types.found.signatures.keys().copied().collect();
    preds.retain(|&pred| {
        let functor = program.predicate(pred).functor;
        // A declaration for `(/)/2` would read as `Name/Arity`.
        functor.arity > 0
            && declared_signature(program, pred).is_none()
            && program.predicate(pred).space == Space::User
            && functor != Functor::new(atoms::SLASH, 2)
    });
    preds.sort_by_key(|&pred| {
        (program.predicate(pred).clauses().next().map_or(!0, |it| it.0), pred)
    });
    let (mut used, mut predicates) = (BTreeSet::new(), Vec::new());
    for pred in preds {
        let Some(signature) = inferred_signature(program, types, pred) else { continue };
        signature.params.iter().for_each(|param| collect_families(named, &param.ty, &mut used));
        let arguments: Vec<_> = signature.params.iter().map(|it| it.ty.to_string()).collect();
        let Predicate { functor, module, .. } = *program.predicate(pred);
        let name = match program.find(functor) == Some(pred) {
            true => quote_atom(functor.name).into(),
            false => {
                format!("{}:{}", quote_atom(program.module(module).name), quote_atom(functor.name))
            }
        };
        predicates.push(PredicateType { name, arity: arguments.len(), arguments });
    }
    used.extend((0..named.families.len()).filter(|&at| named.families[at].is_needed));
    Inferred { types: data_types(program, types, used), predicates }
}

/// A predicate's signature: declared, built in, or else inferred.
pub fn signature_text(program: &Program, pred: PredId) -> Option<String> {
    let name = quote_atom(program.predicate(pred).functor.name);
    match declared_signature(program, pred) {
        Some(signature) => Some(signature.show(&name)),
        None => Some(inferred_signature(program, program.inferred_types()?, pred)?.show(&name)),
    }
}

/// The inferred type of the variable that is written at a span.
pub fn variable_type_text(program: &Program, span: Span) -> Option<String> {
    let types = program.inferred_types()?;
    let (named, found) = (types.named(program), &types.found);
    let variable =
        found.variables.iter().find(|it| program.sources.span(it.origin) == Some(span))?;
    let is_any = |id: ClassId| {
        found.classes[id].has_any(Marks::OPEN | Marks::GIVEN_OTHER_SORT)
            || named.is_widened(&found.classes, id)
    };
    let mut ty = named.type_of(&found.classes, variable.class, &is_any);
    let mut order = indexmap::IndexSet::new();
    each_variable(&mut ty, &mut |number| *number = order.insert_full(*number).0 as u32);
    Some(if matches!(ty, Type::Var(_)) { ANY } else { ty }.to_string())
}

/// The declaration that gives the terms at two origins one type, with the declarations that it
/// depends on.
pub fn declaration_joining(program: &Program, left: Origin, right: Origin) -> Option<String> {
    let types = program.inferred_types()?;
    let (named, found) = (types.named(program), &types.found);
    let family = |origin| {
        let class = &found.classes[found.classes_at(origin).next()?];
        let is_zero = class.symbols.len() == 1 && class.symbols[0].name == Name::Zero;
        match named.type_head(class)? {
            TypeHead::Family(at) => Some(at),
            _ => named.families.iter().position(|it| is_zero && it.constructors[0].0 == Name::Zero),
        }
    };
    let own = family(left).filter(|&own| Some(own) == family(right))?;
    let all = data_types(program, types, BTreeSet::from([own]));
    let one_line = |ty: &DataType| ty.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    Some(all.iter().map(one_line).collect::<Vec<_>>().join(" "))
}

fn inferred_signature(program: &Program, types: &Types, pred: PredId) -> Option<Signature> {
    let (named, classes) = (types.named(program), &types.found.classes);
    let predicate = program.predicate(pred);
    let first = predicate.clauses().next();
    let is_grammar = first.is_some_and(|id| program.clause(id).style == Style::Grammar);
    let is_any = |id: ClassId| {
        let class = &classes[id];
        let is_asked_for =
            class.has_any(Marks::DEMANDED) || class.has_any(Marks::NIL) || classes.is_recursive(id);
        let are_marks = class.has(Sort::Atom) && class.has_only(Sort::Atom) && !is_grammar;
        class.has_any(Marks::OPEN | Marks::GIVEN_OTHER_SORT)
            || named.is_widened(classes, id)
            || !is_asked_for
                && (class.has_any(Marks::TESTED) || class.has_any(Marks::CONTAINER) && are_marks)
    };
    let is_goal = |at: usize| {
        predicate.signature.as_ref().is_some_and(|it| it.params[at].ty == Type::Class(Class::Goal))
    };
    let param = |(at, &id): (usize, &ClassId)| match is_goal(at) {
        true => Type::Class(Class::Goal),
        false => named.type_of(classes, id, &is_any),
    };
    let mut params: Vec<_> =
        types.found.signatures.get(&pred)?.iter().enumerate().map(param).collect();
    let mut variables = Vec::new();
    params.iter_mut().for_each(|ty| each_variable(ty, &mut |number| variables.push(*number)));
    for ty in &mut params {
        // A type variable that occurs once says no more than `any`, which also accepts mixed lists.
        if matches!(ty, Type::Var(own) if variables.iter().filter(|&it| it == own).count() == 1) {
            *ty = ANY;
        }
    }
    let mut order = indexmap::IndexSet::new();
    for ty in &mut params {
        each_variable(ty, &mut |number| *number = order.insert_full(*number).0 as u32);
    }
    Some(Signature::new(params, order.len() as u32))
}

fn each_variable(ty: &mut Type, visit: &mut dyn FnMut(&mut u32)) {
    match ty {
        Type::Var(number) => visit(number),
        Type::Named(_, args) => args.iter_mut().for_each(|arg| each_variable(arg, visit)),
        Type::Class(_) => {}
    }
}

fn collect_families(named: &DataTypes, ty: &Type, into: &mut BTreeSet<usize>) {
    if let Type::Named(name, args) = ty {
        into.extend(named.family_named(*name));
        args.iter().for_each(|arg| collect_families(named, arg, into));
    }
}

/// The declarations of the families in `used`, and of those that their fields refer to.
fn data_types(program: &Program, types: &Types, mut used: BTreeSet<usize>) -> Vec<DataType> {
    let named = types.named(program);
    let mut todo: Vec<_> = used.iter().copied().collect();
    while let Some(at) = todo.pop() {
        let (family, mut mentioned) = (&named.families[at], BTreeSet::new());
        let fixed = family.fields.iter().filter(|it| !family.parameters.concat().contains(it.0));
        fixed.for_each(|(_, ty)| collect_families(named, ty, &mut mentioned));
        todo.extend(mentioned.into_iter().filter(|&other| used.insert(other)));
    }
    used.into_iter().map(|at| data_type(program, types, at)).collect()
}

fn data_type(program: &Program, types: &Types, own: usize) -> DataType {
    let named = types.named(program);
    let (family, ops) = (&named.families[own], &program.syntax.ops);
    let constructor = |&(name, _): &(Name, Origin)| {
        let Name::Constructor(functor) = name else { return "0".into() };
        let field = |at| match family.parameters.iter().position(|it| it.contains(&(name, at))) {
            Some(number) => Type::Var(number as u32).to_string(),
            None => with_parameters(named, own, &family.fields[&(name, at)]).to_string(),
        };
        let fields: Vec<_> = (0..functor.arity as usize).map(field).collect();
        let symbol = quote_atom(functor.name);
        let is_infix = ops.infix(functor.name).is_some() && !symbol.starts_with('\'');
        match &fields[..] {
            [] if ops.is_op(functor.name) => format!("({symbol})"),
            [] => symbol.into(),
            [left, right] if is_infix && !left.contains(' ') && !right.contains(' ') => {
                format!("({left} {symbol} {right})")
            }
            _ => format!("{symbol}({})", fields.join(", ")),
        }
    };
    let bare = Type::Named(TypeName::named(Functor::new(family.name, 0)), Vec::new());
    let name = with_parameters(named, own, &bare).to_string();
    let mut constructors = Vec::new();
    for entry in &family.constructors {
        // An integer, too, belongs to one type only.
        let is_free = |&&value: &&i64| {
            let has_zero = |it: &Family| it.constructors.iter().any(|it| it.0 == Name::Zero);
            matches!(program.declarations.integer_shape(value), Shape::Base(_))
                && (value != 0 || !named.families.iter().any(has_zero))
        };
        match entry.0 {
            Name::Int => constructors
                .extend(types.found.listed_integers.iter().filter(is_free).map(i64::to_string)),
            _ => constructors.push(constructor(entry)),
        }
    }
    DataType { name, constructors }
}

/// The type of a field of the family `own`, whose parameters are the only variables it may have.
fn with_parameters(named: &DataTypes, own: usize, ty: &Type) -> Type {
    let Type::Named(name, args) = ty else {
        return if matches!(ty, Type::Var(_)) { ANY } else { ty.clone() };
    };
    let Some(at) = named.family_named(*name) else {
        return Type::Named(*name, args.iter().map(|it| with_parameters(named, own, it)).collect());
    };
    let count = named.families[at].parameters.len();
    let argument = |number| if at == own { Type::Var(number) } else { ANY };
    let name = TypeName::named(Functor::new(name.functor().name, count));
    Type::Named(name, (0..count as u32).map(argument).collect())
}

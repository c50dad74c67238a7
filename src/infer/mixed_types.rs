//! Where a program mixes types on purpose, which is a matter of style that strict mode rejects.

use crate::program::Program;
use crate::program::inferred::{
    Class, ClassId, Marks, MismatchSide, Mix, Name, Sort, Symbol, Types,
};
use crate::report::{Report, ReportKind, Severity};
use crate::term::{Origin, quote_atom};

/// The first place where the program, or a query that it has read, mixes types on purpose.
pub fn style_clash(program: &Program) -> Option<Report> {
    let types = program.inferred_types()?;
    let classes = &types.found.classes;
    let pairs = classes.roots_from(0).filter_map(|id| mixed_pair(types, id));
    let [one, other] = pairs.min_by_key(|pair| pair.map(|it| (it.written == 0, it.origin)))?;
    let (first, second) = (described(one.name), described(other.name));
    let is_constructor =
        |it: Symbol| matches!(it.name, Name::Constructor(_) | Name::Zero) && it.name != Name::DICT;
    let has_functor = [one, other].iter().any(|it| it.name.compound().is_some());
    let message = if one.name == other.name {
        "lists are nested to any depth".into()
    } else if has_functor && is_constructor(one) && is_constructor(other) {
        format!("{first} and {second} make one type, which is not declared")
    } else {
        format!("{first} and {second} stand in one place")
    };
    let [one, other] = [one, other].map(|symbol| program.sources.span(symbol.origin));
    let report = Report::new(Severity::Note, ReportKind::MixedTypes, message).at(one, "");
    Some(report.also(other.filter(|_| other != one), ""))
}

/// Two symbols of a class that belong together, and that have no common type in strict mode.
fn mixed_pair(types: &Types, id: ClassId) -> Option<[Symbol; 2]> {
    let classes = &types.found.classes;
    let class = &classes[id];
    if classes.elements(id) == Some(id) && class.has_any(Marks::OPEN | Marks::TESTED) {
        return class.symbol(Name::List).map(|&list| [list; 2]);
    }
    (class.symbols.len() > 1).then_some(())?;
    let mix = Mix::in_class(class);
    let is_meant = |it: &&Symbol| {
        mix.intersects(Mix::of(it.name))
            && it
                .name
                .compound()
                .is_none_or(|functor| !types.compatibility.typos.contains(&functor))
    };
    let meant = || class.symbols.iter().filter(is_meant);
    let differ = |a: &Symbol, b: &Symbol| match (a.name.sort(), b.name.sort()) {
        (Sort::Number, Sort::Number) => {
            class.has_any(Marks::INT_AND_FLOAT)
                && (a.name == Name::Float) != (b.name == Name::Float)
        }
        (Sort::Compound, Sort::Compound) => a.name != b.name,
        (a, b) => a != b,
    };
    // A symbol that comes only from a type test makes no step wrong.
    let mut written = meant().filter(|it| it.written > 0 || !class.has_any(Marks::TESTED));
    written.find_map(|one| Some([*one, *meant().find(|other| differ(one, other))?]))
}

fn described(name: Name) -> String {
    match name {
        Name::Zero => "`0`".into(),
        Name::Int => "integers".into(),
        Name::Float => "floats".into(),
        Name::Number => "numbers".into(),
        Name::String => "strings".into(),
        Name::AnyAtom => "atoms".into(),
        Name::List => "lists".into(),
        Name::DICT => "dicts".into(),
        Name::Constructor(functor) if functor.arity == 0 => {
            format!("`{}`", quote_atom(functor.name))
        }
        Name::Constructor(functor) => format!("`{}/{}`", quote_atom(functor.name), functor.arity),
        Name::Declared(name) => format!("values of type {}", name.functor().name.name()),
    }
}

/// Whether the terms that are written in two places belong together, whatever strict mode says.
pub fn mixed_on_purpose(program: &Program, left: Origin, right: Origin) -> bool {
    let Some(Types { found, compatibility, .. }) = program.inferred_types() else { return false };
    let candidates = |origin: Origin| -> Vec<MismatchSide> {
        let classes = found.classes_at(origin).map(|id| &found.classes[id]);
        let symbols: Vec<_> = classes.flat_map(|class: &Class| &class.symbols).collect();
        let is_here = |symbol: &&Symbol| symbol.origin == origin;
        let is_known = symbols.iter().any(is_here);
        let possible = symbols.into_iter().filter(|it| !is_known || is_here(it));
        possible.map(|symbol| MismatchSide::of_symbol(symbol, origin)).collect()
    };
    let is_open = |&origin: &Origin| {
        found.classes_at(origin).any(|id| compatibility.mixes[id as usize].is_all())
    };
    let (lefts, rights) = (candidates(left), candidates(right));
    let pairs = lefts.iter().flat_map(|&a| rights.iter().map(move |&b| (a, b)));
    [left, right].iter().any(is_open)
        || pairs
            .filter(|(a, b)| a.differs_from(b))
            .any(|(a, b)| compatibility.are_compatible(program, found, a, b))
}

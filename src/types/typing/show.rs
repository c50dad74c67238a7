//! Types as text.

use super::{Clash, Kind, Node, Restriction, Side, Ty, Typing};
use crate::term::chars::ellipsis;
use crate::term::{Term, View, quote_atom, variable_name};
use crate::types::{Class, ShownType, Type, TypeName};

impl Typing<'_> {
    const SHOWN_DEPTH: usize = 5;
    const SHOWN_ARGS: u32 = 8;

    /// The clash between a subterm and the type that its place expects.
    pub fn unexpected(&self, term: Term, expected: ShownType) -> Box<Clash> {
        let right = Side { term: self.heap.deref(term), ty: expected, expected: true };
        Box::new(Clash { left: self.alone(term), right, nests: false })
    }

    /// A subterm with the type that it has on its own. If it is ill typed, only the outermost type
    /// name is shown.
    pub fn alone(&self, term: Term) -> Side {
        let mut typing = Typing::new(self.heap, self.declarations).at_a_glance();
        let ty = match typing.type_of(term).and_then(|ty| typing.finish().map(|()| ty)) {
            Ok(ty) => typing.show_within(ty, &mut Vec::new()),
            Err(_) => {
                let name = self.declarations.shape(self.heap.view(term)).name();
                let args =
                    vec![Type::Class(Class::Any); name.arity().min(Self::SHOWN_ARGS) as usize];
                (&Type::Named(name, args)).into()
            }
        };
        Side { term: self.heap.deref(term), ty, expected: false }
    }

    /// The type of a dict as a record, such as `point{x:int,y:int}`.
    fn record(&self, dict: Term) -> String {
        let text = |term| match self.heap.view(term) {
            View::Atom(name) => quote_atom(name).into_owned(),
            View::Int(value) => value.to_string(),
            _ => "_".into(),
        };
        let Some(dict) = self.heap.as_dict(dict) else { return "dict".into() };
        let mut values = Typing::new(self.heap, self.declarations).at_a_glance();
        values.is_field = true;
        let field = |(key, value)| {
            let ty = values.show_type_of(value).unwrap_or_else(|_| "any".into());
            format!("{}:{ty}", text(key))
        };
        let mut fields: Vec<_> =
            dict.entries().take(Self::SHOWN_ARGS as usize).map(field).collect();
        fields.extend((dict.entries().len() > fields.len()).then(|| ellipsis().into()));
        format!("{}{{{}}}", text(dict.tag()), fields.join(","))
    }

    /// The type substitution: each variable that was met, with its type.
    pub fn substitution(&mut self) -> Vec<(Term, String)> {
        self.context.clone().into_iter().map(|(var, ty)| (var, self.show(ty))).collect()
    }

    pub(super) fn side(&mut self, ty: Ty) -> Side {
        let Node { term, expected, .. } = self.nodes[ty as usize];
        Side { term, ty: self.show_within(ty, &mut Vec::new()), expected }
    }

    pub(super) fn letter(&mut self, ty: Ty) -> String {
        let number = self.letters.iter().position(|&known| known == ty).unwrap_or_else(|| {
            self.letters.push(ty);
            self.letters.len() - 1
        });
        variable_name(number)
    }

    pub(super) fn show(&mut self, ty: Ty) -> String {
        self.show_within(ty, &mut Vec::new()).text
    }

    fn show_within(&mut self, ty: Ty, path: &mut Vec<Ty>) -> ShownType {
        let ty = self.find(ty);
        let elided = || ShownType { text: ellipsis().into(), structure: Type::Class(Class::Any) };
        match self.nodes[ty as usize].kind {
            Kind::Var(Restriction::IntOr(TypeName::FLOAT)) => (&Type::Class(Class::Number)).into(),
            Kind::Var(Restriction::IntOr(name)) => ShownType {
                text: format!("int or {}", name.functor().name.name()),
                structure: Type::Named(TypeName::INT, Vec::new()),
            },
            Kind::Var(Restriction::Class(class)) => (&Type::Class(class)).into(),
            Kind::Named(TypeName::DICT) if !self.nodes[ty as usize].expected && !self.is_field => {
                let structure = Type::Named(TypeName::DICT, Vec::new());
                ShownType { text: self.record(self.nodes[ty as usize].term), structure }
            }
            Kind::Named(name) if name.arity() > 0 && path.len() >= Self::SHOWN_DEPTH => elided(),
            Kind::Named(name) if !path.contains(&ty) => {
                path.push(ty);
                let shown = 1..=name.arity().min(Self::SHOWN_ARGS);
                let mut args: Vec<_> = shown.map(|at| self.show_within(ty + at, path)).collect();
                args.extend((name.arity() > Self::SHOWN_ARGS).then(elided));
                path.pop();
                let (texts, args): (Vec<_>, _) =
                    args.into_iter().map(|it| (it.text, it.structure)).unzip();
                ShownType { text: name.show(&texts), structure: Type::Named(name, args) }
            }
            _ => ShownType { text: self.letter(ty), structure: Type::Var(ty) },
        }
    }
}

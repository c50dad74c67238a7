//! Unifying types, and the occurs check on them.

use super::{Clash, Kind, Node, Restriction, Ty, Typed, Typing};
use crate::types::{Class, TypeName};

impl Typing<'_> {
    pub(super) fn find(&mut self, start: Ty) -> Ty {
        let mut root = start;
        while let Kind::Link(next) = self.nodes[root as usize].kind {
            root = next;
        }
        let mut ty = start;
        while let Kind::Link(next) = self.nodes[ty as usize].kind {
            self.nodes[ty as usize].kind = Kind::Link(root);
            ty = next;
        }
        root
    }

    pub(super) fn unify(&mut self, left: Ty, right: Ty) -> Typed<()> {
        let mut todo: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(left, right)];
        while let Some((left, right)) = todo.pop() {
            let (left, right) = (self.find(left), self.find(right));
            let (a, b) = (self.nodes[left as usize], self.nodes[right as usize]);
            let (gone, kept) = match (a.kind, b.kind) {
                _ if left == right => continue,
                (_, Kind::Var(Restriction::None)) => (right, left),
                (Kind::Var(Restriction::None), _) => (left, right),
                (Kind::Var(Restriction::IntOr(x)), Kind::Var(Restriction::IntOr(y))) if x != y => {
                    self.nodes[left as usize].kind = Kind::Named(TypeName::INT);
                    (right, left)
                }
                (Kind::Var(Restriction::Class(_)), Kind::Var(Restriction::IntOr(_))) => {
                    (left, right)
                }
                (Kind::Var(_), Kind::Var(_)) => (right, left),
                (Kind::Var(only), Kind::Named(name)) if self.allows(only, name, b) => (left, right),
                (Kind::Named(name), Kind::Var(only)) if self.allows(only, name, a) => (right, left),
                (Kind::Named(x), Kind::Named(y)) if x == y => {
                    todo.extend((1..=x.arity()).rev().map(|at| (left + at, right + at)));
                    if a.expected { (left, right) } else { (right, left) }
                }
                _ => {
                    let (left, right) = (self.side(left), self.side(right));
                    return Err(Box::new(Clash { left, right, nests: false }));
                }
            };
            self.nodes[gone as usize].kind = Kind::Link(kept);
        }
        Ok(())
    }

    fn allows(&self, restriction: Restriction, name: TypeName, node: Node) -> bool {
        let number = [TypeName::INT, TypeName::FLOAT, TypeName::RATIONAL].contains(&name);
        match restriction {
            Restriction::None => true,
            Restriction::IntOr(TypeName::FLOAT) => number,
            Restriction::IntOr(other) => name == TypeName::INT || name == other,
            Restriction::Class(class) if !node.expected => {
                class.admits(self.heap, self.declarations, node.term)
            }
            Restriction::Class(Class::Evaluable) => number,
            Restriction::Class(Class::Integral) => name == TypeName::INT,
            Restriction::Class(Class::Atomic) => name != TypeName::LIST,
            Restriction::Class(_) => true,
        }
    }

    fn arity(&self, ty: Ty) -> u32 {
        match self.nodes[ty as usize].kind {
            Kind::Named(name) => name.arity(),
            _ => 0,
        }
    }

    pub(super) fn find_cycle(&mut self) -> Option<Ty> {
        let (mut open, mut done) = (vec![false; self.nodes.len()], vec![false; self.nodes.len()]);
        // Variables go first, so that a cycle is entered at a variable's type where it has one.
        let of_vars: Vec<Ty> = self.context.iter().map(|&(_, ty)| ty).collect();
        let mut path = Vec::new();
        for start in of_vars.into_iter().chain(0..self.nodes.len() as Ty) {
            path.push((self.find(start), 0));
            while let Some((ty, visited)) = path.pop() {
                if visited == 0 && open[ty as usize] {
                    return Some(ty);
                }
                open[ty as usize] = !done[ty as usize] && visited < self.arity(ty);
                if open[ty as usize] {
                    path.extend([(ty, visited + 1), (self.find(ty + visited + 1), 0)]);
                } else {
                    done[ty as usize] = true;
                }
            }
        }
        None
    }
}

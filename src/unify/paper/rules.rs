//! Martelli and Montanari's six rules: the paper's 1 to 6 on types, and 7 to 12 on terms.

use super::tree::Tree;

pub(super) type Constraint = [Tree; 2];

pub(super) struct Fired {
    /// From 0 to 5.
    pub rule: u8,
    pub index: usize,
    pub fails: bool,
}

const DECOMPOSE: u8 = 0;
const DELETE: u8 = 1;
const CONFLICT: u8 = 2;
const SWAP: u8 = 3;
const ELIMINATE: u8 = 4;
const OCCURS: u8 = 5;

fn rule_for(set: &[Constraint], index: usize) -> Option<u8> {
    let mut rest = set.iter().enumerate().filter(|&(at, _)| at != index).flat_map(|(_, c)| c);
    match &set[index] {
        [Tree::Applied(f, args, _), Tree::Applied(g, ..)] if f == g && !args.is_empty() => {
            Some(DECOMPOSE)
        }
        [left, right] if left == right => Some(DELETE),
        [Tree::Applied(..), Tree::Applied(..)] => Some(CONFLICT),
        [Tree::Applied(..), Tree::Var(_)] => Some(SWAP),
        [var, value] if value.contains(var) => Some(OCCURS),
        [var, _] => rest.any(|tree| tree.contains(var)).then_some(ELIMINATE),
    }
}

/// Applies the first rule that fits any constraint; `None` once the set is in solved form.
pub(super) fn rewrite(set: &mut Vec<Constraint>) -> Option<Fired> {
    let (rule, index) = (0..set.len()).filter_map(|at| Some((rule_for(set, at)?, at))).min()?;
    match (rule, set[index].clone()) {
        (DECOMPOSE, [Tree::Applied(_, left, _), Tree::Applied(_, right, _)]) => {
            let pairs = left.iter().zip(right.iter()).map(|(a, b)| [a.clone(), b.clone()]);
            set.splice(index..=index, pairs);
        }
        (DELETE, _) => _ = set.remove(index),
        (SWAP, _) => set[index].reverse(),
        (ELIMINATE, [var, value]) => {
            let rest = set.iter_mut().enumerate().filter(|&(at, _)| at != index);
            rest.flat_map(|(_, c)| c).for_each(|tree| *tree = tree.substitute(&var, &value));
        }
        _ => {}
    }
    Some(Fired { rule, index, fails: rule == CONFLICT || rule == OCCURS })
}

/// In a solved set, a variable that may be one of two types and became a third: a conflict.
pub(super) fn third_type(set: &[Constraint], either: &[(Tree, [usize; 2])]) -> Option<Fired> {
    let is_third = |[var, value]: &Constraint| {
        let Tree::Applied(name, ..) = value else { return false };
        either.iter().any(|(restricted, names)| restricted == var && !names.contains(name))
    };
    set.iter().position(is_third).map(|index| Fired { rule: CONFLICT, index, fails: true })
}

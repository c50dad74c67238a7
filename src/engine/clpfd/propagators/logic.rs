//! Propagators on truth values (0 and 1): the connectives, and reified domain membership.

use super::Status;
use crate::engine::clpfd::{Domain, Fault, Int, Result, Store};
use crate::term::Term;

/// A truth table. Bit `2 * left + right` is the truth of the whole.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub struct Connective(pub i32);

impl Connective {
    pub const AND: Connective = Connective(0b1000);
    pub const OR: Connective = Connective(0b1110);
    pub const EQUIVALENT: Connective = Connective(0b1001);

    const NAMES: [(&str, Connective); 6] = [
        ("#/\\", Connective::AND),
        ("#\\/", Connective::OR),
        ("#<==>", Connective::EQUIVALENT),
        ("#\\", Connective(0b0110)),
        ("#==>", Connective(0b1011)),
        ("#<==", Connective(0b1101)),
    ];

    pub fn named(name: &str) -> Option<Connective> {
        Connective::NAMES.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    pub fn name(self) -> &'static str {
        Connective::NAMES.iter().find(|it| it.1 == self).map_or("", |it| it.0)
    }

    /// Each row as left, right and whole.
    fn rows(self) -> impl Iterator<Item = [i64; 3]> {
        (0..4).map(move |row| [row >> 1, row & 1, i64::from(self.0) >> row & 1])
    }
}

pub fn connective(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (table, vars) = (Connective(args[0].small_value() as i32), &args[1..]);
    let known = [0, 1, 2].map(|at| store.value(vars[at]));
    let is_twice = store.same(vars[0], vars[1]);
    let fits = |row: &[i64; 3]| {
        let agrees =
            |at: usize| known[at].as_ref().is_none_or(|value| *value == Int::Small(row[at]));
        (0..3).all(agrees) && (!is_twice || row[0] == row[1])
    };
    let rows: smallvec::SmallVec<[_; 4]> = table.rows().filter(fits).collect();
    let first = rows.first().ok_or(Fault::Empty(None))?;
    let mut combinations = 1;
    for at in 0..3 {
        match rows.iter().all(|row| row[at] == first[at]) {
            true => store.fix(vars[at], Int::Small(first[at]))?,
            false => combinations *= 2,
        }
    }
    Ok(Status::entailed_if(combinations == rows.len()))
}

pub fn member(store: &mut Store, args: &[Term]) -> Result<Status> {
    let (inside, var, truth) = (Domain::read(store.heap, args[0])?, args[1], args[2]);
    let (outside, values) = (inside.complement(), store.domain(var));
    match store.value(truth) {
        Some(Int::ZERO) => store.restrict(var, &outside)?,
        Some(_) => store.restrict(var, &inside)?,
        None if !values.intersects(&inside) => store.fix(truth, Int::ZERO)?,
        None if !values.intersects(&outside) => store.fix(truth, Int::ONE)?,
        None => return Ok(Status::Open),
    }
    Ok(Status::Entailed)
}

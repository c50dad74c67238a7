//! Indexing keys: the principal functor or the constant value of an argument.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::term::{Heap, Origin, Tag, Templates, Term};

/// Two arguments can unify only if their keys are equal, or one is `WILDCARD` (a variable).
pub type Key = u64;
pub const WILDCARD: Key = 0;
/// Only this many leading arguments are indexed.
pub const INDEXED_ARGS: usize = 8;

#[cold]
fn key_of_box(cells: &[Term]) -> Key {
    FxBuildHasher.hash_one(cells) << 3 | Tag::Boxed as u64
}

pub fn key_of_head(templates: &Templates, head: Term, arg: usize) -> Key {
    let Some(&arg) = templates.args(head).get(arg) else { return WILDCARD };
    match arg.tag() {
        Tag::Ref => WILDCARD,
        Tag::Compound => templates.header_at(arg).0,
        Tag::Boxed => key_of_box(templates.box_at(arg)),
        _ => arg.at(Origin::NONE).0,
    }
}

#[inline(always)]
pub fn key_of_goal(heap: &Heap, args: &[Term], arg: usize) -> Key {
    let Some(arg) = args.get(arg).map(|&arg| heap.deref(arg)) else { return WILDCARD };
    if arg.tag() == Tag::Compound {
        heap.cell(arg.addr()).0
    } else if arg.tag() == Tag::Ref {
        WILDCARD
    } else if arg.tag() == Tag::Boxed {
        key_of_box(heap.box_at(arg))
    } else {
        arg.at(Origin::NONE).0
    }
}

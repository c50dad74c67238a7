//! The catalogue of mistakes: how each is spotted, the edit that undoes it, its penalty and its wording.
//!
//! Each file has the rules for one subject, and `catalogue` lists them. A rule that reads a failed
//! call gives a `Hint`, and one that reads a clause gives `Candidate`s. The warnings of `check` use
//! the same functions for their advice. `mutations` has the edits that need no sign of a mistake,
//! and `combine` joins candidates, for programs with several mistakes.

mod accumulators;
mod arguments;
mod base_cases;
mod branches;
mod candidate;
mod catalogue;
pub mod combine;
mod cuts;
mod guards;
mod hint;
mod keys;
mod lists;
pub mod mutations;
mod names;
mod negation;
mod numbers;
mod order;
mod recursion;
mod solutions;
mod spelling;
mod state;
mod tails;
pub mod unknown;

pub use arguments::{as_sort, swapped};
pub use base_cases::{always_recurs, base_case_without_result, missing_case};
pub use branches::missing_else;
pub use candidate::{Candidate, Mistake};
pub use catalogue::{at_goal, behind_a_loop, in_clause, well_known};
pub(super) use catalogue::{suggest, suggest_despite_style};
pub use cuts::early_cut;
pub use hint::Hint;
pub use keys::{MissingKey, evaluated_early};
pub use lists::{rest_last, with_brackets};
pub use names::{near_names, typos};
pub use numbers::test_for_binding;
pub use order::too_early;
pub use recursion::{missing_guard, tabled, unused_step, with_visited};
pub use spelling::{as_variable, capitalised, misspelt_variable, namesake};

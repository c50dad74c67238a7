//! What the steps mean: verdict, blame, diagnosis, `check` and its warnings.

mod blame;
mod check;
mod diagnosis;
mod explain;
mod explore;
mod notes;
mod solve;
mod verdict;
mod witness;

pub use blame::Blame;
pub use check::{Checked, Finding, check, finding_tree};
pub use diagnosis::{Diagnosis, diagnose};
pub use explore::explore;
pub use notes::{answer_note, remark_note};
pub use solve::{Observer, Solved, solve};
pub use verdict::{Judgement, Verdict, judge};

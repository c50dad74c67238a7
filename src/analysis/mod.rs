//! What the steps mean: verdict, blame, diagnosis, `check` and its warnings.

pub mod blame;
pub mod check;
mod clash;
pub mod compare;
pub mod confidence;
pub mod constraints;
pub mod diagnosis;
pub mod expectation;
pub mod explain;
pub mod explore;
pub mod fix;
pub mod generate;
pub mod grade;
pub mod hunt;
mod mistakes;
pub mod notes;
pub mod parallel;
pub mod run;
mod slice;
pub mod solve;
pub mod source;
pub mod suspects;
pub mod testing;
pub mod verdict;
pub mod witness;

pub use blame::Blame;
pub use check::{Checked, Finding, check, finding_tree};
pub use diagnosis::{Diagnosis, diagnose};
pub use notes::{answer_note, remark_note};
pub use solve::{Observer, Solved, solve};
pub use verdict::{Judgement, Verdict, judge};

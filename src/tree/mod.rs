//! The TSLD-tree: a record of every step, which can restore the heap at any node. The call tree,
//! the stack, the provenance of values, the database history and the profile are computed from it.

mod calls;
mod causes;
mod database;
mod describe;
mod focus;
mod heap_tops;
mod index;
mod names;
mod node;
mod private_goals;
mod profile;
mod provenance;
mod record;
mod recorder;
mod run;
mod shown;
#[cfg(test)]
mod tests;
mod time_travel;
mod value;

pub use calls::{Call, CallRow, CallStatus, Calls, ChoicePoint};
pub use describe::{Detail, Equation};
pub use node::{Leaf, Node};
pub use profile::{Cost, Counts, Profile};
pub use provenance::{How, Source};
pub use record::{Tally, Tree};
pub use run::{Run, Untried, WriteTerm};
pub use shown::{Part, Shown, Variables, named_variables};
pub use value::Value;

pub use crate::engine::NodeId;

pub use crate::workspace::{NumberedClause, Workspace, program_files};

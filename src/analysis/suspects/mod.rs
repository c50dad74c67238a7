//! The clauses most likely at fault when an expectation is not met.

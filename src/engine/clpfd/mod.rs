//! Constraints over the integers.

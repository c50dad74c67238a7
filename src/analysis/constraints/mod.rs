//! Why constraints leave a variable no value.

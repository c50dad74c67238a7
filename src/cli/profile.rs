//! `tsld query --profile`.

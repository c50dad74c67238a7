//! From bytes to clauses: decoding, tokens, the parser and its messages, and grammar rules.

mod decode;
mod escape;
mod explain;
pub mod grammar;
mod highlight;
mod lexer;
mod number;
mod parser;
mod reader;
#[cfg(test)]
mod tests;

pub use decode::{decode, with_line_feeds};
pub use highlight::{Highlight, highlight};
pub use number::parse_number;
pub use reader::{
    DoubleQuotes, Front, Read, Reader, Syntax, SyntaxError, TextTerm, read_front, read_goal,
    read_pair, read_text,
};

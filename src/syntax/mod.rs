//! From bytes to clauses: decoding, tokens, the parser and its messages, and grammar rules.

mod arithmetic_functions;
mod encoding;
mod escape;
mod explain;
pub mod grammar;
mod highlight;
pub mod indicators;
mod lexer;
mod number;
mod parser;
pub mod positions;
mod reader;
#[cfg(test)]
mod tests;

pub use arithmetic_functions::expand_arithmetic;
pub use encoding::{Encoding, decode, decode_data, decode_source, encode_like, with_line_feeds};
pub use explain::{correction, reads};
pub use highlight::{Highlight, highlight, highlight_lazily};
pub use number::parse_number;
pub use reader::{
    DoubleQuotes, Front, Read, Reader, Syntax, SyntaxError, TextError, TextTerm, clause_length,
    read_front, read_goal, read_pair, read_text,
};

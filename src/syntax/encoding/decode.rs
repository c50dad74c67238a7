//! Turns a file's bytes into text.

use super::{Encoding, detect};

#[derive(Copy, Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("this is not a text file: it holds binary data")]
    Binary,
    #[error("this is {0}, not plain text: save the program as a plain text file")]
    Document(&'static str),
    #[error("this file starts as {0} text, but it is damaged or cut short")]
    Damaged(Encoding),
}

const DOCUMENTS: &[(&[u8], &str)] = &[
    (b"{\\rtf", "a rich text (RTF) document"),
    (b"%PDF-1.", "a PDF document"),
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\xd0\xcf\x11\xe0", "an office document"),
];

pub struct Decoded {
    /// Without a byte-order mark.
    pub text: String,
    pub encoding: Encoding,
    /// The length of the byte-order mark.
    pub(super) mark: usize,
    /// If the encoding is a guess, the first byte of the text that depends on it.
    pub guessed_at: Option<usize>,
}

impl Decoded {
    /// A message that says which encoding was guessed for the file, if one was.
    pub fn assumption(&self, name: &str) -> Option<String> {
        let first = self.text.get(self.guessed_at?..)?.chars().next()?;
        Some(match self.encoding {
            Encoding::Utf8 => {
                format!(
                    "{name} is UTF-8 but for stray bytes, which were read as Windows-1252, such as `{first}`"
                )
            }
            other => format!("{name} is not UTF-8, and was read as {other}"),
        })
    }
}

/// A program's text, without a byte-order mark and with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    decode_source(bytes).map(|decoded| decoded.text)
}

/// Like `decode`, but also returns the encoding.
pub fn decode_source(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let mut decoded = decode_as_saved(bytes)?;
    let text = &mut decoded.text;
    text.truncate(before_end_mark(text).len());
    if is_binary(text) {
        return Err(DecodeError::Binary);
    }
    if text.contains('\r') {
        let moved = |at| Some(with_line_feeds(text.get(..at)?).len());
        decoded.guessed_at = decoded.guessed_at.and_then(moved);
        *text = with_line_feeds(text);
    }
    Ok(decoded)
}

/// A program's text, with its own line ends.
pub(super) fn decode_as_saved(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    match DOCUMENTS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        Some((_, kind)) => Err(DecodeError::Document(kind)),
        None => {
            decode_data(bytes, detect::unmarked_utf16(bytes).or_else(|| detect::declared(bytes)))
        }
    }
}

/// DOS editors end a file with Ctrl-Z.
pub(super) fn before_end_mark(text: &str) -> &str {
    text.trim_end().strip_suffix('\x1a').map_or(text, |before| before.trim_end_matches('\x1a'))
}

/// The text of any file, with its own line ends. The `declared` encoding is ignored if there is a
/// byte-order mark, or if it is UTF-8 and the bytes are not.
pub fn decode_data(bytes: &[u8], declared: Option<Encoding>) -> Result<Decoded, DecodeError> {
    let marked = detect::by_mark(bytes);
    let (mut encoding, mark) = marked.unwrap_or((declared.unwrap_or(Encoding::Utf8), 0));
    let (bytes, mut guessed_at) = (&bytes[mark..], None);
    if encoding == Encoding::Utf8 {
        let broken = match str::from_utf8(bytes) {
            Ok(text) => return Ok(Decoded { text: text.into(), encoding, mark, guessed_at }),
            Err(broken) => broken,
        };
        encoding = if marked.is_some() { encoding } else { detect::guess(bytes) };
        guessed_at = match encoding {
            Encoding::Utf8 => Some(broken.valid_up_to()),
            _ => bytes.iter().position(|byte| !byte.is_ascii()),
        };
    }
    let text = encoding.text(bytes).ok_or(DecodeError::Damaged(encoding))?;
    Ok(Decoded { text, encoding, mark, guessed_at })
}

/// The text with `\n` for every line end.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A few control characters are allowed, since programs do hold them in quotes and comments.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|b| matches!(b, 0..=6 | 14..=26 | 28..=31)).count();
    let length = text.chars().count();
    controls > 8 + length / 20 || controls > length / 2
}

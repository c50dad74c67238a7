//! Turns a file's bytes into text, however an editor saved it.

use std::fmt;

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
    Windows1252,
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["UTF-8", "UTF-16", "UTF-32", "Windows-1252"][*self as usize])
    }
}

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

/// The text, without a byte-order mark and with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if let Some((_, kind)) = DOCUMENTS.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(DecodeError::Document(kind));
    }
    let (text, encoding) = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => (utf32(rest, u32::from_le_bytes), Encoding::Utf32),
        [0, 0, 0xfe, 0xff, rest @ ..] => (utf32(rest, u32::from_be_bytes), Encoding::Utf32),
        [0xff, 0xfe, rest @ ..] => (utf16(rest, u16::from_le_bytes), Encoding::Utf16),
        [0xfe, 0xff, rest @ ..] => (utf16(rest, u16::from_be_bytes), Encoding::Utf16),
        _ => unmarked(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    };
    let mut text = text.ok_or(DecodeError::Damaged(encoding))?;
    // DOS editors end a file with Ctrl-Z.
    if let Some(before) = text.trim_end().strip_suffix('\x1a') {
        text.truncate(before.trim_end_matches('\x1a').len());
    }
    if is_binary(&text) {
        return Err(DecodeError::Binary);
    }
    Ok(if text.contains('\r') { with_line_feeds(&text) } else { text })
}

/// The text with `\n` for every line end.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn unmarked(bytes: &[u8]) -> (Option<String>, Encoding) {
    // Most of a program is ASCII, so in UTF-16 every second byte or so is zero.
    let zeros = |first| bytes.iter().skip(first).step_by(2).take(4096).filter(|&&b| b == 0).count();
    let (even, odd, units) = (zeros(0), zeros(1), (bytes.len() / 2).min(4096));
    if even.max(odd) > units / 4 && even.min(odd) <= even.max(odd) / 8 {
        let text = utf16(bytes, if odd > even { u16::from_le_bytes } else { u16::from_be_bytes });
        if text.is_some() {
            return (text, Encoding::Utf16);
        }
    }
    match std::str::from_utf8(bytes) {
        Ok(text) => (Some(text.into()), Encoding::Utf8),
        Err(_) => {
            let (text, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes);
            (Some(text.into_owned()), Encoding::Windows1252)
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// A few control characters are allowed, since programs do hold them in quotes and comments.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|b| matches!(b, 0..=6 | 14..=26 | 28..=31)).count();
    controls > 8 + text.len() / 20 || controls > text.len() / 2
}

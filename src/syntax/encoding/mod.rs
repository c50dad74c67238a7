//! Converts between a file's bytes and its text, in whatever encoding an editor saved it.

mod decode;
mod detect;
mod encode;

use std::fmt;

pub use decode::{decode, decode_data, decode_source, with_line_feeds};
pub use encode::encode_like;
#[cfg(test)]
pub use {decode::DecodeError, encode::EncodeError};

#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Encoding {
    /// A byte that is not valid UTF-8 is read as Windows-1252.
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    /// Each byte is the character with its code.
    Latin1,
    /// Read as Latin-1, but only codes below 128 can be written.
    Ascii,
    Legacy(&'static encoding_rs::Encoding),
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Encoding::Utf8 => f.write_str("UTF-8"),
            Encoding::Utf16 { .. } => f.write_str("UTF-16"),
            Encoding::Utf32 { .. } => f.write_str("UTF-32"),
            Encoding::Latin1 => f.write_str("Latin-1"),
            Encoding::Ascii => f.write_str("ASCII"),
            Encoding::Legacy(encoding) => f.write_str(&encoding.name().replace("win", "Win")),
        }
    }
}

impl Encoding {
    /// By SWI-Prolog's name, or by a usual label such as `cp1251` or `shift_jis`.
    pub fn named(name: &str) -> Option<Encoding> {
        Some(match name {
            "utf8" | "utf-8" | "UTF-8" => Encoding::Utf8,
            "iso_latin_1" | "octet" => Encoding::Latin1,
            "utf16le" | "unicode_le" => Encoding::Utf16 { big_endian: false },
            "utf16be" | "unicode_be" => Encoding::Utf16 { big_endian: true },
            "ascii" | "text" => return None,
            _ => {
                let find = |label: &str| encoding_rs::Encoding::for_label(label.as_bytes());
                let found = find(name).or_else(|| find(&name.replace('_', "-")))?;
                found.is_ascii_compatible().then_some(Encoding::Legacy(found))?
            }
        })
    }

    /// Like `named`, with the names that only streams and `string_bytes/3` take.
    pub fn of_stream(name: &str) -> Option<Encoding> {
        match name {
            "text" | "default" | "bom" => Some(Encoding::Utf8),
            "ascii" => Some(Encoding::Ascii),
            _ => Encoding::named(name),
        }
    }

    /// Whether each byte is read as the character with its code.
    pub fn is_bytewise(self) -> bool {
        matches!(self, Encoding::Latin1 | Encoding::Ascii)
    }

    /// The bytes of its byte-order mark. Only the encodings of Unicode have one.
    pub fn mark(self) -> Option<Vec<u8>> {
        self.bytes("\u{feff}").filter(|_| !matches!(self, Encoding::Legacy(_)))
    }

    /// The text of these bytes; `None` if they are damaged UTF-16 or UTF-32.
    pub fn text(self, bytes: &[u8]) -> Option<String> {
        match self {
            Encoding::Utf8 => {
                let mut text = String::with_capacity(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    text += chunk.valid();
                    text += &Encoding::Legacy(encoding_rs::WINDOWS_1252).text(chunk.invalid())?;
                }
                Some(text)
            }
            Encoding::Utf16 { big_endian } => {
                let (units, []) = bytes.as_chunks() else { return None };
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
            }
            Encoding::Utf32 { big_endian } => {
                let (units, []) = bytes.as_chunks() else { return None };
                let unit = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                units.iter().copied().map(unit).map(char::from_u32).collect()
            }
            Encoding::Latin1 | Encoding::Ascii => {
                Some(bytes.iter().copied().map(char::from).collect())
            }
            Encoding::Legacy(encoding) => {
                Some(encoding.decode_without_bom_handling(bytes).0.into())
            }
        }
    }

    /// The bytes of a text; `None` if it has a character that this encoding lacks.
    pub fn bytes(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 => Some(text.into()),
            Encoding::Utf16 { big_endian } => {
                let unit = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Some(text.encode_utf16().flat_map(unit).collect())
            }
            Encoding::Utf32 { big_endian } => {
                let unit = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                Some(text.chars().map(u32::from).flat_map(unit).collect())
            }
            Encoding::Ascii => text.is_ascii().then(|| text.into()),
            Encoding::Latin1 => text.chars().map(|c| u8::try_from(c).ok()).collect(),
            Encoding::Legacy(encoding) => {
                let (bytes, _, lossy) = encoding.encode(text);
                (!lossy).then(|| bytes.into())
            }
        }
    }
}

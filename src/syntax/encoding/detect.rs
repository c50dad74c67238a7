//! Detects an encoding: from a byte-order mark, from `:- encoding`, or by guessing.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::Encoding;
use crate::syntax::lexer::{Kind, Lexer};

/// A guess looks at no more than this, from the first line that is not ASCII.
const SAMPLE_BYTES: usize = 1 << 18;

/// The encoding that a byte-order mark gives, and the mark's length.
pub(super) fn by_mark(bytes: &[u8]) -> Option<(Encoding, usize)> {
    Some(match bytes {
        [0xff, 0xfe, 0, 0, ..] => (Encoding::Utf32 { big_endian: false }, 4),
        [0, 0, 0xfe, 0xff, ..] => (Encoding::Utf32 { big_endian: true }, 4),
        [0xff, 0xfe, ..] => (Encoding::Utf16 { big_endian: false }, 2),
        [0xfe, 0xff, ..] => (Encoding::Utf16 { big_endian: true }, 2),
        [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
        _ => return None,
    })
}

/// Most of a program is ASCII, so in UTF-16 every second byte or so is zero.
pub(super) fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let zeros = |first| bytes.iter().skip(first).step_by(2).take(4096).filter(|&&b| b == 0).count();
    let (even, odd, units) = (zeros(0), zeros(1), (bytes.len() / 2).min(4096));
    let likely = even.max(odd) > units / 4 && even.min(odd) <= even.max(odd) / 8;
    Some(Encoding::Utf16 { big_endian: even > odd }).filter(|it| likely && it.text(bytes).is_some())
}

/// What the first `:- encoding(Name)` of a program says.
pub(super) fn declared(bytes: &[u8]) -> Option<Encoding> {
    if bytes.is_ascii() {
        return None;
    }
    let text = String::from_utf8_lossy(bytes);
    let last = text.rfind("encoding(")?;
    let (mut lexer, mut before) = (Lexer::new(&text, 0), [""; 3]);
    loop {
        let token = lexer.token();
        let word = &text[token.range()];
        if before == [":-", "encoding", "("] {
            let named = Encoding::named(word.trim_matches('\''));
            // The directive was found by reading the bytes as UTF-8, so the text cannot be UTF-16.
            return named.filter(|it| !matches!(it, Encoding::Utf16 { .. }));
        } else if token.kind == Kind::EndOfText || token.start > last + "encoding(".len() {
            return None;
        }
        before = [before[1], before[2], word];
    }
}

/// The likeliest encoding of bytes that are not all UTF-8.
pub(super) fn guess(bytes: &[u8]) -> Encoding {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    // Text in other encodings contains some valid UTF-8 sequences by chance, but far more invalid
    // ones.
    if valid >= invalid {
        return Encoding::Utf8;
    }
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let rest = &bytes[bytes[..first].iter().rposition(|&byte| byte == b'\n').unwrap_or(0)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&rest[..rest.len().min(SAMPLE_BYTES)], rest.len() <= SAMPLE_BYTES);
    Encoding::Legacy(detector.guess(None, Utf8Detection::Deny))
}

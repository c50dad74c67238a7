use crate::syntax::decode::{DecodeError, Encoding, decode};

const TEXT: &str = "% Bücher\nbook('café €').\n";

#[test]
fn every_encoding_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let utf32 = |unit: fn(u32) -> [u8; 4]| marked.chars().flat_map(|c| unit(c.into())).collect();
    let cases: [Vec<u8>; 10] = [
        marked.clone().into(),
        TEXT.replace('\n', "\r").into(),
        (TEXT.replace('\n', "\r\n") + "\x1a").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        utf32(u32::to_le_bytes),
        utf32(u32::to_be_bytes),
        b"% B\xfccher\nbook('caf\xe9 \x80').\n".into(),
    ];
    for bytes in cases {
        assert_eq!(decode(&bytes).unwrap(), TEXT);
    }
}

#[test]
fn only_text_is_accepted() {
    let all: Vec<u8> = (0..=255).cycle().take(4096).collect();
    assert_eq!(decode(&all).unwrap_err(), DecodeError::Binary);
    assert_eq!(decode(&[0; 4]).unwrap_err(), DecodeError::Binary);
    assert_eq!(decode(b"\xff\xfea\0b").unwrap_err(), DecodeError::Damaged(Encoding::Utf16));
    assert!(matches!(decode(b"{\\rtf1 a.}"), Err(DecodeError::Document(_))));
    assert_eq!(decode(b"").unwrap(), "");
    assert_eq!(decode(b"a. % a stray \0\n").unwrap(), "a. % a stray \0\n");
}

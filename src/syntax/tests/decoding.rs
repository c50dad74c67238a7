use crate::syntax::encoding::*;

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
    assert_eq!(
        decode(b"\xff\xfea\0b").unwrap_err(),
        DecodeError::Damaged(Encoding::Utf16 { big_endian: false })
    );
    assert!(matches!(decode(b"{\\rtf1 a.}"), Err(DecodeError::Document(_))));
    assert_eq!(decode(b"").unwrap(), "");
    assert_eq!(decode(b"a. % a stray \0\n").unwrap(), "a. % a stray \0\n");
}

fn saved_as(label: &str, text: &str) -> Vec<u8> {
    Encoding::named(label).unwrap().bytes(text).unwrap()
}

#[test]
fn an_encoding_is_guessed_and_the_guess_is_told() {
    for (label, text, told) in [
        ("cp1251", "% Кто чей родитель, и как найти бабушку\np('Мария').\n", "Windows-1251"),
        ("latin2", "% Kdo je čí rodič, včetně příbuzných žen a mužů\np('Šárka').\n", "8859-2"),
        ("shift_jis", "% 親と子の一覧です。\np('ソフト表').\n", "Shift_JIS"),
        ("gbk", "% 谁是谁的父母，以及如何找到祖母\np('张三').\n", "GBK"),
        ("cp1252", "% relação\npai(joão, josé).\n", "Windows-1252"),
        ("cp1252", "niño(maría).\n", "Windows-1252"),
        ("cp1252", "père(andré, hélène).\n", "Windows-1252"),
        ("cp1252", "età(niccolò, 3).\n", "Windows-1252"),
        ("cp1252", "far(søren, åse).\n", "Windows-1252"),
    ] {
        let decoded = decode_source(&saved_as(label, text)).unwrap();
        assert_eq!(decoded.text, text);
        assert!(decoded.assumption("a.pl").unwrap().contains(told), "{label}");
    }
    let stray = decode_source(&["p(é).\r\n% ".as_bytes(), b"\xe8\r\n"].concat()).unwrap();
    assert_eq!((&*stray.text, stray.guessed_at), ("p(é).\n% è\n", Some(9)));
    assert_eq!(decode_source(TEXT.as_bytes()).unwrap().guessed_at, None);
}

#[test]
fn a_directive_declares_the_encoding_and_a_comment_does_not() {
    let declared = decode_source(":- encoding(iso_latin_1).\np(é).".as_bytes()).unwrap();
    assert!(declared.text.ends_with("p(Ã©).") && declared.guessed_at.is_none());
    assert!(decode("% :- encoding(iso_latin_1).\np(é).".as_bytes()).unwrap().ends_with("p(é)."));
    assert!(decode(b":- encoding(cp1251).\np('\xdf').").unwrap().ends_with("p('Я')."));
}

#[test]
fn an_edit_changes_only_the_bytes_of_its_lines() {
    let utf16 = |text: &str| saved_as("utf16be", &format!("\u{feff}{text}"));
    let russian = |text: &str| saved_as("cp1251", &format!("% Кто чей родитель\n{text}"));
    let cases: [(Vec<u8>, Vec<u8>); 6] = [
        ("\u{feff}a.\r\nold.\r\nc.".into(), "\u{feff}a.\r\nnew.\r\nmore.\r\nc.".into()),
        ("a.\nb.\r\nold.\r\n\x1a".into(), "a.\nb.\r\nnew.\r\nmore.\r\n\x1a".into()),
        ("a.\rold.".into(), "a.\rnew.\rmore.".into()),
        (b"% \xc3\xa9 \xe9\nold.\n".into(), b"% \xc3\xa9 \xe9\nnew.\nmore.\n".into()),
        (utf16("% \u{a0a}\r\nold.\r\n"), utf16("% \u{a0a}\r\nnew.\r\nmore.\r\n")),
        (russian("old. % да\n"), russian("new.\nmore. % да\n")),
    ];
    for (original, wanted) in cases {
        let edited = decode(&original).unwrap().replace("old", "new.\nmore");
        assert_eq!(encode_like(&original, &edited).unwrap(), wanted, "{edited}");
    }
    assert!(matches!(encode_like(&russian(""), "表"), Err(EncodeError::Lacks(_))));
}

#[test]
fn an_edit_keeps_the_other_bytes_of_its_own_line() {
    // Shift-JIS has a second code for this character, which an encoder never writes.
    let japanese: &[u8] = b":- encoding(shift_jis).\np('\x87\x90', old, '\x87\x90', old).\n";
    let stray: &[u8] = b"p('\xc3\xa9\xc3\x83\xc3\xa9', old, '\xe9', old). % \xff\r\n";
    for original in [japanese, stray] {
        let edited = decode(original).unwrap().replace("old", "new");
        let mut wanted = original.to_vec();
        for at in (0..original.len()).filter(|&at| original[at..].starts_with(b"old")) {
            wanted[at..at + 3].copy_from_slice(b"new");
        }
        assert_eq!(encode_like(original, &edited).unwrap(), wanted);
    }
}

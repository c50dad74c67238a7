//! Text as bytes: encodings, hashes and percent-encoding.

use std::fmt::Write;

use md5::{Digest, Md5};
use sha1::Sha1;
use sha2::{Sha224, Sha256, Sha384, Sha512};

use super::Builtin;
use super::args::{atom, list, reserve_list};
use super::text::{Form, any_text, options, text};
use crate::engine::{Machine, Raised, Res};
use crate::syntax::Encoding;
use crate::term::{Term, View};

#[rustfmt::skip]
pub static TABLE: [Builtin; 8] = [
    Builtin::once("string_bytes(text, list(int), atom)", "A text and its bytes in an encoding.", string_bytes),
    Builtin::once("md5_hash(text, atom, list(any))", "The MD5 hash of a text, in hexadecimal. It takes the option `encoding`.", md5_hash),
    Builtin::once("sha_hash(text, list(int), list(any))", "The bytes of a text's hash. It takes the options `encoding` and `algorithm`, which is `sha1` by default.", sha_hash),
    Builtin::once("crypto_data_hash(text, atom, list(any))", "The same, in hexadecimal and with `sha256` by default.", crypto_data_hash),
    Builtin::once("hash_atom(list(int), atom)", "Bytes in hexadecimal.", |m, a| hex_bytes(m, a[1], a[0])),
    Builtin::once("hex_bytes(text, list(int))", "Converts between hexadecimal text and bytes.", |m, a| hex_bytes(m, a[0], a[1])),
    Builtin::once("percent_encoded_(text, text, atom)", "Escapes all but ASCII letters, digits and the given characters.", percent_encoded),
    Builtin::once("percent_decoded_(text, atom)", "Replaces each `%XX`.", percent_decoded),
];

fn encoding(m: &mut Machine, term: Term) -> Res<Encoding> {
    Encoding::of_stream(atom(m, term)?.name()).ok_or_else(|| m.domain_error("encoding", term))
}

fn encoded(m: &mut Machine, term: Term, encoding: Encoding) -> Res<Vec<u8>> {
    let text = text(m, term)?;
    m.work += text.len() as u64 / 8;
    encoding.bytes(&text).ok_or_else(|| m.error("representation_error", &["encoding"], None))
}

fn byte_list(m: &mut Machine, term: Term) -> Res<Vec<u8>> {
    let items = list(m, term)?.into_iter();
    let byte = |item| match m.heap.view(item) {
        View::Int(value @ 0..=255) => Ok(value as u8),
        _ => Err(m.type_error("byte", item)),
    };
    items.map(byte).collect()
}

fn unify_bytes(m: &mut Machine, term: Term, bytes: &[u8]) -> Res<bool> {
    reserve_list(m, bytes.len())?;
    let items: Vec<_> = bytes.iter().map(|&byte| Term::small(byte.into())).collect();
    let items = m.heap.list(&items);
    Ok(m.unify(term, items))
}

fn unify_hexadecimal(m: &mut Machine, term: Term, bytes: &[u8]) -> Res<bool> {
    let mut digits = String::new();
    for byte in bytes {
        _ = write!(digits, "{byte:02x}");
    }
    Form::Atom.unify(m, term, &digits)
}

/// The byte that two hexadecimal digits stand for.
fn hexadecimal_byte(digits: &[u8]) -> Option<u8> {
    let value = |at: usize| char::from(*digits.get(at)?).to_digit(16);
    Some((16 * value(0)? + value(1)?) as u8)
}

fn string_bytes(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let encoding = encoding(m, args[2])?;
    if !m.heap.is_var(args[0]) {
        let bytes = encoded(m, args[0], encoding)?;
        return unify_bytes(m, args[1], &bytes);
    }
    match encoding.text(&byte_list(m, args[1])?) {
        Some(text) => Form::String.unify(m, args[0], &text),
        None => Err(m.error("representation_error", &["encoding"], None)),
    }
}

fn hex_bytes(m: &mut Machine, digits: Term, bytes: Term) -> Res<bool> {
    if m.heap.is_var(digits) {
        let bytes = byte_list(m, bytes)?;
        return unify_hexadecimal(m, digits, &bytes);
    }
    let found: Option<Vec<u8>> =
        any_text(m, digits)?.as_bytes().chunks(2).map(hexadecimal_byte).collect();
    let found = found.ok_or_else(|| m.domain_error("hex_encoding", digits))?;
    unify_bytes(m, bytes, &found)
}

/// The hash of a goal's first argument, under the options in its third. `offered` are the
/// algorithms that the predicate has, with its default first.
fn hash(m: &mut Machine, args: &[Term], offered: &[&str]) -> Res<Vec<u8>> {
    let (mut algorithm, mut chosen) = (Term::named(offered[0]), Encoding::Utf8);
    for (name, value) in options(m, args[2])? {
        match name {
            "algorithm" if offered.len() > 1 && m.heap.is_var(value) => {
                m.unify(value, algorithm);
            }
            "algorithm" if offered.len() > 1 => algorithm = value,
            "encoding" => chosen = encoding(m, value)?,
            "hmac" => return Err(Raised::Unsupported("tsld does not have HMAC hashes".into())),
            _ => {}
        }
    }
    let (name, bytes) = (atom(m, algorithm)?.name(), encoded(m, args[0], chosen)?);
    Ok(match name {
        _ if !offered.contains(&name) && !offered.contains(&"md5") => {
            return Err(m.domain_error("algorithm", algorithm));
        }
        "md5" => Md5::digest(bytes).to_vec(),
        "sha1" => Sha1::digest(bytes).to_vec(),
        "sha224" => Sha224::digest(bytes).to_vec(),
        "sha256" => Sha256::digest(bytes).to_vec(),
        "sha384" => Sha384::digest(bytes).to_vec(),
        "sha512" => Sha512::digest(bytes).to_vec(),
        // library(crypto) has many more.
        _ => return Err(Raised::Unsupported(format!("tsld does not have the hash {name}"))),
    })
}

fn md5_hash(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let hash = hash(m, args, &["md5"])?;
    unify_hexadecimal(m, args[1], &hash)
}

fn sha_hash(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let hash = hash(m, args, &["sha1", "sha224", "sha256", "sha384", "sha512"])?;
    unify_bytes(m, args[1], &hash)
}

fn crypto_data_hash(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let hash = hash(m, args, &["sha256", "md5", "sha1", "sha224", "sha384", "sha512"])?;
    unify_hexadecimal(m, args[1], &hash)
}

fn percent_encoded(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (kept, plain, mut escaped) = (text(m, args[0])?, any_text(m, args[1])?, String::new());
    m.reserve(3 * plain.len())?;
    for byte in plain.bytes() {
        match byte.is_ascii_alphanumeric() || kept.as_bytes().contains(&byte) {
            true => escaped.push(byte.into()),
            false => _ = write!(escaped, "%{byte:02X}"),
        }
    }
    Form::Atom.unify(m, args[2], &escaped)
}

/// Escaped bytes that are not UTF-8 are read as Latin-1.
fn percent_decoded(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let escaped = any_text(m, args[0])?;
    let (mut rest, mut bytes) = (escaped.as_bytes(), Vec::new());
    while let [first, after @ ..] = rest {
        let byte = hexadecimal_byte(after).filter(|_| *first == b'%');
        bytes.push(byte.unwrap_or(*first));
        rest = &after[if byte.is_some() { 2 } else { 0 }..];
    }
    let mut plain = String::new();
    for chunk in bytes.utf8_chunks() {
        plain += chunk.valid();
        plain.extend(chunk.invalid().iter().copied().map(char::from));
    }
    Form::Atom.unify(m, args[1], &plain)
}

//! `file:` URIs and the paths that they stand for.

use std::fmt::Write;
use std::path::{Path, PathBuf};

/// Any other URI, such as that of a buffer that was never saved, becomes a relative path.
pub fn to_path(uri: &str) -> PathBuf {
    decode(uri, cfg!(windows)).unwrap_or_else(|| uri.replace(['/', '\\', ':'], "_")).into()
}

pub fn from_path(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    encode(&path.to_string_lossy(), cfg!(windows))
}

fn decode(uri: &str, windows: bool) -> Option<String> {
    let rest = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?.1;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let path = unescaped(path)?;
    let path = match (host, path.as_bytes()) {
        ("" | "localhost", [b'/', _, b':', ..]) if windows => path[1..].into(),
        ("" | "localhost", _) => path,
        _ if windows => format!("//{host}{path}"),
        _ => return None,
    };
    Some(if windows { path.replace('/', "\\") } else { path })
}

/// A `%` that starts no escape stands for itself.
fn unescaped(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let digits = part.get(..2).filter(|it| it.bytes().all(|digit| digit.is_ascii_hexdigit()));
        let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(part[if byte.is_some() { 2 } else { 0 }..].bytes());
    }
    String::from_utf8(bytes).ok()
}

fn encode(path: &str, windows: bool) -> String {
    let path = match windows {
        true => path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/"),
        false => path.into(),
    };
    let mut uri = String::from(match path.as_bytes() {
        [b'/', b'/', ..] if windows => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    });
    for byte in path.bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || windows && byte == b':' {
            uri.push(byte.into());
        } else {
            _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_and_uris_convert_both_ways() {
        for (uri, path, windows) in [
            ("file:///a%20b/%C3%A9%23%25.pl", "/a b/é#%.pl", false),
            ("file:///C:/My%20Code/a.pl", r"C:\My Code\a.pl", true),
            ("file://server/share/a.pl", r"\\server\share\a.pl", true),
        ] {
            assert_eq!(decode(uri, windows).as_deref(), Some(path));
            assert_eq!(encode(path, windows), uri);
        }
    }

    #[test]
    fn other_spellings_are_understood() {
        assert_eq!(decode("file:///c%3A/a.pl", true).as_deref(), Some(r"c:\a.pl"));
        assert_eq!(decode("file://localhost/a.pl", false).as_deref(), Some("/a.pl"));
        assert_eq!(decode("FILE:/100%.pl", false).as_deref(), Some("/100%.pl"));
        assert_eq!(decode("untitled:Untitled-1", false), None);
        assert_eq!(encode(r"\\?\C:\a.pl", true), "file:///C:/a.pl");
    }
}

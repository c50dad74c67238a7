//! Messages on a byte stream, each after a `Content-Length` header, as both editor protocols send
//! them.

use std::io::{self, BufRead, Read, Write};

/// The next message's bytes, or `None` at the end of the input. Anything before a header is
/// skipped, and so is a header that claims more than `max_bytes`, so reading recovers after bad input.
pub fn read(input: &mut dyn BufRead, max_bytes: u64) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&it: &u64| it <= max_bytes);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            let read = input.take(length).read_to_end(&mut body).ok()?;
            return (read as u64 == length).then_some(body);
        }
    }
}

pub fn write(output: &mut dyn Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

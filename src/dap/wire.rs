//! Messages on a byte stream, each after a `Content-Length` header.

use std::io::{self, BufRead, Read, Write};

use super::protocol::{Body, Message, Request};

/// A longer message is taken for a damaged header.
const MAX_MESSAGE_BYTES: u64 = 64 << 20;

/// The next request, or what is wrong with it. `None` at the end of the stream. Text that is not a
/// header is skipped, so one damaged message does not hide those after it.
pub fn read(input: &mut dyn BufRead) -> Option<Result<Request, String>> {
    let (mut length, mut bytes) = (None, Vec::new());
    let length = loop {
        bytes.clear();
        input.read_until(b'\n', &mut bytes).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, digits)) = line.rsplit_once("content-length:") {
            length = digits.trim().parse().ok().filter(|&it: &u64| it <= MAX_MESSAGE_BYTES);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            break length;
        }
    };
    bytes.clear();
    input.take(length).read_to_end(&mut bytes).ok().filter(|&count| count as u64 == length)?;
    let value = serde_json::from_slice::<serde_json::Value>(&bytes);
    Some(value.and_then(serde_json::from_value).map_err(|error| error.to_string()))
}

/// The adapter's end of the connection.
pub struct Client {
    output: Box<dyn Write>,
    sent: u64,
    /// The events that wait for the response to the present request.
    queued: Vec<(&'static str, Option<Body>)>,
    /// The first failure to write, which ends the adapter.
    pub failure: Option<io::Error>,
}

impl Client {
    pub fn new(output: Box<dyn Write>) -> Client {
        Client { output, sent: 0, queued: Vec::new(), failure: None }
    }

    fn send(&mut self, message: Message) {
        self.sent += 1;
        let json =
            serde_json::to_string(&Message { seq: self.sent, ..message }).unwrap_or_default();
        let text = format!("Content-Length: {}\r\n\r\n{json}", json.len());
        let written = self.output.write_all(text.as_bytes()).and_then(|()| self.output.flush());
        self.failure = self.failure.take().or(written.err());
    }

    pub fn respond(&mut self, request: &Request, result: Result<Option<Body>, String>) {
        let (body, message) = match result {
            Ok(body) => (body, None),
            Err(message) => (Some(Body::Empty {}), Some(message)),
        };
        self.send(Message {
            kind: "response",
            request_seq: Some(request.seq),
            command: Some(request.command.as_str().unwrap_or_default()),
            success: Some(message.is_none()),
            message,
            body,
            ..Message::default()
        });
    }

    /// Shows text in the client's console at once.
    pub fn print(&mut self, category: &'static str, output: impl Into<String>) {
        let output = output.into();
        if !output.is_empty() {
            let body = Some(Body::Output { category, output });
            self.send(Message { kind: "event", event: Some("output"), body, ..Message::default() });
        }
    }

    pub fn queue(&mut self, event: &'static str, body: Option<Body>) {
        self.queued.push((event, body));
    }

    pub fn send_queued(&mut self) {
        for (event, body) in std::mem::take(&mut self.queued) {
            self.send(Message { kind: "event", event: Some(event), body, ..Message::default() });
        }
    }
}

//! Reads requests, and sends responses and events.

use std::io::{self, BufRead, Write};

use super::protocol::{Body, Message, Request};
use crate::framing;

/// A longer message is taken for a damaged header.
const MAX_MESSAGE_BYTES: u64 = 64 << 20;

/// The next request, or what is wrong with it. `None` at the end of the stream. Text that is not a
/// header is skipped, so one damaged message does not hide those after it.
pub fn read(input: &mut dyn BufRead) -> Option<Result<Request, String>> {
    let bytes = framing::read(input, MAX_MESSAGE_BYTES)?;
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
        let written = framing::write(&mut self.output, &json);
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

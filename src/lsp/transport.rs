//! Reads messages. `lsp_server`'s own reader gives up at the first malformed one, and allocates
//! whatever length a header claims.

use std::io::{self, BufRead, Write};

use lsp_server::{ErrorCode, Message, ResponseError};
use serde::Serialize;
use serde_json::Value;

use crate::framing;

/// The answer to something that is not a message. Its `id` is null unless one could be read.
#[derive(Serialize)]
pub struct Rejection {
    jsonrpc: &'static str,
    id: Value,
    error: ResponseError,
}

pub fn error(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

impl Rejection {
    fn new(id: Value, code: ErrorCode, message: String) -> Box<Rejection> {
        Box::new(Rejection { jsonrpc: "2.0", id, error: error(code, message) })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        framing::write(out, &serde_json::to_string(self)?)
    }
}

/// The next message, or `None` at the end of the input.
pub fn read(input: &mut dyn BufRead) -> Option<Result<Message, Box<Rejection>>> {
    let body = framing::read(input, u64::MAX)?;
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(why) => {
            return Some(Err(Rejection::new(Value::Null, ErrorCode::ParseError, why.to_string())));
        }
    };
    let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    Some(match serde_json::from_value(value) {
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => {
            let why = "this is not a request, a response or a notification".into();
            Err(Rejection::new(id.unwrap_or_default(), ErrorCode::InvalidRequest, why))
        }
    })
}

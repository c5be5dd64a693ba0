//! Reads messages. A malformed one is passed over, and the next header is looked for.

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::SyncSender;

const LONGEST_LINE: u64 = 1 << 16;
const LONGEST_BODY: u64 = 1 << 27;

/// What the server waits for. `T` is the outcome of a check.
pub(super) enum Event<T> {
    Message(Message),
    /// With the `id` that it had, if any.
    Malformed(Value, String),
    Checked(T),
    /// The client has said `exit`, or has gone.
    End,
}

pub(super) fn listen<T>(input: &mut dyn BufRead, events: &SyncSender<Event<T>>) {
    while let Ok(Some(body)) = body(input) {
        let event = match serde_json::from_slice::<Value>(&body) {
            Ok(value) if value["method"] == "exit" => break,
            Ok(value) => {
                let id = value["id"].clone();
                serde_json::from_value::<Message>(value).map_or_else(
                    |_| Event::Malformed(id, "this is no JSON-RPC message".into()),
                    Event::Message,
                )
            }
            Err(error) => Event::Malformed(Value::Null, error.to_string()),
        };
        if events.send(event).is_err() {
            return;
        }
    }
    let _ = events.send(Event::End);
}

fn body(input: &mut dyn BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut bytes = Vec::new();
        if input.take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        // After a wrong length, a header stands behind the rest of the body before it.
        let line = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok().filter(|&length| length <= LONGEST_BODY);
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            bytes.clear();
            return input.take(length).read_to_end(&mut bytes).map(|_| Some(bytes));
        }
    }
}

/// Answers a malformed message. `lsp_server` has no response without an `id`.
pub(super) fn refuse(out: &mut dyn Write, id: Value, reason: &str) -> io::Result<()> {
    let code = if id.is_null() { ErrorCode::ParseError } else { ErrorCode::InvalidRequest };
    let error = json!({ "code": code as i32, "message": reason });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    out.flush()
}

//! `opgen lsp`: a language server.
//!
//! One thread reads messages, each check runs on a thread of its own, and both report to the loop
//! here. What needs no check, such as names and colours, comes from the [outline](crate::outline)
//! of the text, and so works while that is half written.

mod checks;
mod client;
mod colours;
mod complete;
mod facts;
mod findings;
mod names;
mod navigate;
mod rename;
mod requests;
mod symbols;
mod text;
mod transport;
mod vocabulary;
mod workspace;

use crate::configuration::Options;
use checks::{Checks, Finished};
use client::Client;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use text::Change;
use transport::Event;
use workspace::{Workspace, path_of};

/// The reader waits when so many messages do.
const QUEUE: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Uninitialized,
    Serving,
    ShutDown,
}

struct Server<'a> {
    out: &'a mut dyn Write,
    phase: Phase,
    client: Client,
    workspace: Workspace,
    checks: Checks,
    /// The requests that wait for the checks of the present text.
    waiting: Vec<Request>,
}

/// Serves until the client ends it, and tells whether that asked for a shutdown first.
pub(crate) fn serve(
    input: &mut (dyn Read + Send),
    out: &mut dyn Write,
    options: &Options,
) -> io::Result<bool> {
    let (sender, events) = mpsc::sync_channel(QUEUE);
    let checks = Checks::new(options.clone(), sender.clone());
    let workspace = Workspace::default();
    let server = Server {
        out,
        phase: Phase::Uninitialized,
        client: Client::default(),
        workspace,
        checks,
        waiting: Vec::new(),
    };
    std::thread::scope(|scope| {
        scope.spawn(move || transport::listen(&mut BufReader::new(input), &sender));
        server.run(events)
    })
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DocumentEvent {
    text_document: DocumentItem,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct DocumentItem {
    uri: String,
    version: Option<i64>,
    text: Option<String>,
}

impl Server<'_> {
    fn run(mut self, events: Receiver<Event<Finished>>) -> io::Result<bool> {
        let mut has_ended = false;
        while !(has_ended && self.waiting.is_empty()) {
            // A burst of edits is checked once, at its end.
            let event = events.try_recv().or_else(|_| {
                self.checks.start(&self.workspace, self.client.markup);
                events.recv()
            });
            match event.map_err(io::Error::other)? {
                Event::Message(Message::Request(request)) => self.request(request)?,
                Event::Message(Message::Notification(notification)) => {
                    self.notification(notification)?
                }
                Event::Message(Message::Response(_)) => {}
                Event::Malformed(id, reason) => transport::refuse(self.out, id, &reason)?,
                Event::Checked(finished) => self.finish(finished)?,
                Event::End => has_ended = true,
            }
        }
        Ok(self.phase == Phase::ShutDown)
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.out)
    }

    fn request(&mut self, request: Request) -> io::Result<()> {
        let Request { id, method, params } = &request;
        let refusal = |code: ErrorCode, message: &str| {
            Response::new_err(id.clone(), code as i32, message.into())
        };
        let response = match (self.phase, method.as_str()) {
            (Phase::Uninitialized, "initialize") => {
                self.phase = Phase::Serving;
                let folders = params["workspaceFolders"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .map(|folder| &folder["uri"]);
                let folders = folders.chain([&params["rootUri"]]).filter_map(Value::as_str);
                self.workspace.folders = folders.map(path_of).collect();
                self.client = Client::new(&params["capabilities"]);
                Response::new_ok(id.clone(), requests::capabilities(&self.client))
            }
            (Phase::Uninitialized, _) => {
                refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            (Phase::Serving, method)
                if requests::needs_check(method) && !self.checks.is_current() =>
            {
                self.waiting.push(request);
                return Ok(());
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Response::new_ok(id.clone(), ())
            }
            (Phase::Serving, _) => {
                // A grammar that is not open can have come to include a file without a word.
                if method == "textDocument/rename" {
                    self.workspace.survey();
                }
                match requests::answer(&self.client, &self.workspace, &self.checks, method, params)
                {
                    Ok(result) => Response::new_ok(id.clone(), result),
                    Err((code, message)) => refusal(code, &message),
                }
            }
        };
        self.send(response)
    }

    fn notification(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if method == "workspace/didChangeWatchedFiles" {
            self.workspace.survey();
            self.checks.invalidate(&self.workspace, None);
        }
        let Ok(DocumentEvent { text_document, content_changes }) = serde_json::from_value(params)
        else {
            return Ok(());
        };
        let DocumentItem { uri, version, text } = text_document;
        let path = path_of(&uri);
        match (method.as_str(), text) {
            ("textDocument/didOpen", Some(text)) => self.workspace.open(uri, version, &text),
            ("textDocument/didChange", _) => self.workspace.change(&path, version, content_changes),
            ("textDocument/didSave", _) => self.workspace.survey(),
            ("textDocument/didClose", _) => self.workspace.close(&path),
            _ => return Ok(()),
        }
        if method == "textDocument/didChange" {
            // Their places are those of a text that is gone.
            for Request { id, .. } in std::mem::take(&mut self.waiting) {
                self.send(Response::new_err(
                    id,
                    ErrorCode::ContentModified as i32,
                    "the text has changed".into(),
                ))?;
            }
        }
        let touched = self.checks.invalidate(&self.workspace, Some(&path));
        self.publish(touched)
    }

    fn finish(&mut self, finished: Finished) -> io::Result<()> {
        let touched = self.checks.finish(finished);
        self.publish(touched)
    }

    /// Sends the diagnostics of these files, and answers what has waited for them.
    fn publish(&mut self, paths: Vec<std::path::PathBuf>) -> io::Result<()> {
        for path in paths {
            let findings = self.checks.findings(&path);
            let diagnostics = Vec::from_iter(
                findings.iter().map(|one| one.diagnostic(&self.client, &self.workspace)),
            );
            let mut params =
                json!({ "uri": self.workspace.uri(&path), "diagnostics": diagnostics });
            if let Some(version) =
                self.workspace.version(&path).filter(|_| self.client.diagnostic_versions)
            {
                params["version"] = version.into();
            }
            self.send(Notification::new("textDocument/publishDiagnostics".into(), params))?;
        }
        std::mem::take(&mut self.waiting).into_iter().try_for_each(|request| self.request(request))
    }
}

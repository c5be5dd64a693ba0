//! A client of `opgen lsp`, which it runs in this process.

use opgen::__private::{Streams, run};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::thread::JoinHandle;

/// A server that has been initialized, on a folder of its own.
pub struct Client {
    /// The server's workspace.
    pub folder: tempfile::TempDir,
    /// The server's standard input.
    pub input: PipeWriter,
    /// The notifications so far.
    pub notifications: Vec<Value>,
    /// The server's capabilities.
    pub offered: Value,
    output: BufReader<PipeReader>,
    server: JoinHandle<u8>,
}

impl Client {
    /// The folder has these files, by name and text. The client can take all that the server sends.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let kinds = json!({ "valueSet": Vec::from_iter(1..=25) });
        let actions = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
        let features = json!({
            "codeAction": { "codeActionLiteralSupport": actions, "isPreferredSupport": true },
            "completion": { "completionItemKind": kinds },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "publishDiagnostics": { "relatedInformation": true, "versionSupport": true },
            "rename": { "prepareSupport": true },
        });
        Self::with_capabilities(files, &json!({ "textDocument": features }))
    }

    /// The same for a client that declares only `capabilities`.
    pub fn with_capabilities(files: &[(&str, &str)], capabilities: &Value) -> Self {
        let folder = tempfile::Builder::new().prefix("a b").tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let (mut requests, input) = std::io::pipe().unwrap();
        let (output, mut answers) = std::io::pipe().unwrap();
        let server = std::thread::spawn(move || {
            let streams = Streams {
                input: &mut requests,
                out: &mut answers,
                err: &mut Vec::new(),
                colour: false,
            };
            run(["opgen", "lsp"], streams)
        });
        let mut client = Self {
            folder,
            input,
            notifications: Vec::new(),
            offered: Value::Null,
            output: BufReader::new(output),
            server,
        };
        let params = json!({ "rootUri": client.uri(""), "capabilities": capabilities });
        client.offered = client.request("initialize", params)["capabilities"].take();
        client
    }

    /// The URI of a file in the folder.
    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().canonicalize().unwrap();
        format!("file://{}/{name}", folder.display()).replace(' ', "%20")
    }

    /// Sends a body with its header.
    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    /// The next message.
    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        (0..2).for_each(|_| _ = self.output.read_line(&mut header).unwrap());
        let mut body =
            vec![0; header.trim().trim_start_matches("Content-Length: ").parse().unwrap()];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// The result of a request, or else its error.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        loop {
            let message = self.receive();
            if message["id"] == 1 {
                return message.get("error").unwrap_or(&message["result"]).clone();
            }
            self.notifications.push(message);
        }
    }

    /// A request on a place in a document, with `more` parameters.
    pub fn ask(
        &mut self,
        method: &str,
        name: &str,
        [line, character]: [usize; 2],
        mut more: Value,
    ) -> Value {
        let position = json!({ "line": line, "character": character });
        more["textDocument"] = json!({ "uri": self.uri(name) });
        more["range"] = json!({ "start": position, "end": position });
        more["position"] = position;
        self.request(&format!("textDocument/{method}"), more)
    }

    /// Opens a document.
    pub fn open(&mut self, name: &str, text: &str) {
        let document =
            json!({ "uri": self.uri(name), "languageId": "opg", "version": 1, "text": text });
        self.send(
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        );
    }

    /// Replaces a range of a document, or if that is null all of it.
    pub fn change(&mut self, name: &str, range: &Value, text: &str) {
        let params = json!({
            "textDocument": { "uri": self.uri(name), "version": 2 },
            "contentChanges": [{ "range": range, "text": text }],
        });
        self.send(json!({ "method": "textDocument/didChange", "params": params }));
    }

    /// The diagnostics of a file, once its present text is checked.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.ask("hover", name, [0, 0], Value::Null);
        let last = self.notifications.iter().rfind(|one| one["params"]["uri"] == self.uri(name));
        last.unwrap()["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Ends the server in the proper way, and gives its exit status.
    pub fn end(mut self) -> u8 {
        self.request("shutdown", Value::Null);
        self.send(json!({ "method": "exit" }));
        self.server.join().unwrap()
    }
}

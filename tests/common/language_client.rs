//! A client of the Language Server Protocol, for the tests and the benchmarks.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct LanguageClient {
    pub server: Child,
    folder: PathBuf,
    inbox: Receiver<Value>,
    /// The messages that have come and that nothing has waited for yet.
    unread: Vec<Value>,
    /// The last id of a request, or version of a text.
    count: i64,
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    input.read_line(&mut header).ok()?;
    let length: u64 = header.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    serde_json::from_reader(input.take(length + 2)).ok()
}

impl LanguageClient {
    /// Starts a server, and does not initialise it.
    pub fn spawn(mut command: Command, folder: &Path) -> LanguageClient {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::inherit());
        let mut server = command.spawn().unwrap();
        let (mut output, (sender, inbox)) =
            (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        LanguageClient { server, folder: folder.into(), inbox, unread: Vec::new(), count: 0 }
    }

    pub fn initialize(&mut self) -> Value {
        let root = self.uri("");
        let result = self.request("initialize", json!({"rootUri": root, "capabilities": {}}));
        self.notify("initialized", json!({}));
        result
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.join(name).display().to_string().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/').replace(' ', "%20"))
    }

    pub fn send_text(&mut self, text: &str) {
        let framed = format!("Content-Length: {}\r\n\r\n{text}", text.len());
        self.server.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_text(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and returns its id.
    pub fn start(&mut self, method: &str, params: Value) -> i64 {
        self.count += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.count, "method": method, "params": params});
        self.send_text(&request.to_string());
        self.count
    }

    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at);
            }
            let next = self.inbox.recv_timeout(PATIENCE);
            self.unread.push(next.unwrap_or_else(|why| panic!("{why}, after {:#?}", self.unread)));
        }
    }

    /// The result of a request, or its error.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start(method, params);
        let mut response = self.wait(|message| message["id"] == id);
        let key = if response["error"].is_null() { "result" } else { "error" };
        response[key].take()
    }

    /// The parameters of a request about a place in a file.
    pub fn at(&self, name: &str, line: usize, character: usize) -> Value {
        let position = json!({"line": line, "character": character});
        json!({"textDocument": {"uri": self.uri(name)}, "position": position})
    }

    /// Opens a file with a text, and returns its diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Value {
        self.count += 1;
        let document = json!({"uri": self.uri(name), "languageId": "prolog", "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.diagnostics(name, self.count)
    }

    /// Replaces the characters `from..to` of a line, and returns the new version.
    pub fn edit(&mut self, name: &str, line: usize, [from, to]: [usize; 2], text: &str) -> i64 {
        self.count += 1;
        let [start, end] =
            [from, to].map(|character| json!({"line": line, "character": character}));
        let document = json!({"uri": self.uri(name), "version": self.count});
        let change = json!({"range": {"start": start, "end": end}, "text": text});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": [change]}),
        );
        self.count
    }

    pub fn diagnostics(&mut self, name: &str, version: i64) -> Value {
        let uri = self.uri(name);
        let mut found =
            self.wait(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        found["params"]["diagnostics"].take()
    }
}

impl Drop for LanguageClient {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

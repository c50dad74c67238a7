//! A client of `tsld dap`.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::common::Folder;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub folder: Folder,
    pub child: Child,
    messages: Receiver<Value>,
    unread: Vec<Value>,
    sent: u64,
    /// All the text of the `output` events so far.
    pub console: String,
}

impl Client {
    /// An adapter that has been sent nothing, in a folder with the program as `case.pl`.
    pub fn new(program: &str) -> Client {
        let folder = Folder::with(program);
        let mut child = folder.command(&["dap"]).spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize =
                    header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let mut body = vec![0; length + 2];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        Client { folder, child, messages, unread: Vec::new(), sent: 0, console: String::new() }
    }

    /// An adapter that has launched `case.pl`, and waits for `configurationDone`.
    pub fn launch(program: &str, mut arguments: Value) -> Client {
        let mut client = Client::new(program);
        client.ask("initialize", json!({"adapterID": "tsld"}));
        arguments["program"] = "case.pl".into();
        client.ask("launch", arguments);
        client
    }

    pub fn write(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    fn wait(&mut self, is_wanted: &dyn Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(is_wanted) {
                return self.unread.remove(at);
            }
            let message = self.messages.recv_timeout(PATIENCE);
            let message = message.unwrap_or_else(|error| panic!("{error}: {:?}", self.unread));
            self.console += message["body"]["output"].as_str().unwrap_or_default();
            self.unread.push(message);
        }
    }

    pub fn response(&mut self, command: &str, arguments: Value) -> Value {
        self.sent += 1;
        let seq = self.sent;
        let body =
            json!({"seq": seq, "type": "request", "command": command, "arguments": arguments})
                .to_string();
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
        self.wait(&|message| message["request_seq"] == seq)
    }

    /// The body of the response to a request that must succeed.
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.response(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The message of a request that must fail.
    pub fn refusal(&mut self, command: &str, arguments: Value) -> String {
        let response = self.response(command, arguments);
        assert_eq!(response["success"], false, "{response}");
        response["message"].as_str().unwrap().into()
    }

    pub fn event(&mut self, name: &str) -> Value {
        self.wait(&|message| message["event"] == name)["body"].take()
    }

    pub fn break_at(&mut self, breakpoints: Value) -> Value {
        let source = json!({"path": self.folder.0.path().join("case.pl")});
        self.ask("setBreakpoints", json!({"source": source, "breakpoints": breakpoints}))["breakpoints"].take()
    }

    /// Sends a request that moves the run. Returns the reason for the next stop, or `terminated`.
    pub fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({"threadId": 1}));
        let event = self.wait(&|it| it["event"] == "stopped" || it["event"] == "terminated");
        event["body"]["reason"].as_str().unwrap_or("terminated").into()
    }

    pub fn frames(&mut self) -> Value {
        self.ask("stackTrace", json!({"threadId": 1}))["stackFrames"].take()
    }

    pub fn unfold(&mut self, parent: &Value) -> Vec<Value> {
        let body =
            self.ask("variables", json!({"variablesReference": parent["variablesReference"]}));
        body["variables"].as_array().unwrap().clone()
    }

    /// The variables in a scope of the innermost frame.
    pub fn scope(&mut self, name: &str) -> Vec<Value> {
        let frame = self.frames()[0]["id"].take();
        let scopes = self.ask("scopes", json!({"frameId": frame}));
        self.unfold(
            scopes["scopes"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap(),
        )
    }

    pub fn evaluate(&mut self, text: &str) -> String {
        self.ask("evaluate", json!({"expression": text, "context": "repl"}))["result"]
            .as_str()
            .unwrap()
            .into()
    }

    /// Moves the run, and gives the reason, the line and the value of `X` where it stops.
    pub fn stop_after(&mut self, command: &str) -> String {
        let (reason, line) = (self.go(command), self.frames()[0]["line"].take());
        format!("{reason} {line} {}", self.evaluate("X"))
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

//! The main loop: the lifecycle, the requests that are under way, and what is sent to the client.

use std::collections::BTreeMap;
use std::io::{self, Stdout};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::Value;

use super::convert::Client;
use super::protocol::{self, MessageType, Params, json};
use super::requests::{self, Answer, Context};
use super::transport::{self, Rejection, error};
use super::uri;
use super::workers::{Queue, Workers};
use crate::analysis::testing::Progress;
use crate::workspace::{Problem, Project, Snapshot};

/// How long the server waits, before it exits, for an answer that is still being worked on.
const LAST_ANSWERS_WAIT: Duration = Duration::from_secs(1);
const BUG: &str = "tsld has a bug; its log has the details";

pub enum Event {
    Received(Result<Message, Box<Rejection>>),
    InputEnded,
    Answered(RequestId, Answer),
    Checked(Arc<Snapshot>, PathBuf, Vec<Problem>),
    Ran(Arc<Snapshot>, Vec<Problem>),
    Show(MessageType, String),
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    pub phase: Phase,
    pub project: Project,
    pub client: Arc<Client>,
    /// The requests that have no answer yet.
    pub pending: BTreeMap<RequestId, Arc<Progress>>,
    /// What `check` last found in each open file.
    pub checked: BTreeMap<PathBuf, Vec<Problem>>,
    /// What the last run found. It is shown until a text changes.
    run_problems: Arc<[Problem]>,
    workers: Workers,
    events: Sender<Event>,
    out: Stdout,
}

/// Serves on standard input and output. Says whether the client shut the server down before it left.
pub fn serve(project: Project) -> io::Result<bool> {
    let (events, inbox) = channel();
    let reader = events.clone();
    std::thread::Builder::new().spawn(move || {
        while let Some(message) = transport::read(&mut io::stdin().lock()) {
            _ = reader.send(Event::Received(message));
        }
        _ = reader.send(Event::InputEnded);
    })?;
    let (client, pending, checked, run_problems) = Default::default();
    let (phase, workers, out) = (Phase::Starting, Workers::start()?, io::stdout());
    let mut server =
        Server { phase, project, client, pending, checked, run_problems, workers, events, out };
    for event in &inbox {
        match event {
            Event::Received(Ok(Message::Notification(it))) if it.method == "exit" => break,
            Event::InputEnded => break,
            Event::Received(Ok(Message::Notification(it))) => server.notification(it)?,
            Event::Received(Ok(Message::Request(request))) => server.request(request)?,
            Event::Received(Ok(Message::Response(_))) => {}
            Event::Received(Err(rejection)) => rejection.write(&mut server.out)?,
            Event::Answered(id, answer) => server.finish(id, answer)?,
            Event::Checked(snapshot, ..) | Event::Ran(snapshot, _)
                if snapshot.is_outdated() || server.phase != Phase::Serving => {}
            Event::Checked(_, path, problems) => {
                server.checked.insert(path.clone(), problems);
                server.publish(&path)?;
            }
            Event::Ran(_, problems) => server.show_run(problems.into())?,
            Event::Show(kind, message) => server.show(kind, message)?,
        }
    }
    while !server.pending.is_empty()
        && let Ok(event) = inbox.recv_timeout(LAST_ANSWERS_WAIT)
    {
        if let Event::Answered(id, answer) = event {
            server.finish(id, answer)?;
        }
    }
    Ok(server.phase == Phase::ShutDown)
}

pub fn parse(params: Value) -> Result<Params, lsp_server::ResponseError> {
    match params {
        Value::Null => Ok(Params::default()),
        _ => serde_json::from_value(params)
            .map_err(|it| error(ErrorCode::InvalidParams, it.to_string())),
    }
}

impl Server {
    pub fn send(&mut self, message: Message) -> io::Result<()> {
        message.write(&mut self.out)
    }

    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        self.send(Notification { method: method.into(), params }.into())
    }

    pub fn show(&mut self, kind: MessageType, message: String) -> io::Result<()> {
        self.notify(
            "window/showMessage",
            json(protocol::ShowMessage { r#type: kind as u8, message }),
        )
    }

    /// Answers a request, unless it has had its answer already.
    pub fn finish(&mut self, id: RequestId, answer: Answer) -> io::Result<()> {
        let Some(progress) = self.pending.remove(&id) else { return Ok(()) };
        progress.cancel();
        self.send(Response { id, response_result: answer }.into())
    }

    fn request(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let progress = Arc::new(Progress::default());
        self.pending.insert(id.clone(), progress.clone());
        let answer = match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => parse(params).map(|params| self.initialize(params)),
            (Phase::Starting, _) => {
                Err(error(ErrorCode::ServerNotInitialized, "send `initialize` first"))
            }
            (Phase::ShutDown, _) => {
                Err(error(ErrorCode::InvalidRequest, "the server is shut down"))
            }
            (_, "initialize") => {
                Err(error(ErrorCode::InvalidRequest, "`initialize` was sent before"))
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => match self.start(id.clone(), &method, params, progress) {
                Ok(()) => return Ok(()),
                Err(error) => Err(error),
            },
        };
        self.finish(id, answer)
    }

    fn initialize(&mut self, params: Params) -> Value {
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let folders: Vec<_> = folders.chain(params.root_uri).map(|it| uri::to_path(&it)).collect();
        self.project.change_folders(&folders, &[]);
        self.client =
            Arc::new(Client { capabilities: params.capabilities.into(), ..Client::default() });
        self.phase = Phase::Serving;
        let mut result: Value =
            serde_json::from_str(protocol::INITIALIZE_RESULT).unwrap_or_default();
        if self.client.supports("/textDocument/rename/prepareSupport") {
            result["capabilities"]["renameProvider"] =
                Value::from_iter([("prepareProvider", true)]);
        }
        result
    }

    fn start(
        &mut self,
        id: RequestId,
        method: &str,
        params: Value,
        progress: Arc<Progress>,
    ) -> Result<(), lsp_server::ResponseError> {
        let unknown = || error(ErrorCode::MethodNotFound, format!("there is no method `{method}`"));
        let (handler, queue) = requests::handler(method).ok_or_else(unknown)?;
        let mut snapshot = self.project.snapshot().clone();
        // A rename edits closed files too, which may have changed without the client saying so.
        if method == "textDocument/rename" {
            snapshot = snapshot.reloaded();
        }
        let cx = Context {
            params: parse(params)?,
            snapshot,
            client: self.client.clone(),
            run_problems: self.run_problems.clone(),
            progress,
            events: self.events.clone(),
        };
        let task = move || {
            if !cx.progress.is_cancelled() {
                let answer = catch_unwind(AssertUnwindSafe(|| handler(&cx)));
                let answer = answer.unwrap_or_else(|_| Err(error(ErrorCode::InternalError, BUG)));
                _ = cx.events.send(Event::Answered(id, answer));
            }
        };
        self.workers.submit(queue, Box::new(task));
        Ok(())
    }

    /// Checks every open file again, starting with one. A later change stops that.
    pub fn check_again(&self, first: Option<&Path>) {
        let mut paths: Vec<_> = self.client.open.keys().cloned().collect();
        paths.sort_by_key(|path| Some(&**path) != first);
        let (snapshot, events) = (self.project.snapshot().clone(), self.events.clone());
        let task = move || {
            for path in paths.iter().take_while(|_| !snapshot.is_outdated()) {
                let check = || {
                    let problems = snapshot.problems(path);
                    _ = events.send(Event::Checked(snapshot.clone(), path.clone(), problems));
                    snapshot.prepare(path);
                };
                if catch_unwind(AssertUnwindSafe(check)).is_err() {
                    let message = format!("{} was not checked: {BUG}", path.display());
                    _ = events.send(Event::Show(MessageType::Error, message));
                }
            }
        };
        self.workers.submit(Queue::Diagnostics, Box::new(task));
    }

    /// Forgets the last run, whose places no longer hold. The next check updates the open files.
    pub fn forget_run(&mut self) -> io::Result<()> {
        let mut paths = files_of(&std::mem::take(&mut self.run_problems));
        paths.retain(|path| !self.client.open.contains_key(path));
        paths.iter().try_for_each(|path| self.publish(path))
    }

    fn show_run(&mut self, problems: Arc<[Problem]>) -> io::Result<()> {
        let earlier = std::mem::replace(&mut self.run_problems, problems);
        let paths = files_of(&[&*earlier, &*self.run_problems].concat());
        paths.iter().try_for_each(|path| self.publish(path))
    }

    pub fn publish(&mut self, path: &Path) -> io::Result<()> {
        let checked = self.checked.get(path).map_or(&[][..], Vec::as_slice);
        let is_new = |problem: &&Problem| {
            let is_same = |it: &Problem| {
                (it.kind, &it.location.range) == (problem.kind, &problem.location.range)
            };
            problem.location.path == path && !checked.iter().any(is_same)
        };
        let all = checked.iter().chain(self.run_problems.iter().filter(is_new));
        let params = protocol::PublishDiagnostics {
            uri: self.client.uri(path),
            version: self.client.open.get(path).and_then(|file| file.version),
            diagnostics: all.map(|problem| self.client.diagnostic(problem)).collect(),
        };
        self.notify("textDocument/publishDiagnostics", json(params))
    }
}

fn files_of(problems: &[Problem]) -> Vec<PathBuf> {
    let mut paths: Vec<_> = problems.iter().map(|it| it.location.path.clone()).collect();
    paths.sort();
    paths.dedup();
    paths
}

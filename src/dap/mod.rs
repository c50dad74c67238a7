//! The debug adapter: the Debug Adapter Protocol on standard input and output, over a `Stepper`.
//!
//! One thread reads requests. The other answers them, and runs the query in slices between them.

mod breakpoints;
mod console;
mod inspection;
mod launch;
mod locations;
mod protocol;
mod session;
mod wire;

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Sender, TryRecvError};

use serde::de::DeserializeOwned;
use serde_json::Value;

use self::breakpoints::{FILTERS, Requested, Set};
use self::locations::Locations;
use self::protocol::{Arguments, Body, ExceptionFilter, Request, THREAD, Thread};
use self::session::{Session, State};
use self::wire::Client;
use crate::analysis::Verdict;
use crate::analysis::run::Budget;
use crate::debugger::Move;
use crate::load::Options;
use crate::types::Mode;

/// The protocol gives this message a meaning: the client may try again at the next stop.
const NOT_STOPPED: &str = "notStopped";
const INTERNAL_ERROR: &str = "tsld met an internal error";

/// The body of a response, or the message of a failure.
type Reply = Result<Option<Body>, String>;

/// What the command line says, for whatever `launch` leaves out.
pub struct Defaults {
    pub options: Options,
    pub mode: Option<Mode>,
    pub exit_code: fn(Verdict) -> i64,
}

struct Adapter {
    client: Client,
    defaults: Defaults,
    /// Cancelled when the client ends the session, which stops slow analyses.
    budget: Budget,
    locations: Locations,
    breakpoints: Vec<Requested>,
    last_breakpoint: u32,
    is_configured: bool,
    stops_on_entry: bool,
    session: Option<Session>,
}

/// Serves one client until it disconnects or closes the input.
pub fn serve(defaults: Defaults) -> io::Result<()> {
    let ((sender, requests), budget) = (mpsc::channel(), Budget::unlimited());
    let cancelled = budget.clone();
    std::thread::Builder::new().spawn(move || read_requests(&sender, &cancelled))?;
    let mut adapter = Adapter {
        client: Client::new(Box::new(io::stdout())),
        defaults,
        budget,
        locations: Locations::default(),
        breakpoints: Vec::new(),
        last_breakpoint: 0,
        is_configured: false,
        stops_on_entry: false,
        session: None,
    };
    while adapter.client.failure.is_none() {
        let next = match adapter.session.as_ref().is_some_and(|it| it.state == State::Running) {
            true => requests.try_recv(),
            false => requests.recv().map_err(TryRecvError::from),
        };
        match next {
            Ok(Ok(request)) if request.kind == "response" || request.kind == "event" => {}
            Ok(Ok(request)) => {
                let reply = catch_unwind(AssertUnwindSafe(|| adapter.handle(&request)));
                adapter.client.respond(&request, reply.unwrap_or(Err(INTERNAL_ERROR.into())));
                if request.command == "disconnect" {
                    adapter.client.send_queued();
                    break;
                }
            }
            Ok(Err(error)) => {
                adapter.client.print("console", format!("A message was not understood: {error}\n"))
            }
            Err(TryRecvError::Empty) => adapter.work(),
            Err(TryRecvError::Disconnected) => break,
        }
        adapter.client.send_queued();
    }
    adapter.client.failure.map_or(Ok(()), Err)
}

fn read_requests(sender: &Sender<Result<Request, String>>, budget: &Budget) {
    while let Some(request) = wire::read(&mut io::stdin().lock()) {
        if request.as_ref().is_ok_and(|it| it.command == "disconnect" || it.command == "terminate")
        {
            budget.cancel();
        }
        _ = sender.send(request);
    }
    budget.cancel();
}

fn arguments<T: DeserializeOwned + Default>(value: &Value) -> Result<T, String> {
    match value {
        Value::Null => Ok(T::default()),
        _ => {
            serde_json::from_value(value.clone()).map_err(|error| format!("bad arguments: {error}"))
        }
    }
}

fn required<T>(argument: Option<T>, name: &str) -> Result<T, String> {
    argument.ok_or_else(|| format!("the argument `{name}` is missing"))
}

fn launched(session: &mut Option<Session>) -> Result<&mut Session, String> {
    session.as_mut().ok_or_else(|| "no program has been launched".into())
}

impl Adapter {
    fn handle(&mut self, request: &Request) -> Reply {
        let given = || arguments::<Arguments>(&request.arguments);
        match request.command.as_str().unwrap_or_default() {
            "initialize" => self.initialize(&given()?),
            "launch" => self.launch(arguments(&request.arguments)?),
            "setBreakpoints" => self.set_line_breakpoints(given()?),
            "setFunctionBreakpoints" => self.replace_breakpoints(
                Set::Predicates,
                required(given()?.breakpoints, "breakpoints")?,
            ),
            "setExceptionBreakpoints" => self.set_filters(required(given()?.filters, "filters")?),
            "configurationDone" => {
                self.is_configured = true;
                self.start_if_ready();
                Ok(None)
            }
            "threads" => {
                Ok(Some(Body::Threads { threads: [Thread { id: THREAD, name: "query" }] }))
            }
            "continue" => self.start(Move::Continue),
            "next" => self.start(Move::Over),
            "stepIn" => self.start(Move::In),
            "stepOut" => self.start(Move::Out),
            "stepBack" => self.start(Move::Back),
            "reverseContinue" => self.start(Move::Reverse),
            "pause" => {
                launched(&mut self.session)?.pause(&mut self.client);
                Ok(None)
            }
            "stackTrace" => self.stack_trace(given()?),
            "scopes" => self.scopes(given()?),
            "variables" => self.variables(given()?),
            "source" => self.source(given()?),
            "evaluate" => self.evaluate(given()?),
            "exceptionInfo" => self.exception_info(),
            "terminate" | "disconnect" => {
                match &mut self.session {
                    Some(session) => session.terminate(&mut self.client),
                    None => self.client.queue("terminated", None),
                }
                Ok(None)
            }
            other => Err(format!("tsld does not support the request `{other}`")),
        }
    }

    fn initialize(&mut self, arguments: &Arguments) -> Reply {
        if arguments.path_format.as_deref().is_some_and(|format| format != "path") {
            return Err("tsld supports only the path format `path`".into());
        }
        self.locations.first_line = usize::from(arguments.lines_start_at1 != Some(false));
        self.locations.first_column = usize::from(arguments.columns_start_at1 != Some(false));
        self.client.queue("initialized", None);
        Ok(Some(Body::Capabilities {
            supports_configuration_done_request: true,
            supports_function_breakpoints: true,
            supports_conditional_breakpoints: true,
            supports_hit_conditional_breakpoints: true,
            supports_evaluate_for_hovers: true,
            supports_step_back: true,
            supports_exception_info_request: true,
            supports_delayed_stack_trace_loading: true,
            supports_terminate_request: true,
            exception_breakpoint_filters: FILTERS
                .map(|(filter, label, _)| ExceptionFilter { filter, label })
                .into(),
        }))
    }

    /// The query starts after both `launch` and `configurationDone`, which may come in either order.
    fn start_if_ready(&mut self) {
        match self
            .session
            .as_mut()
            .filter(|it| self.is_configured && it.state == State::Configuring)
        {
            Some(session) if self.stops_on_entry => session.stop_at_entry(&mut self.client),
            Some(session) => session.start(Move::Continue, &mut self.client, &self.budget),
            None => {}
        }
    }

    fn start(&mut self, motion: Move) -> Reply {
        let session = launched(&mut self.session)?;
        if !session.is_stopped() {
            return Err(NOT_STOPPED.into());
        }
        session.start(motion, &mut self.client, &self.budget);
        let body = Body::Continued { thread_id: THREAD, all_threads_continued: true };
        Ok((motion == Move::Continue).then_some(body))
    }

    fn work(&mut self) {
        let Adapter { session: Some(session), client, budget, .. } = self else { return };
        if catch_unwind(AssertUnwindSafe(|| session.work(client, budget))).is_err() {
            client.print("stderr", format!("{INTERNAL_ERROR}, and cannot go on with this run.\n"));
            session.terminate(client);
        }
    }
}

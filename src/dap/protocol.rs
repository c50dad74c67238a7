//! The parts of the Debug Adapter Protocol's messages that the adapter uses.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A run is the only thread.
pub const THREAD: u32 = 1;

/// Only `seq` is needed to respond, so the rest is checked later.
#[derive(Deserialize)]
pub struct Request {
    pub seq: i64,
    #[serde(default, rename = "type")]
    pub kind: Value,
    #[serde(default)]
    pub command: Value,
    #[serde(default)]
    pub arguments: Value,
}

/// The arguments of every request but `launch`.
#[derive(Deserialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Arguments {
    pub lines_start_at1: Option<bool>,
    pub columns_start_at1: Option<bool>,
    pub path_format: Option<String>,
    pub source: Option<Source>,
    pub source_reference: Option<u32>,
    pub breakpoints: Option<Vec<WantedBreakpoint>>,
    pub filters: Option<Vec<String>>,
    pub start_frame: Option<usize>,
    pub levels: Option<usize>,
    pub frame_id: Option<usize>,
    pub variables_reference: Option<usize>,
    pub filter: Option<String>,
    pub start: Option<usize>,
    pub count: Option<usize>,
    pub expression: Option<String>,
    pub context: Option<String>,
}

#[derive(Deserialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct LaunchArguments {
    /// A path, or a list of paths.
    #[serde(default)]
    pub program: Value,
    pub query: Option<String>,
    pub types: Option<String>,
    pub cwd: Option<PathBuf>,
    pub max_steps: Option<u64>,
    pub stop_on_entry: Option<bool>,
    pub stop_on_answer: Option<bool>,
    pub no_debug: Option<bool>,
}

/// A `SourceBreakpoint` or a `FunctionBreakpoint`.
#[derive(Deserialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct WantedBreakpoint {
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub name: Option<String>,
    pub condition: Option<String>,
    pub hit_condition: Option<String>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source_reference: Option<u32>,
}

/// A response or an event.
#[derive(Serialize, Default)]
pub struct Message<'a> {
    pub seq: u64,
    #[serde(rename = "type")]
    pub kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub request_seq: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub success: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<Body>,
}

#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub enum Body {
    Empty {},
    Capabilities {
        supports_configuration_done_request: bool,
        supports_function_breakpoints: bool,
        supports_conditional_breakpoints: bool,
        supports_hit_conditional_breakpoints: bool,
        supports_evaluate_for_hovers: bool,
        supports_step_back: bool,
        supports_exception_info_request: bool,
        supports_delayed_stack_trace_loading: bool,
        supports_terminate_request: bool,
        exception_breakpoint_filters: Vec<ExceptionFilter>,
    },
    Breakpoints {
        breakpoints: Vec<BreakpointStatus>,
    },
    BreakpointChanged {
        reason: &'static str,
        breakpoint: BreakpointStatus,
    },
    Threads {
        threads: [Thread; 1],
    },
    Continued {
        thread_id: u32,
        all_threads_continued: bool,
    },
    Stopped {
        reason: &'static str,
        description: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        thread_id: u32,
        all_threads_stopped: bool,
        hit_breakpoint_ids: Vec<u32>,
    },
    StackTrace {
        stack_frames: Vec<StackFrame>,
        total_frames: usize,
    },
    Scopes {
        scopes: Vec<Scope>,
    },
    Variables {
        variables: Vec<Variable>,
    },
    Evaluated {
        result: String,
        #[serde(flatten)]
        details: ValueDetails,
    },
    ExceptionInfo {
        exception_id: &'static str,
        description: String,
        break_mode: &'static str,
    },
    SourceText {
        content: String,
    },
    Output {
        category: &'static str,
        output: String,
    },
    Exited {
        exit_code: i64,
    },
}

#[derive(Serialize)]
pub struct ExceptionFilter {
    pub filter: &'static str,
    pub label: &'static str,
}

#[derive(Serialize)]
pub struct Thread {
    pub id: u32,
    pub name: &'static str,
}

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct Location {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Source>,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
}

#[derive(Serialize)]
pub struct BreakpointStatus {
    pub id: u32,
    pub verified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(flatten)]
    pub location: Option<Location>,
}

#[derive(Serialize)]
pub struct StackFrame {
    pub id: usize,
    pub name: String,
    #[serde(flatten)]
    pub location: Location,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Scope {
    pub name: &'static str,
    pub variables_reference: usize,
    pub expensive: bool,
}

#[derive(Serialize)]
pub struct Variable {
    pub name: String,
    pub value: String,
    #[serde(flatten)]
    pub details: ValueDetails,
}

#[derive(Serialize, Default)]
#[serde(rename_all = "camelCase")]
pub struct ValueDetails {
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub type_name: Option<String>,
    pub variables_reference: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub indexed_variables: Option<usize>,
}

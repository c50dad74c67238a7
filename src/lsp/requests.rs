//! The answer to each request. A handler runs on a worker, and sees one snapshot of the project.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, ResponseError};
use serde_json::Value;

use super::convert::{self, Client, utf16_length};
use super::protocol::{self, MessageType, Params, RUN_COMMAND, json};
use super::server::Event;
use super::transport::error;
use super::uri;
use super::workers::Queue;
use crate::analysis::testing::Progress;
use crate::report::Confidence;
use crate::workspace::{
    Completion, CompletionKind, Description, Document, Problem, RunReport, RunTarget, Snapshot,
};

pub type Answer = Result<Value, ResponseError>;
pub type Handler = fn(&Context) -> Answer;

pub struct Context {
    pub params: Params,
    pub snapshot: Arc<Snapshot>,
    pub client: Arc<Client>,
    pub run_problems: Arc<[Problem]>,
    pub progress: Arc<Progress>,
    pub events: Sender<Event>,
}

pub fn handler(method: &str) -> Option<(Handler, Queue)> {
    Some(match method {
        "textDocument/completion" => (completion, Queue::Typing),
        "textDocument/signatureHelp" => (signature_help, Queue::Typing),
        "textDocument/hover" => (hover, Queue::Navigation),
        "textDocument/definition" => (definition, Queue::Navigation),
        "textDocument/references" => (references, Queue::Navigation),
        "textDocument/prepareRename" => (prepare_rename, Queue::Navigation),
        "textDocument/rename" => (rename, Queue::Navigation),
        "textDocument/documentSymbol" => (document_symbols, Queue::Navigation),
        "textDocument/codeLens" => (code_lenses, Queue::Navigation),
        "workspace/symbol" => (workspace_symbols, Queue::Navigation),
        "textDocument/codeAction" => (code_actions, Queue::Fixes),
        "workspace/executeCommand" => (execute_command, Queue::Runs),
        _ => return None,
    })
}

fn missing(name: &str) -> ResponseError {
    error(ErrorCode::InvalidParams, format!("the parameter `{name}` is missing"))
}

fn failed(why: String) -> ResponseError {
    error(ErrorCode::RequestFailed, why)
}

impl Context {
    fn document(&self) -> Result<Arc<Document>, ResponseError> {
        let named = self.params.text_document.as_ref().ok_or_else(|| missing("textDocument"))?;
        self.document_at(&named.uri)
    }

    fn document_at(&self, uri: &str) -> Result<Arc<Document>, ResponseError> {
        let path = uri::to_path(uri);
        let unreadable = || failed(format!("{} is not open, and cannot be read", path.display()));
        self.snapshot.document(&path).ok_or_else(unreadable)
    }

    fn cursor(&self) -> Result<(Arc<Document>, usize), ResponseError> {
        let position = self.params.position.ok_or_else(|| missing("position"))?;
        let document = self.document()?;
        let offset = convert::offset(&document.source, position);
        Ok((document, offset))
    }

    fn show(&self, kind: MessageType, message: String) {
        _ = self.events.send(Event::Show(kind, message));
    }
}

fn hover(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    Ok(json(cx.snapshot.describe(&document.path, offset).map(|(location, description)| {
        protocol::Hover {
            contents: cx.client.hover_text(&description),
            range: convert::range(&location),
        }
    })))
}

fn definition(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    let found = cx.snapshot.definition(&document.path, offset);
    Ok(json(found.iter().map(|it| cx.client.location(it)).collect::<Vec<_>>()))
}

fn references(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    let with_heads = cx.params.context["includeDeclaration"] == true;
    let found = cx.snapshot.references(&document.path, offset, with_heads);
    Ok(json(found.iter().map(|it| cx.client.location(it)).collect::<Vec<_>>()))
}

fn prepare_rename(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    let name = cx.snapshot.rename_range(&document.path, offset).map_err(failed)?;
    Ok(json(name.as_ref().map(convert::range)))
}

fn rename(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    let name = cx.params.new_name.as_ref().ok_or_else(|| missing("newName"))?;
    let renaming = cx.snapshot.rename(&document.path, offset, name).map_err(failed)?;
    if let Some(first) = renaming.left.first() {
        let (file, line, count) = (first.path.display(), first.line(), renaming.left.len());
        let others = if count > 1 { format!(" and in {} more", count - 1) } else { String::new() };
        let message = format!(
            "the old name was left at {file}:{line}{others}, where it is not known to be called"
        );
        cx.show(MessageType::Warning, message);
    }
    Ok(json(cx.client.edit(&renaming.replacements)))
}

fn document_symbols(cx: &Context) -> Answer {
    Ok(cx.client.symbols(cx.snapshot.symbols(&cx.document()?.path)))
}

fn workspace_symbols(cx: &Context) -> Answer {
    Ok(cx.client.symbols(cx.snapshot.find_symbols(&cx.params.query)))
}

fn completion(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    let (found, is_incomplete) = cx.snapshot.completions(&document, offset);
    let item = |(rank, completion): (usize, Completion)| {
        let described = completion.description.map(|it| (it.signature, it.documentation));
        let (detail, documentation) = described.unwrap_or_default();
        protocol::CompletionItem {
            label: completion.label,
            kind: match completion.kind {
                CompletionKind::Predicate => 3,
                CompletionKind::Variable => 6,
            },
            insert_text: completion.text,
            sort_text: format!("{rank:04}"),
            detail,
            documentation,
        }
    };
    let items = found.into_iter().enumerate().map(item).collect();
    Ok(json(protocol::CompletionList { is_incomplete, items }))
}

fn signature_help(cx: &Context) -> Answer {
    let (document, offset) = cx.cursor()?;
    let Some(call) = cx.snapshot.open_call(&document, offset) else { return Ok(Value::Null) };
    let takes_offsets = cx.client.supports(
        "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
    );
    let signature = |description: Description| {
        let text = &description.signature;
        let parameter = |range: std::ops::Range<usize>| protocol::ParameterInformation {
            label: match takes_offsets {
                true => vec![utf16_length(&text[..range.start]), utf16_length(&text[..range.end])]
                    .into(),
                false => text[range].into(),
            },
        };
        let parameters = description.parameters().into_iter().map(parameter).collect();
        let Description { signature: label, documentation } = description;
        protocol::SignatureInformation { label, documentation, parameters }
    };
    let signatures: Vec<_> = call.signatures.into_iter().map(signature).collect();
    let fitting = signatures.iter().position(|it| it.parameters.len() > call.argument);
    let active_signature = fitting.unwrap_or(signatures.len() - 1);
    Ok(json(protocol::SignatureHelp {
        signatures,
        active_signature,
        active_parameter: call.argument,
    }))
}

fn code_actions(cx: &Context) -> Answer {
    const KIND: &str = "quickfix";
    let document = cx.document()?;
    let range = convert::bytes(&document.source, cx.params.range.ok_or_else(|| missing("range"))?);
    let mut actions = Vec::new();
    let only = cx.params.context["only"].as_array();
    if only.is_none_or(|kinds| kinds.iter().any(|kind| kind == KIND || kind == "")) {
        let checked = cx.snapshot.fixable_problems(&document.path, &range);
        let of_run = cx.run_problems.iter().filter(|it| it.is_near(&document.path, &range));
        for problem in checked.iter().chain(of_run) {
            actions.extend(problem.fixes.iter().map(|fix| protocol::CodeAction {
                title: match fix.confidence {
                    Confidence::High => fix.message.clone(),
                    Confidence::Low => format!("possible fix: {}", fix.message),
                },
                kind: KIND,
                diagnostics: [cx.client.diagnostic(problem)],
                is_preferred: problem.fixes.len() == 1 && fix.confidence == Confidence::High,
                edit: cx.client.edit(&fix.replacements),
            }));
        }
    }
    if cx.snapshot.is_outdated() {
        return Err(error(ErrorCode::ContentModified, "the text has changed"));
    }
    Ok(json(actions))
}

fn code_lenses(cx: &Context) -> Answer {
    let path = cx.document()?.path.clone();
    let lens = |(location, target)| {
        let title = match target {
            RunTarget::Query(_) => "Run query",
            RunTarget::Test(_) => "Run test",
            RunTarget::Unit(_) => "Run tests",
        };
        let arguments = (cx.client.uri(&path), target);
        let command = protocol::Command { title, command: RUN_COMMAND, arguments };
        protocol::CodeLens { range: convert::range(&location), command }
    };
    Ok(json(cx.snapshot.run_targets(&path).into_iter().map(lens).collect::<Vec<_>>()))
}

fn execute_command(cx: &Context) -> Answer {
    let invalid = |why: String| error(ErrorCode::InvalidParams, why);
    if cx.params.command != RUN_COMMAND {
        return Err(invalid(format!("there is no command `{}`", cx.params.command)));
    }
    let (file, target): (String, RunTarget) = serde_json::from_value(cx.params.arguments.clone())
        .map_err(|it| invalid(it.to_string()))?;
    let ran = cx.snapshot.run(&cx.document_at(&file)?.path, &target, &cx.progress);
    let RunReport { succeeded, summary, problems } = ran.map_err(failed)?;
    if !cx.progress.is_cancelled() {
        _ = cx.events.send(Event::Ran(cx.snapshot.clone(), problems));
        cx.show(if succeeded { MessageType::Info } else { MessageType::Warning }, summary.clone());
    }
    Ok(summary.into())
}

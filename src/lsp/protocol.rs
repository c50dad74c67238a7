//! The part of the protocol's JSON that the server uses, under the specification's names.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::workspace::RunTarget;

pub const RUN_COMMAND: &str = "tsld.run";

/// UTF-16 is the one position encoding that every client must accept.
pub const INITIALIZE_RESULT: &str = concat!(
    r#"{"capabilities": {
        "positionEncoding": "utf-16",
        "textDocumentSync": {"openClose": true, "change": 2, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": true,
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "completionProvider": {},
        "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "codeActionProvider": true,
        "codeLensProvider": {},
        "executeCommandProvider": {"commands": ["tsld.run"]},
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}}
    }, "serverInfo": {"name": "tsld", "version": ""#,
    env!("CARGO_PKG_VERSION"),
    r#""}}"#
);

pub const WATCH_FILES: &str = r#"{"registrations": [{
    "id": "prolog-files",
    "method": "workspace/didChangeWatchedFiles",
    "registerOptions": {"watchers": [{"globPattern": "**/*.{pl,plt,pro,prolog}"}]}
}]}"#;

/// The parameters of every method. One type for all keeps the generated code small.
#[derive(Deserialize, Default)]
#[serde(rename_all = "camelCase", default)]
pub struct Params {
    pub capabilities: Value,
    pub root_uri: Option<String>,
    pub workspace_folders: Option<Vec<Item>>,
    pub event: Option<FolderChange>,
    pub text_document: Option<Item>,
    pub content_changes: Vec<ContentChange>,
    pub position: Option<Position>,
    pub range: Option<Range>,
    pub context: Value,
    pub new_name: Option<String>,
    pub query: String,
    pub command: String,
    pub arguments: Value,
    pub id: Option<lsp_server::RequestId>,
}

/// A text document or a workspace folder.
#[derive(Deserialize)]
pub struct Item {
    pub uri: String,
    pub version: Option<i64>,
    pub text: Option<String>,
}

#[derive(Deserialize)]
pub struct FolderChange {
    pub added: Vec<Item>,
    pub removed: Vec<Item>,
}

#[derive(Deserialize)]
pub struct ContentChange {
    pub range: Option<Range>,
    pub text: String,
}

#[derive(Copy, Clone, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Copy, Clone, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Serialize)]
pub struct Location {
    pub uri: String,
    pub range: Range,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Diagnostic {
    pub range: Range,
    pub severity: u8,
    pub code: &'static str,
    pub source: &'static str,
    pub message: String,
    pub related_information: Vec<RelatedInformation>,
}

#[derive(Serialize)]
pub struct RelatedInformation {
    pub location: Location,
    pub message: String,
}

#[derive(Serialize)]
pub struct PublishDiagnostics {
    pub uri: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i64>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TextEdit {
    pub range: Range,
    pub new_text: String,
}

#[derive(Serialize)]
pub struct WorkspaceEdit {
    pub changes: BTreeMap<String, Vec<TextEdit>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeAction {
    pub title: String,
    pub kind: &'static str,
    pub diagnostics: [Diagnostic; 1],
    pub is_preferred: bool,
    pub edit: WorkspaceEdit,
}

#[derive(Serialize)]
pub struct MarkupContent {
    pub kind: &'static str,
    pub value: String,
}

#[derive(Serialize)]
pub struct Hover {
    pub contents: MarkupContent,
    pub range: Range,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SymbolInformation {
    pub name: String,
    pub kind: u8,
    pub location: Location,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub container_name: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CompletionList {
    pub is_incomplete: bool,
    pub items: Vec<CompletionItem>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CompletionItem {
    pub label: String,
    pub kind: u8,
    pub insert_text: String,
    pub sort_text: String,
    pub detail: String,
    pub documentation: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SignatureHelp {
    pub signatures: Vec<SignatureInformation>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

#[derive(Serialize)]
pub struct SignatureInformation {
    pub label: String,
    pub documentation: String,
    pub parameters: Vec<ParameterInformation>,
}

#[derive(Serialize)]
pub struct ParameterInformation {
    /// Its text, or its offsets in the signature.
    pub label: Value,
}

#[derive(Serialize)]
pub struct CodeLens {
    pub range: Range,
    pub command: Command,
}

#[derive(Serialize)]
pub struct Command {
    pub title: &'static str,
    pub command: &'static str,
    pub arguments: (String, RunTarget),
}

#[derive(Copy, Clone)]
pub enum MessageType {
    Error = 1,
    Warning = 2,
    Info = 3,
}

#[derive(Serialize)]
pub struct ShowMessage {
    pub r#type: u8,
    pub message: String,
}

/// None of these types can fail to serialise.
pub fn json(value: impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

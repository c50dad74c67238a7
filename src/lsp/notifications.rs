//! What the client reports: edits, saves, changed files and folders, and cancellations.

use std::io;
use std::sync::Arc;

use lsp_server::{ErrorCode, Notification, Request};

use super::convert::{self, OpenFile};
use super::protocol::{ContentChange, Item, MessageType, Params, WATCH_FILES};
use super::server::{Phase, Server, parse};
use super::transport::error;
use super::uri;
use crate::syntax::with_line_feeds;
use crate::workspace::Document;

/// A text as the workspace holds it. Each line and each position in it stays where it was.
fn normalised(text: &str) -> String {
    match text.strip_prefix('\u{feff}') {
        Some(rest) => format!(" {}", with_line_feeds(rest)),
        None => with_line_feeds(text),
    }
}

impl Server {
    pub fn notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> io::Result<()> {
        let handle: fn(&mut Server, Params) -> io::Result<()> = match method.as_str() {
            "$/cancelRequest" => Server::cancel,
            _ if self.phase != Phase::Serving => return Ok(()),
            "initialized" => Server::watch_files,
            "textDocument/didOpen" => Server::open,
            "textDocument/didChange" => Server::change,
            "textDocument/didClose" => Server::close,
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => Server::reload,
            "workspace/didChangeWorkspaceFolders" => Server::change_folders,
            _ => return Ok(()),
        };
        match parse(params) {
            Ok(params) => handle(self, params),
            Err(why) => {
                self.show(MessageType::Error, format!("ignored `{method}`: {}", why.message))
            }
        }
    }

    fn cancel(&mut self, params: Params) -> io::Result<()> {
        let cancelled = Err(error(ErrorCode::RequestCanceled, "the request was cancelled"));
        params.id.map_or(Ok(()), |id| self.finish(id, cancelled))
    }

    fn watch_files(&mut self, _: Params) -> io::Result<()> {
        if !self.client.supports("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            return Ok(());
        }
        let (method, params) =
            ("client/registerCapability".into(), serde_json::from_str(WATCH_FILES)?);
        self.send(Request { id: 1.into(), method, params }.into())
    }

    fn open(&mut self, params: Params) -> io::Result<()> {
        let Some(Item { uri, version, text: Some(text) }) = params.text_document else {
            return Ok(());
        };
        let path = uri::to_path(&uri);
        let file = OpenFile { uri, version, has_crlf: text.contains("\r\n") };
        Arc::make_mut(&mut self.client).open.insert(path.clone(), file);
        self.project.set_buffer(Document::new(path.clone(), normalised(&text)));
        self.check_again(Some(&path));
        Ok(())
    }

    fn change(&mut self, params: Params) -> io::Result<()> {
        let Some(Item { uri, version, .. }) = params.text_document else { return Ok(()) };
        let path = uri::to_path(&uri);
        let Some(old) = self.project.snapshot().buffer(&path) else { return Ok(()) };
        let mut document = Document::new(path.clone(), old.text().into());
        for ContentChange { range, text } in params.content_changes {
            let new = match range.map(|range| convert::bytes(&document.source, range)) {
                Some(range) => {
                    let old = document.text();
                    [&old[..range.start], &with_line_feeds(&text), &old[range.end..]].concat()
                }
                None => normalised(&text),
            };
            document = Document::new(path.clone(), new);
        }
        if let Some(file) = Arc::make_mut(&mut self.client).open.get_mut(&path) {
            file.version = version;
        }
        self.project.set_buffer(document);
        self.check_again(Some(&path));
        self.forget_run()
    }

    fn close(&mut self, params: Params) -> io::Result<()> {
        let Some(Item { uri, .. }) = params.text_document else { return Ok(()) };
        let path = uri::to_path(&uri);
        self.forget_run()?;
        self.checked.remove(&path);
        self.publish(&path)?;
        Arc::make_mut(&mut self.client).open.remove(&path);
        self.project.close_buffer(&path);
        self.check_again(None);
        Ok(())
    }

    fn reload(&mut self, _: Params) -> io::Result<()> {
        self.project.reload();
        self.check_again(None);
        self.forget_run()
    }

    fn change_folders(&mut self, params: Params) -> io::Result<()> {
        let Some(change) = params.event else { return Ok(()) };
        let [added, removed]: [Vec<_>; 2] = [change.added, change.removed]
            .map(|folders| folders.iter().map(|folder| uri::to_path(&folder.uri)).collect());
        self.project.change_folders(&added, &removed);
        self.check_again(None);
        Ok(())
    }
}

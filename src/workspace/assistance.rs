//! Completion and signature help. They read the current text by its tokens and take the predicates
//! from a recent analysis, so they do not wait for the program to load after each key.

use std::collections::BTreeSet;

use super::tokens::{Token, tokens};
use super::{Analysis, Description, Document, Snapshot};
use crate::program::{ModuleId, PredId, Program, Space};
use crate::syntax::{Highlight, highlight_lazily};
use crate::term::chars::{is_word, starts_variable};
use crate::term::{Functor, Span, quote_atom};

const MAX_COMPLETIONS: usize = 100;

#[derive(Copy, Clone)]
pub enum CompletionKind {
    Variable,
    Predicate,
}

pub struct Completion {
    pub kind: CompletionKind,
    /// With the arity, for a predicate.
    pub label: String,
    pub text: String,
    pub description: Option<Description>,
}

/// The call that the cursor is in.
pub struct OpenCall {
    /// One for each arity of its name, the smallest first.
    pub signatures: Vec<Description>,
    /// The index of the argument that is being typed.
    pub argument: usize,
}

/// The tokens of the clause around a byte.
fn clause_around(text: &str, offset: usize) -> Vec<Token<'_>> {
    let mut clause = Vec::new();
    for token in tokens(text, 0..text.len()) {
        // A clause that is being typed has no dot yet, so a name that starts a line ends it too.
        let is_head = token.is_name() && text[..token.start].ends_with('\n');
        if token.start >= offset && (token.is_final_dot() || is_head) {
            break;
        } else if token.is_final_dot() {
            clause.clear();
        } else {
            clause.push(token);
        }
    }
    clause
}

fn is_in_comment_or_string(text: &str, offset: usize) -> bool {
    let last = highlight_lazily(&text[..offset]).last();
    last.is_some_and(|(range, kind)| {
        range.end == offset && matches!(kind, Highlight::Comment | Highlight::String)
    })
}

/// The module in which a name that follows the tokens `before` is looked up.
fn module_after(analysis: &Analysis, document: &Document, before: &[Token]) -> ModuleId {
    let program = analysis.program();
    if let [.., qualifier, colon] = before
        && colon.text == ":"
        && let Some((id, _)) = program.modules().find(|(_, it)| it.name.name() == qualifier.name())
    {
        return id;
    }
    let Some(file) = program.host.loaded_file(&document.path) else { return ModuleId::USER };
    let start = before.last().map_or(u32::MAX, |token| token.start as u32);
    match program.module_at(Span { file: file.id, start, end: start }) {
        ModuleId::USER => file.declares.unwrap_or(ModuleId::USER),
        module => module,
    }
}

/// The predicates that a module can call by a name that passes a test, the program's own first.
fn visible(
    program: &Program,
    module: ModuleId,
    test: &dyn Fn(&str) -> bool,
) -> Vec<(Functor, PredId)> {
    let defined = program.predicates().filter(|(_, it)| it.is_defined()).map(|(_, it)| it.functor);
    let aliases =
        if module == ModuleId::USER { Default::default() } else { program.names_in(module) };
    let names = defined.chain(aliases).filter(|functor| test(functor.name.name()));
    let mut found: Vec<_> =
        names.filter_map(|it| Some((it, program.lookup(module, it)?))).collect();
    found.sort_by_key(|&(functor, pred)| {
        (program.predicate(pred).space != Space::User, functor.name.name(), functor.arity)
    });
    found.dedup();
    found
}

impl Snapshot {
    /// The names that continue the word before a byte, and whether some were left out.
    pub fn completions(&self, document: &Document, offset: usize) -> (Vec<Completion>, bool) {
        let text = document.text();
        if is_in_comment_or_string(text, offset) {
            return (Vec::new(), false);
        }
        let start = text[..offset].trim_end_matches(is_word).len();
        let (prefix, clause) = (&text[start..offset], clause_around(text, offset));
        let others = clause.iter().filter(|it| it.kind == Highlight::Variable && it.start != start);
        let variables = others.map(|it| it.text).filter(|it| it.starts_with(prefix) && *it != "_");
        let variable = |name: &str| Completion {
            kind: CompletionKind::Variable,
            label: name.into(),
            text: name.into(),
            description: None,
        };
        let mut found: Vec<_> = BTreeSet::from_iter(variables).into_iter().map(variable).collect();
        if prefix.starts_with(starts_variable) {
            return (found, false);
        }
        let analysis = self.recent_analysis(&document.path);
        let before = &clause[..clause.partition_point(|token| token.start < start)];
        let (program, module) = (analysis.program(), module_after(&analysis, document, before));
        let fits = |name: &str| name.starts_with(prefix) && name.starts_with(char::is_lowercase);
        let known = visible(program, module, &fits);
        let predicate = |text: &str, arity, description| Completion {
            kind: CompletionKind::Predicate,
            label: format!("{text}/{arity}"),
            text: text.into(),
            description,
        };
        // The clauses that were typed since that analysis.
        let is_qualified = before.last().is_some_and(|token| token.text == ":");
        let typed = document.summary().heads.iter().filter(|((name, arity), range)| {
            let is_known = |(it, _): &(Functor, _)| it.arity == *arity && it.name.name() == name;
            let is_plain = name.chars().all(is_word) && name != "test";
            !is_qualified
                && fits(name)
                && is_plain
                && range.start != start
                && !known.iter().any(is_known)
        });
        found.extend(
            typed.take(MAX_COMPLETIONS).map(|((name, arity), _)| predicate(name, *arity, None)),
        );
        found.extend(known.iter().take(MAX_COMPLETIONS).map(|&(functor, pred)| {
            predicate(
                &quote_atom(functor.name),
                functor.arity,
                Some(Description::of(program, pred)),
            )
        }));
        (found, known.len() > MAX_COMPLETIONS)
    }

    /// The innermost call of a known predicate whose brackets are open at a byte.
    pub fn open_call(&self, document: &Document, offset: usize) -> Option<OpenCall> {
        let clause = clause_around(document.text(), offset);
        // Each open bracket, with the commas so far.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (at, token) in clause.iter().enumerate().take_while(|(_, it)| it.start < offset) {
            match token.nesting() {
                1 => open.push((at, 0)),
                -1 => _ = open.pop(),
                _ if token.text == "," => open.last_mut().into_iter().for_each(|it| it.1 += 1),
                _ => {}
            }
        }
        let find = |analysis: &Analysis| {
            open.iter().rev().find_map(|&(bracket, argument)| {
                let (name, before) = clause[..bracket].split_last()?;
                (name.kind == Highlight::Functor).then_some(())?;
                let (program, module) =
                    (analysis.program(), module_after(analysis, document, before));
                let mut found = visible(program, module, &|it| it == name.name());
                found.retain(|(functor, _)| functor.arity > 0);
                found.sort_by_key(|(functor, _)| functor.arity);
                let signatures: Vec<_> =
                    found.into_iter().map(|(_, pred)| Description::of(program, pred)).collect();
                (!signatures.is_empty()).then_some(OpenCall { signatures, argument })
            })
        };
        find(&self.recent_analysis(&document.path)).or_else(|| find(&self.analysis(&document.path)))
    }
}

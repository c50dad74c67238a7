//! Finds places in the source: predicates, files, the definitions that a line names, and text.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::program_files;
use super::tokens::{GRAMMAR_ARGUMENTS, Token, arguments, candidates, tokens};
use crate::program::{ModuleId, PredId, Program, Space, Style};
use crate::report::counted;
use crate::syntax::Highlight;
use crate::term::{Atom, FileId, Functor, Sources, Span, grouped};

/// A line of a file.
pub type Spot = (FileId, usize);

/// How many tokens are read from the start of a line, to count the arguments of its terms.
const MAX_TOKENS: usize = 2000;

pub struct Destination {
    pub name: String,
    pub remark: String,
    pub spot: Spot,
}

/// The name of a file without its folders.
pub fn file_name(sources: &Sources, file: FileId) -> &str {
    sources.file(file).name.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// The first clause of a predicate, if it has one in the source.
pub fn definition(program: &Program, pred: PredId) -> Option<Destination> {
    let span = program.predicate(pred).clauses().find_map(|id| program.clause(id).span)?;
    let line = program.sources.line(span);
    let remark = format!("{}:{line}", file_name(&program.sources, span.file));
    Some(Destination { name: program.indicator(pred), remark, spot: (span.file, line) })
}

/// The program's predicates, in the order of their first clauses.
pub fn predicates(program: &Program) -> Vec<Destination> {
    let mut seen = FxHashSet::default();
    let all = program.written().map(|(_, clause)| clause.pred).filter(|&pred| seen.insert(pred));
    all.filter_map(|pred| definition(program, pred)).collect()
}

/// The program's files, named from the folder that holds them all.
pub fn files(sources: &Sources) -> Vec<Destination> {
    let (files, path) = (program_files(sources), |id| Path::new(&sources.file(id).name));
    let folders = files.first().into_iter().flat_map(|&first| path(first).ancestors().skip(1));
    let mut common = folders.filter(|folder| files.iter().all(|&id| path(id).starts_with(folder)));
    let common = common.next().unwrap_or(Path::new(""));
    let destination = |&id| Destination {
        name: path(id).strip_prefix(common).unwrap_or(path(id)).display().to_string(),
        remark: counted(grouped(&sources.file(id).line_count().to_string(), 3, ','), "line"),
        spot: (id, 1),
    };
    files.iter().map(destination).collect()
}

/// What the names on a line stand for.
#[derive(Default)]
pub struct Named {
    /// Without the head of the clause that starts there.
    pub predicates: Vec<PredId>,
    pub files: Vec<Destination>,
}

/// The predicates that the name at the start of `tokens` may stand for in a module.
fn resolve(program: &Program, module: ModuleId, tokens: &[Token], in_grammar: bool) -> Vec<PredId> {
    let name = Atom::new(tokens[0].name());
    if let [_, Token { text: slash @ ("/" | "//"), .. }, arity, ..] = tokens
        && let Ok(arity) = arity.text.parse::<u16>()
    {
        let arity = u32::from(arity) + if *slash == "//" { GRAMMAR_ARGUMENTS } else { 0 };
        return Vec::from_iter(program.lookup(module, Functor { name, arity }));
    }
    candidates(program, module, (name, arguments(tokens).len() as u32), in_grammar)
}

/// The predicates that a line names, as its module sees them, and the files that it may load.
pub fn named_on(program: &Program, (file, line): Spot) -> Named {
    let (source, mut named) = (program.sources.file(file), Named::default());
    let range = source.line_range(line);
    let here = Span { file, start: range.start as u32, end: range.end as u32 };
    let meets = |span: Span| span.file == file && span.start < here.end && here.start < span.end;
    let clause = program.clauses().map(|it| it.1).find(|it| it.span.is_some_and(meets));
    let head = clause.and_then(|it| it.span).map(|span| span.start as usize);
    let in_grammar = clause.is_some_and(|it| it.style == Style::Grammar);
    // A module's text starts after its header, but the names that it exports are its own.
    let exporter = program.modules().find(|(_, it)| it.header.is_some_and(|it| meets(it.span())));
    let module = clause.map(|it| it.module).or(exporter.map(|(id, _)| id));
    let module = module.unwrap_or_else(|| program.module_at(here));

    // The start of a clause is known to be outside any comment or quote.
    let start = head.map_or(range.start, |head| head.min(range.start));
    let tokens = tokens(&source.text, start..source.text.len());
    let tokens: Vec<_> = tokens.filter(|it| it.start >= range.start).take(MAX_TOKENS).collect();
    for (index, token) in tokens.iter().take_while(|it| it.start < range.end).enumerate() {
        let Token { kind, start: at, .. } = *token;
        let is_name = matches!(kind, Highlight::Atom | Highlight::Functor | Highlight::Operator);
        if !is_name || Some(at) == head {
            continue;
        }
        let module = match tokens[..index] {
            [.., qualifier, Token { text: ":", .. }] if qualifier.kind == Highlight::Atom => {
                program.find_module(Atom::new(qualifier.name())).unwrap_or(module)
            }
            _ => module,
        };
        for pred in resolve(program, module, &tokens[index..], in_grammar) {
            let is_listed =
                kind != Highlight::Operator || program.predicate(pred).space == Space::User;
            if is_listed && !named.predicates.contains(&pred) {
                named.predicates.push(pred);
            }
        }
        if clause.is_none() && kind == Highlight::Atom {
            let stem = Path::new(token.name()).file_stem();
            let is_named =
                |it: &Destination| it.spot.0 != file && Path::new(&it.name).file_stem() == stem;
            named.files.extend(files(&program.sources).into_iter().filter(is_named));
        }
    }
    named
}

/// Where `sought` occurs in a text. Case is ignored unless it has a capital letter.
pub fn occurrences(text: &str, sought: &str) -> Vec<Range<usize>> {
    let folded = (!sought.contains(char::is_uppercase)).then(|| text.to_ascii_lowercase());
    let found = folded.as_deref().unwrap_or(text).match_indices(sought);
    found.map(|(at, _)| at..at + sought.len()).collect()
}

/// The lines that hold a text, in order: in the program's files, and in the one that is `shown`.
pub fn lines_with(sources: &Sources, sought: &str, shown: Option<FileId>) -> Vec<Spot> {
    let in_file = |id| {
        let file = sources.file(id);
        let found = occurrences(&file.text, sought).into_iter();
        found.map(move |at| (id, file.line_of(at.start as u32)))
    };
    let mut lines: Vec<_> =
        program_files(sources).into_iter().chain(shown).flat_map(in_file).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

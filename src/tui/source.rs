//! Finds places in the source: predicates, files, the definitions that a line names, and text.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::look::counted;
use super::workspace::program_files;
use crate::program::{ModuleId, PredId, Program, Space, Style};
use crate::syntax::{Highlight, highlight_lazily};
use crate::term::{Atom, FileId, Functor, Sources, Span};

/// A line of a file.
pub type Spot = (FileId, usize);

/// The most arguments that `call/N` adds to a closure.
const MAX_EXTRA_ARGUMENTS: u32 = 7;
/// The arguments that a grammar rule adds to a nonterminal.
const GRAMMAR_ARGUMENTS: u32 = 2;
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
        remark: counted(sources.file(id).line_count(), "line"),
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

type Token<'a> = (&'a str, Highlight, usize);

/// The number of arguments in the brackets that `tokens` start with.
fn argument_count(tokens: &[Token]) -> u32 {
    let (mut depth, mut count) = (0, 1);
    for &(text, ..) in tokens {
        match text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 1 => count += 1,
            _ => {}
        }
        if depth == 0 {
            break;
        }
    }
    count
}

fn unquoted(name: &str) -> &str {
    name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name)
}

/// The predicates that the name at the start of `tokens` may call in a module. A name that is not
/// a predicate as written may be a closure or an operator, so larger arities are tried next.
fn resolve(program: &Program, module: ModuleId, tokens: &[Token], in_grammar: bool) -> Vec<PredId> {
    let (name, kind, _) = tokens[0];
    let name = Atom::new(unquoted(name));
    let find = |arity| program.lookup(module, Functor { name, arity });
    if let [_, (slash @ ("/" | "//"), ..), (arity, ..), ..] = tokens
        && let Ok(arity) = arity.parse::<u16>()
    {
        let extra = if *slash == "//" { GRAMMAR_ARGUMENTS } else { 0 };
        return Vec::from_iter(find(u32::from(arity) + extra));
    }
    let written = if kind == Highlight::Functor { argument_count(&tokens[1..]) } else { 0 };
    let nonterminal = in_grammar.then(|| find(written + GRAMMAR_ARGUMENTS)).flatten();
    let mut found: Vec<_> = nonterminal.into_iter().chain(find(written)).collect();
    let is_own = |&pred: &PredId| program.predicate(pred).space == Space::User;
    if !found.iter().any(is_own) && (found.is_empty() || written == 0) {
        let closures = (1..=MAX_EXTRA_ARGUMENTS).filter_map(|extra| find(written + extra));
        found.extend(closures.filter(is_own));
    }
    found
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
    let tokens = highlight_lazily(&source.text[start..])
        .map(|(at, kind)| (&source.text[start + at.start..start + at.end], kind, start + at.start))
        .filter(|&(_, kind, at)| kind != Highlight::Comment && at >= range.start);
    let tokens: Vec<Token> = tokens.take(MAX_TOKENS).collect();
    let on_line = tokens.iter().take_while(|&&(.., at)| at < range.end);
    for (index, &(name, kind, at)) in on_line.enumerate() {
        let is_name = matches!(kind, Highlight::Atom | Highlight::Functor | Highlight::Operator);
        if !is_name || Some(at) == head {
            continue;
        }
        let module = match tokens[..index] {
            [.., (qualifier, Highlight::Atom, _), (":", ..)] => {
                program.find_module(Atom::new(unquoted(qualifier))).unwrap_or(module)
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
            let stem = Path::new(unquoted(name)).file_stem();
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

//! Regular expressions: the search that library(pcre) is built on.

mod escapes;
mod translate;

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use fancy_regex::{Error, Regex, RegexBuilder};
use rustc_hash::FxHashMap;

use self::translate::{Flags, Refusal, Translation, translate};
use super::Builtin;
use super::args::{atom, natural, reserve_list};
use super::styles::boolean;
use super::text::{Form, options, syntax_error, text};
use crate::engine::{Machine, Raised, Res};
use crate::term::{Atom, Term, atoms};

#[rustfmt::skip]
pub static TABLE: [Builtin; 1] = [
    Builtin::once("regex_search_(text, list(any), text, atom, any)",
        "The parts of a text for `any`, the `first` or `all` matches of a pattern with options.", search),
];

/// The crate does not say how often a search backtracked. So a search is retried under each of
/// these limits in turn, and is charged for those that it exceeds.
const BACKTRACK_LIMITS: [usize; 3] = [1 << 10, 1 << 15, 1 << 20];
const MAX_CACHED: usize = 64;
const MAX_COMPILED_BYTES: usize = 1 << 20;
const MAX_PATTERN_BYTES: usize = 1 << 16;

/// Options that change only how fast PCRE is, or that the library applies itself.
const IGNORED_OPTIONS: &str = "capture_type optimise optimize jit jit_complete utf_check \
    auto_possess dotstar_anchor start_optimize copy_matched_subject";

#[derive(Default)]
struct Options {
    flags: Flags,
    anchored: bool,
    /// In bytes.
    start: usize,
}

/// The bytes that each group matched, up to the last group that took part.
type Groups = Vec<Option<Range<usize>>>;

fn lacks(pattern: &str, what: &str) -> Raised {
    Raised::Unsupported(format!(
        "the regular expression {pattern:?} is unsupported: tsld does not have {what}"
    ))
}

fn read_options(m: &mut Machine, list: Term, pattern: &str, subject: &str) -> Res<Options> {
    let mut found = Options::default();
    // In reverse, since the first of two options wins.
    for (name, value) in options(m, list)?.into_iter().rev() {
        let flags = &mut found.flags;
        match name {
            "caseless" => flags.caseless = boolean(m, value)?,
            "multiline" => flags.multiline = boolean(m, value)?,
            "dotall" => flags.dotall = boolean(m, value)?,
            "extended" => flags.extended = boolean(m, value)?,
            "ungreedy" => flags.ungreedy = boolean(m, value)?,
            "greedy" => flags.ungreedy = !boolean(m, value)?,
            "anchored" => found.anchored = boolean(m, value)?,
            "start" => {
                let mut offsets = subject.char_indices().map(|it| it.0).chain([subject.len()]);
                let offset = offsets.nth(natural(m, value)?);
                found.start = offset.ok_or_else(|| m.domain_error("offset", value))?;
            }
            "ucp" if subject.is_ascii() => {}
            _ if IGNORED_OPTIONS.split(' ').any(|ignored| ignored == name) => {}
            _ => return Err(lacks(pattern, &format!("the option {name}"))),
        }
    }
    Ok(found)
}

fn compiled(pattern: &str, limit: usize) -> Result<Rc<Regex>, Error> {
    thread_local!(static CACHE: RefCell<FxHashMap<(String, usize), Rc<Regex>>> = RefCell::default());
    let key = (pattern.to_owned(), limit);
    if let Some(regex) = CACHE.with_borrow(|cache| cache.get(&key).cloned()) {
        return Ok(regex);
    }
    let mut builder = RegexBuilder::new(pattern);
    let regex = builder.backtrack_limit(limit).delegate_size_limit(MAX_COMPILED_BYTES).build()?;
    let regex = Rc::new(regex);
    CACHE.with_borrow_mut(|cache| {
        if cache.len() >= MAX_CACHED {
            cache.clear();
        }
        cache.insert(key, regex.clone());
    });
    Ok(regex)
}

struct Matcher<'a> {
    pattern: &'a str,
    subject: &'a str,
    translation: Translation,
    /// What is left of the backtracking that one call may be charged for.
    budget: usize,
}

impl Matcher<'_> {
    /// The leftmost match that starts at byte `from` or later.
    fn find(&mut self, m: &mut Machine, from: usize) -> Res<Option<Groups>> {
        for limit in BACKTRACK_LIMITS {
            let regex = compiled(&self.translation.pattern, limit).map_err(|error| {
                lacks(self.pattern, &format!("a feature that it uses ({error})"))
            })?;
            if let Ok(found) = regex.captures_from_pos(self.subject, from) {
                let Some(found) = found else { return Ok(None) };
                let mut groups: Groups = found.iter().map(|it| Some(it?.range())).collect();
                while groups.pop_if(|group| group.is_none()).is_some() {}
                return Ok(Some(groups));
            }
            m.work += limit as u64;
            let Some(left) = self.budget.checked_sub(limit) else { break };
            self.budget = left;
        }
        Err(lacks(self.pattern, "a budget for as much backtracking as it needs on this text"))
    }

    /// `group(Key, Start-Length, String)` for each group. The match is `skipped` characters into
    /// the subject.
    fn group_terms(&self, m: &mut Machine, groups: &Groups, skipped: usize) -> Res<Term> {
        let (subject, mut terms) = (self.subject, Vec::new());
        let whole = groups[0].as_ref().map_or(0, |range| range.start);
        for (number, group) in groups.iter().enumerate() {
            let range = group.clone().unwrap_or(whole..whole);
            let start = match subject.get(whole..range.start) {
                Some(between) => skipped + between.chars().count(),
                None => skipped - subject[range.start..whole].chars().count(),
            };
            let text = &subject[range];
            let place = [start, text.chars().count()].map(|count| m.heap.int(count as i64));
            let name = number.checked_sub(1).and_then(|at| self.translation.names[at].as_deref());
            let key = name.map_or(Term::small(number as i32), Term::named);
            let parts = [key, m.heap.compound(atoms::MINUS, &place), Form::String.make(m, text)?];
            terms.push(m.heap.compound(Atom::new("group"), &parts));
        }
        Ok(m.heap.list(&terms))
    }
}

/// Gives a list that alternates between unmatched text and the groups of a match, and that starts
/// and ends with text.
fn search(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (pattern, subject) = (text(m, args[0])?, text(m, args[2])?);
    let (options, which) =
        (read_options(m, args[1], &pattern, &subject)?, atom(m, args[3])?.name());
    if pattern.len() > MAX_PATTERN_BYTES {
        return Err(lacks("...", "room for so long a pattern"));
    }
    let translation = match translate(&pattern, options.flags, &subject) {
        Ok(translation) if translation.repeats_empty && which != "any" => {
            return Err(lacks(&pattern, "PCRE's captures for a repeated group that can be empty"));
        }
        Ok(translation) => translation,
        Err(Refusal::Syntax(message)) => return Err(syntax_error(m, message)),
        Err(Refusal::Unsupported(what)) => return Err(lacks(&pattern, &what)),
    };
    m.work += (8 * translation.pattern.len() + subject.len()) as u64;
    let budget = 8 * BACKTRACK_LIMITS[2];
    let mut matcher = Matcher { pattern: &pattern, subject: &subject, translation, budget };
    let (mut parts, mut from, mut done, mut done_chars) = (Vec::new(), options.start, 0, 0);
    while let Some(groups) = matcher.find(m, from)? {
        let Range { start, end } = groups[0].clone().unwrap_or_default();
        if options.anchored && start != from {
            break;
        }
        reserve_list(m, parts.len() + groups.len())?;
        let skipped = done_chars + subject[done..start].chars().count();
        parts.push(Form::String.make(m, &subject[done..start])?);
        parts.push(matcher.group_terms(m, &groups, skipped)?);
        (done, done_chars) = (end, skipped + subject[start..end].chars().count());
        from = match subject[end..].chars().next() {
            _ if which != "all" => break,
            _ if end > from => end,
            Some(c) => end + c.len_utf8(),
            // SWI-Prolog steps past the end of the text after an empty match there.
            None => return Err(m.error("representation_error", &["regex-offset"], None)),
        };
    }
    parts.push(Form::String.make(m, &subject[done..])?);
    let parts = m.heap.list(&parts);
    Ok(m.unify(args[4], parts))
}

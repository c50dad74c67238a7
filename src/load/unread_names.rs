//! The names that a term with an error might have defined, so that `check` does not call them unknown.

use super::Loader;
use crate::syntax::{Highlight, highlight_lazily};
use crate::term::Atom;

impl Loader {
    /// Notes each name in text that failed to load, if it could be the name of a clause head.
    pub(super) fn note_unread_names(&mut self, text: &str) {
        let tokens = highlight_lazily(text).filter(|(_, kind)| *kind != Highlight::Comment);
        let (mut in_head, mut depth, mut previous) = (true, 0u32, None);
        for (range, kind) in tokens {
            let word = &text[range.clone()];
            // After a missing dot or an open quote, the lost text holds several clauses.
            in_head |= text[..range.start].ends_with('\n') || previous == Some(".");
            let is_directive = previous.is_none_or(|before| before == ".") && word == ":-";
            match word {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                ":-" | "-->" | "=>" if !is_directive => (in_head, depth) = (false, 0),
                "type" if previous == Some(":-") => self.loaded.lost_a_type = true,
                "use_module" | "include" | "ensure_loaded" | "consult"
                    if previous == Some(":-") =>
                {
                    self.loaded.lacking.push(word.into());
                }
                "dynamic" | "multifile" if previous == Some(":-") => {
                    self.note_names(text[range.end..].split(|c| !is_in_name(c)));
                }
                _ if kind == Highlight::String || word.starts_with('\'') && word.contains('\n') => {
                    let starts =
                        word.lines().skip(1).filter_map(|l| l.split(|c| !is_in_name(c)).next());
                    self.note_names(starts);
                }
                _ if in_head && (depth == 0 || kind == Highlight::Functor) => {
                    // A head may have been refused for its capital letter.
                    let name = word.trim_matches('\'');
                    self.note_names([name, &name.to_lowercase()].into_iter());
                }
                _ => {}
            }
            previous = Some(word);
        }
    }

    fn note_names<'a>(&mut self, names: impl Iterator<Item = &'a str>) {
        self.loaded.damaged.extend(names.filter(|name| !name.is_empty()).map(Atom::new));
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

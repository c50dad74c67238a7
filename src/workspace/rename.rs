//! Renames a predicate or a variable, or says why that would change what the program means.

use std::path::Path;

use super::index::Role;
use super::navigation::{Reference, Subject, Target};
use super::tokens::tokens;
use super::{Analysis, Location, Replacement, Snapshot};
use crate::syntax::Highlight;
use crate::term::{Atom, Functor, Span, quote_atom};

pub struct Renaming {
    pub replacements: Vec<Replacement>,
    /// Terms with the old name that are not known to be called, and so are left as they are.
    pub left: Vec<Location>,
}

impl Analysis {
    /// What is named at a byte, if it can be renamed, and the span of that name.
    fn renamable(&self, path: &Path, offset: usize) -> Result<(Subject, Span), String> {
        let subject = self.subject_at(path, offset);
        let subject = subject.ok_or("only a predicate or a variable can be renamed")?;
        let span = match subject {
            Subject::Variable(ref all, at) => all[at],
            Subject::Predicate(occurrence, _) if occurrence.role == Role::Data => {
                return Err(
                    "this term is not known to be a call; rename from a clause's head".into()
                );
            }
            Subject::Predicate(occurrence, (_, functor)) if occurrence.functor != functor => {
                return Err(format!("this is an alias; rename {functor} where it is defined"));
            }
            Subject::Predicate(_, target) if self.definitions(target).is_empty() => {
                return Err(format!("{} is not defined in this project", target.1));
            }
            Subject::Predicate(occurrence, _) => occurrence.span,
        };
        Ok((subject, span))
    }

    fn rename_variable(&self, all: &[Span], name: &str) -> Result<Renaming, String> {
        let first = tokens(name, 0..name.len()).next();
        if !first.is_some_and(|it| it.kind == Highlight::Variable && it.text == name) {
            return Err(format!("`{name}` is not a variable: start it with a capital letter"));
        } else if name == "_" && all.len() > 1 {
            return Err("each `_` is a variable of its own".into());
        }
        let (first, sources) = (all[0], &self.program().sources);
        let clause = self.index(first.file).clause_at(first.start as usize);
        let mut others =
            tokens(&sources.file(first.file).text, clause.map_or(first, |it| it.span).range());
        if name != "_" && name != sources.text(first) && others.any(|it| it.text == name) {
            return Err(format!("this clause already has a variable `{name}`"));
        }
        let locations = all.iter().filter_map(|&span| self.location(span));
        let replacements = locations.map(|location| Replacement { location, text: name.into() });
        Ok(Renaming { replacements: replacements.collect(), left: Vec::new() })
    }
}

impl Snapshot {
    /// The name that a rename at this byte would change.
    pub fn rename_range(&self, path: &Path, offset: usize) -> Result<Option<Location>, String> {
        let analysis = self.analysis(path);
        Ok(analysis.location(analysis.renamable(path, offset)?.1))
    }

    pub fn rename(&self, path: &Path, offset: usize, name: &str) -> Result<Renaming, String> {
        let analysis = self.analysis(path);
        match analysis.renamable(path, offset)?.0 {
            Subject::Variable(all, _) => analysis.rename_variable(&all, name),
            Subject::Predicate(_, target) => {
                rename_predicate(self.predicate_references(&analysis, target), target, name)
            }
        }
    }
}

fn rename_predicate(all: Vec<Reference>, (_, old): Target, name: &str) -> Result<Renaming, String> {
    let token = tokens(name, 0..name.len()).next();
    let Some(token) = token.filter(|it| it.is_name() && it.text == name) else {
        return Err(format!("`{name}` is not an atom: start it with a small letter, or quote it"));
    };
    let new = Functor { name: Atom::new(token.name()), ..old };
    let mut renaming = Renaming { replacements: Vec::new(), left: Vec::new() };
    for reference in all.into_iter().filter(|it| it.occurrence.functor.name == old.name) {
        let Reference { analysis, occurrence, location } = &reference;
        let (program, module) = (analysis.program(), occurrence.module);
        let place = format!("{}:{}", location.path.display(), location.line());
        if reference.is_in_broken_clause() {
            return Err(format!("correct the syntax error in the clause at {place} first"));
        } else if occurrence.role == Role::Data {
            renaming.left.push(reference.location);
        } else if new != old && program.lookup(module, new).is_some() {
            return Err(format!("{new} already exists, and is visible at {place}"));
        } else if program.syntax_of(module).ops.is_op(old.name) {
            return Err(format!("`{}` is an operator at {place}", old.name.name()));
        } else {
            let text = quote_atom(new.name).into();
            renaming.replacements.push(Replacement { location: reference.location, text });
        }
    }
    Ok(renaming)
}

//! Operations on file names that do not access the file system.

use crate::engine::builtins::text::{Form, any_text, if_bound};
use crate::engine::{Machine, Res};
use crate::term::Term;

/// The most patterns that the braces in one pattern may expand to.
const MAX_ALTERNATIVES: usize = 256;

/// The folder and the last part of a path.
fn split(path: &str) -> (&str, &str) {
    match path.trim_end_matches('/').rsplit_once('/') {
        Some((folder, base)) if folder.trim_end_matches('/').is_empty() => ("/", base),
        Some((folder, base)) => (folder.trim_end_matches('/'), base),
        None if path.starts_with('/') => ("/", "/"),
        None => (".", path.trim_end_matches('/')),
    }
}

pub fn base_name(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let path = any_text(m, args[0])?;
    Form::Atom.unify_loosely(m, args[1], split(&path).1)
}

pub fn directory_name(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let path = any_text(m, args[0])?;
    Form::Atom.unify_loosely(m, args[1], split(&path).0)
}

pub fn extension(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let parts = |name: &str| match name.rsplit_once('.').filter(|(_, last)| !last.contains('/')) {
        Some((base, extension)) => (base.to_owned(), extension.to_owned()),
        None => (name.to_owned(), String::new()),
    };
    let Some(whole) = if_bound(m, args[2], any_text)? else {
        let (base, extension) = (any_text(m, args[0])?, any_text(m, args[1])?);
        let extension = extension.strip_prefix('.').unwrap_or(&extension);
        return match extension.is_empty() || parts(&base).1 == extension {
            true => Form::Atom.unify(m, args[2], &base),
            false => Form::Atom.unify(m, args[2], &format!("{base}.{extension}")),
        };
    };
    let (base, extension) = parts(&whole);
    let glob_matches = match if_bound(m, args[1], any_text)? {
        Some(given) => given.strip_prefix('.').unwrap_or(&given) == extension,
        None => Form::Atom.unify(m, args[1], &extension)?,
    };
    Ok(glob_matches && Form::Atom.unify_loosely(m, args[0], &base)?)
}

pub fn wildcard_match(m: &mut Machine, args: &[Term]) -> Res<bool> {
    let (pattern, name) = (any_text(m, args[0])?, any_text(m, args[1])?);
    m.reserve(pattern.len().saturating_mul(name.len()) / 8)?;
    Ok(alternatives(&pattern).iter().any(|pattern| glob_matches(pattern, &name)))
}

/// The patterns without braces that a pattern stands for.
pub fn alternatives(pattern: &str) -> Vec<String> {
    let (mut todo, mut found) = (vec![pattern.to_owned()], Vec::new());
    while let Some(pattern) = todo.pop() {
        let group =
            pattern.split_once('}').and_then(|(left, after)| Some((left.rsplit_once('{')?, after)));
        match group.filter(|_| todo.len() + found.len() < MAX_ALTERNATIVES) {
            Some(((before, choices), after)) => {
                let choices = choices.rsplit(',').take(MAX_ALTERNATIVES);
                todo.extend(choices.map(|choice| format!("{before}{choice}{after}")));
            }
            None => found.push(pattern),
        }
    }
    found
}

/// The rest of a pattern, if its first item, which is not `*`, matches this character.
fn after_item(pattern: &str, c: char) -> Option<&str> {
    if let Some((set, rest)) = pattern.strip_prefix('[').and_then(|it| it.split_once(']')) {
        let set: Vec<_> = set.chars().collect();
        let in_range = set.windows(3).any(|it| it[1] == '-' && (it[0]..=it[2]).contains(&c));
        return (in_range || set.contains(&c)).then_some(rest);
    }
    pattern
        .strip_prefix('?')
        .or_else(|| pattern.strip_prefix('\\').unwrap_or(pattern).strip_prefix(c))
}

/// Whether a name matches a pattern that has no braces.
pub fn glob_matches(mut pattern: &str, name: &str) -> bool {
    // On a mismatch, only the most recent star needs to backtrack.
    let (mut name, mut star) = (name.chars(), None);
    loop {
        if let Some(rest) = pattern.strip_prefix('*') {
            (pattern, star) = (rest, Some((rest, name.clone())));
            continue;
        }
        let Some(c) = name.next() else { return pattern.is_empty() };
        match (after_item(pattern, c), &mut star) {
            (Some(rest), _) => pattern = rest,
            (None, Some((after, from))) => {
                from.next();
                (pattern, name) = (*after, from.clone());
            }
            (None, None) => return false,
        }
    }
}

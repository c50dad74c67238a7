//! Samples from PlDoc comments such as `%! grow(+Key, +Tree, -Bigger) is det.`

use super::sample::{Sample, defines};
use super::value::Value;
use crate::program::Program;
use crate::term::{Atom, Functor, Place, variable_name};

/// A sample for each mode line that names a predicate of the program.
pub fn samples_in_mode_lines(program: &Program) -> Vec<Sample> {
    let files = program.sources.files().filter(|(_, file)| file.place == Place::Program);
    let lines = files.flat_map(|(_, file)| file.text.lines());
    let comments = lines.filter_map(|line| line.strip_prefix("%!").or(line.strip_prefix("%% ")));
    comments.filter_map(parse).filter(|sample| defines(program, sample.functor)).collect()
}

fn parse(line: &str) -> Option<Sample> {
    let (name, rest) = line.trim().split_once('(')?;
    let (arguments, after) = split_arguments(rest)?;
    let is_phrase = after.trim_start().starts_with("//");
    let arity = arguments.len() + 2 * usize::from(is_phrase);
    let mut sample = Sample::generic(Functor::new(Atom::new(name.trim()), arity));
    let has_inputs = arguments.iter().any(|it| it.starts_with(['+', '@', ':']));
    for (at, argument) in arguments.iter().enumerate() {
        let rest = argument.trim_start_matches(['+', '-', '?', '@', ':', '!']);
        let (name, ty) = rest.split_once(':').unwrap_or((rest, ""));
        let is_input = match argument.chars().next()? {
            '+' | '@' | ':' | '!' => true,
            '-' => false,
            // With every argument unbound, most relations have answers without end.
            '?' => !has_inputs && !is_phrase && at + 1 < arguments.len().max(2),
            _ => return None,
        };
        let name = name.trim();
        let is_variable = name.starts_with(char::is_uppercase)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_new = is_variable && !sample.names[..at].iter().any(|it| it == name);
        sample.names[at] = if is_new { name.into() } else { format!("{}{at}", variable_name(at)) };
        if is_input {
            sample.inputs.push(at);
            sample.args[at] = example_of(ty.trim()).unwrap_or(Value::Var(at));
        }
    }
    if is_phrase {
        sample.inputs.push(arity - 2);
        sample.args[arity - 1] = Value::List(Vec::new());
    }
    Some(Sample { is_phrase, ..sample })
}

/// The arguments up to the closing bracket, and the text after it.
fn split_arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    let (mut arguments, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                arguments.push(text[start..at].trim());
                start = at + 1;
                if c == ')' {
                    return Some((arguments, &text[start..]));
                }
            }
            _ => {}
        }
    }
    None
}

/// A value of a type that the comment names.
fn example_of(ty: &str) -> Option<Value> {
    if let Some(element) = ty.strip_prefix("list(").and_then(|it| it.strip_suffix(')')) {
        return Some(Value::List(example_of(element).into_iter().collect()));
    }
    Some(match ty {
        "int" | "integer" | "nonneg" | "positive_integer" | "number" => Value::Int(1),
        "float" => Value::Float(1f64.to_bits()),
        "atom" => Value::Atom(Atom::new("a")),
        "string" => Value::String("ab".into()),
        "list" => Value::List(Vec::new()),
        _ => return None,
    })
}

//! The command that opens a file at a line in the user's editor.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

/// Splits at spaces, except within quotes.
fn words(command: &str) -> Vec<String> {
    if Path::new(command).is_file() {
        return vec![command.into()];
    }
    let (mut words, mut quote) = (vec![String::new()], None);
    for c in command.chars() {
        match (quote, words.last_mut()) {
            (None, _) if c == '"' || c == '\'' => quote = Some(c),
            (None, _) if c.is_whitespace() => words.push(String::new()),
            (Some(open), _) if c == open => quote = None,
            (_, word) => word.into_iter().for_each(|word| word.push(c)),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The user's editor as a shell command, given `$VISUAL` and `$EDITOR`.
fn choose(chosen: [Option<String>; 2]) -> String {
    let given = chosen.into_iter().flatten().find(|command| !words(command).is_empty());
    given.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into())
}

/// The arguments that take an editor to a line.
fn arguments(editor: &str, path: &Path, line: usize) -> Vec<OsString> {
    // With `./`, a name that starts with `-` or `+` is not taken for an option.
    let file = Path::new(".").join(path).into_os_string();
    let mut placed = file.clone();
    placed.push(format!(":{line}"));
    let program = words(editor).into_iter().find(|word| word != "env" && !word.contains('='));
    let program = program.unwrap_or_default();
    let name = Path::new(&program).file_stem().unwrap_or_default().to_string_lossy();
    match name.to_lowercase().as_str() {
        "code" | "codium" | "code-insiders" | "cursor" => vec!["--goto".into(), placed],
        "subl" | "zed" | "hx" | "helix" => vec![placed],
        "kate" | "idea" | "mate" => vec!["--line".into(), line.to_string().into(), file],
        "notepad++" => vec![format!("-n{line}").into(), file],
        "notepad" | "open" | "xdg-open" => vec![file],
        _ => vec![format!("+{line}").into(), file],
    }
}

/// As in git, a shell parses the command, and the file name is passed as a separate argument that
/// the shell does not parse.
fn command(editor: &str) -> Command {
    let (program, rest) = match words(editor).split_first() {
        Some((first, rest)) if cfg!(windows) || Path::new(editor).is_file() => {
            (first.clone(), rest.to_vec())
        }
        _ => ("sh".into(), vec!["-c".into(), format!("{editor} \"$@\""), editor.into()]),
    };
    let mut command = Command::new(program);
    command.args(rest);
    command
}

/// Runs the editor to its end, or says how it failed.
pub fn edit(path: &Path, line: usize) -> Result<(), String> {
    const NOT_FOUND: i32 = 127;
    let editor = choose(["VISUAL", "EDITOR"].map(|name| std::env::var(name).ok()));
    match command(&editor).args(arguments(&editor, path, line)).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) if status.code() == Some(NOT_FOUND) => {
            Err(format!("Cannot run {editor}: there is no such command"))
        }
        Ok(status) => Err(format!("{editor} failed ({status})")),
        Err(error) => Err(format!("Cannot run {editor}: {error}")),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn each_editor_gets_the_line_in_its_own_way() {
        let open = |visual: &str, editor: &str| {
            let editor = choose([Some(visual.into()), Some(editor.into())]);
            let arguments = arguments(&editor, Path::new("-a b.pl"), 7);
            [vec![editor.into()], arguments].concat()
        };
        assert_eq!(open("", ""), ["vi", "+7", "./-a b.pl"]);
        assert_eq!(open(" ", "emacs -nw"), ["emacs -nw", "+7", "./-a b.pl"]);
        assert_eq!(open("A=1 '/my apps/code' -w", "vi")[1..], ["--goto", "./-a b.pl:7"]);
    }
}

//! The command that opens a file at a line in the user's editor.

use std::ffi::OsString;
use std::path::Path;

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

/// The program and its arguments, given `$VISUAL` and `$EDITOR`.
pub fn command(chosen: [Option<String>; 2], path: &Path, line: usize) -> Vec<OsString> {
    let fallback = || vec![if cfg!(windows) { "notepad" } else { "vi" }.to_string()];
    let given = chosen.iter().flatten().map(|command| words(command)).find(|it| !it.is_empty());
    let words = given.unwrap_or_else(fallback);
    // With `./`, a name that starts with `-` or `+` is not taken for an option.
    let file = Path::new(".").join(path).into_os_string();
    let mut placed = file.clone();
    placed.push(format!(":{line}"));
    let name = Path::new(&words[0]).file_stem().unwrap_or_default().to_string_lossy();
    let arguments = match name.to_lowercase().as_str() {
        "code" | "codium" | "code-insiders" | "cursor" => vec!["--goto".into(), placed],
        "subl" | "zed" | "hx" | "helix" => vec![placed],
        "kate" | "idea" | "mate" => vec!["--line".into(), line.to_string().into(), file],
        "notepad++" => vec![format!("-n{line}").into(), file],
        "notepad" | "open" | "xdg-open" => vec![file],
        _ => vec![format!("+{line}").into(), file],
    };
    words.iter().map(OsString::from).chain(arguments).collect()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn each_editor_gets_the_line_in_its_own_way() {
        let open = |visual: &str, editor: &str| {
            command([Some(visual.into()), Some(editor.into())], Path::new("-a b.pl"), 7)
        };
        assert_eq!(open("", ""), ["vi", "+7", "./-a b.pl"]);
        assert_eq!(open(" ", "emacs -nw"), ["emacs", "-nw", "+7", "./-a b.pl"]);
        assert_eq!(
            open("'/my apps/code' -w", "vi"),
            ["/my apps/code", "-w", "--goto", "./-a b.pl:7"]
        );
    }
}

//! Syntax from other languages and characters from word processors, with their Prolog equivalents.

/// For a character that resembles one of Prolog's: what it is, and what to type.
pub(super) fn lookalike(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '‘' | '’' | '‚' | '‛' => ("a curly quote", "'"),
        '“' | '”' | '„' | '‟' => ("a curly quote", "\""),
        '«' | '»' => ("an angled quote", "\""),
        '´' | '′' => ("an accent and not a quote", "'"),
        '‐' | '‑' | '–' | '—' | '−' => ("a typographic dash", "-"),
        '≤' => ("a mathematical sign", "=<"),
        '≥' => ("a mathematical sign", ">="),
        '≠' => ("a mathematical sign", "\\="),
        '×' | '∗' => ("a mathematical sign", "*"),
        '÷' => ("a mathematical sign", "/"),
        '¬' => ("a mathematical sign", "\\+"),
        '∣' => ("a mathematical sign", "|"),
        '←' => ("an arrow", ":-"),
        '→' => ("an arrow", "->"),
        '，' | '、' => ("a full-width comma", ","),
        '。' | '．' => ("a full-width dot", "."),
        '：' => ("a full-width colon", ":"),
        '；' => ("a full-width semicolon", ";"),
        '（' => ("a full-width bracket", "("),
        '）' => ("a full-width bracket", ")"),
        _ => return None,
    })
}

/// Help for symbols that are an operator in other languages.
pub(super) fn foreign_operator(symbols: &str) -> Option<&'static str> {
    Some(match symbols {
        "<=" => "write `=<` for \"less than or equal\"",
        "=>" => "write `>=` for \"greater than or equal\"",
        "!=" | "!==" | "<>" | "/=" | "=/=" | "~=" | "=!" => {
            "write `\\=` for terms that do not unify, or `=\\=` for numbers that differ"
        }
        "===" => "write `==` for identical terms, or `=:=` for equal numbers",
        "&&" | "&" => "write `,` for \"and\"",
        "||" => "write `;` for \"or\"",
        "<-" | "-:" | "::-" => "a rule is written `head :- body.`",
        "+=" | "-=" | "*=" | "++" => "a variable never changes; make a new one, as in `Y is X + 1`",
        "/+" => "write `\\+` for \"not\"",
        _ => return None,
    })
}

/// Help for a word that is a keyword in other languages.
pub(super) fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "and" | "AND" => "write `,` for \"and\"",
        "or" | "OR" => "write `;` for \"or\"",
        "not" | "NOT" => "write `\\+ Goal` for \"not\"",
        "if" | "then" | "else" => {
            "a rule is written `head :- body.`, and a choice `( If -> Then ; Else )`"
        }
        "IS" | "Is" => "write `is` in lower case",
        "MOD" | "Mod" => "write `mod` in lower case",
        "in" | "ins" => "use `member/2` for lists; for domains, load `library(clpfd)` first",
        _ => return None,
    })
}

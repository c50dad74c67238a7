//! Writes any text with the fonts that every TeX installation has, keeping it monospaced.

use std::borrow::Cow;

/// For each accent: its command, its combining mark, the accented letters, and the same letters
/// without it.
const ACCENTS: [(&str, char, &str, &str); 12] = [
    ("`", '\u{300}', "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ("'", '\u{301}', "áéíóúýćĺńŕśźÁÉÍÓÚÝĆĹŃŔŚŹ", "aeiouyclnrszAEIOUYCLNRSZ"),
    ("^", '\u{302}', "âêîôûĉĝĥĵŝŵŷÂÊÎÔÛĈĜĤĴŜŴŶ", "aeioucghjswyAEIOUCGHJSWY"),
    ("~", '\u{303}', "ãẽĩñõũÃẼĨÑÕŨ", "aeinouAEINOU"),
    ("=", '\u{304}', "āēīōūĀĒĪŌŪ", "aeiouAEIOU"),
    ("u", '\u{306}', "ăĕğĭŏŭĂĔĞĬŎŬ", "aegiouAEGIOU"),
    (".", '\u{307}', "ċėġżĊĖĠİŻ", "cegzCEGIZ"),
    ("\"", '\u{308}', "äëïöüÿÄËÏÖÜŸ", "aeiouyAEIOUY"),
    ("r", '\u{30A}', "åůÅŮ", "auAU"),
    ("H", '\u{30B}', "őűŐŰ", "ouOU"),
    ("v", '\u{30C}', "čďěľňřšťžČĎĚĽŇŘŠŤŽ", "cdelnrstzCDELNRSTZ"),
    // These fonts have no ogonek or comma below, and the cedilla is the nearest mark.
    ("c", '\u{327}', "çģķļņşţșțąęįųÇĢĶĻŅŞŢȘȚĄĘĮŲ", "cgklnststaeiuCGKLNSTSTAEIU"),
];

/// The capitals in the first slots of the typewriter font, in order.
const GREEK_CAPITALS: &str = "ΓΔΘΛΞΠΣΥΦΨΩ";
/// Letters that are drawn as Latin ones.
const LOOKALIKES: (&str, &str) = ("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo");
/// Characters of math mode, and their commands.
const MATH: (&str, &str) = (
    "αβγδεζηθικλμνξπρςστυφχψωάέήίόύώµ→←↦⇒↔≤≥≠≐≈×÷±·•∀∃¬∧∨∈∅∞⊥⊤⊢✓",
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma \
     sigma tau upsilon varphi chi psi omega acute\\alpha acute\\varepsilon acute\\eta acute\\iota \
     acute{o} acute\\upsilon acute\\omega mu to gets mapsto Rightarrow leftrightarrow leq geq neq \
     doteq approx times div pm cdot bullet forall exists neg wedge vee in emptyset infty bot top \
     vdash surd",
);
/// Letters and marks with a command of their own.
const NAMED: (&str, &str) = ("ßæÆœŒøØı¡¿", "ss ae AE oe OE o O i char14 char15");

/// Replaces each character that the fonts lack by its code point: `日` becomes `<U+65E5>`.
pub(super) fn replace_unsupported(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut spelled = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(mut c) = chars.next() {
        if let Some(whole) = chars.peek().and_then(|&mark| compose(c, mark)) {
            c = whole;
            chars.next();
        }
        match c {
            '…' => spelled.push_str("..."),
            // The success square is drawn as a shape, so this text is only a placeholder.
            '□' if text == "□" => spelled.push(c),
            _ if c.is_ascii() || glyph(c).is_some() => spelled.push(c),
            _ => spelled.push_str(&format!("<U+{:04X}>", u32::from(c))),
        }
    }
    Cow::Owned(spelled)
}

/// The LaTeX source for text that has been through [`replace_unsupported`].
pub(super) fn escape(text: &str) -> String {
    let mut source = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            ' ' => source.push_str(r"\ "),
            // The upright quotes. The second also keeps !` from becoming a ligature.
            '\'' => source.push_str(r"\symbol{13}"),
            '`' => source.push_str(r"\symbol{18}"),
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '"' => {
                source.push_str(&format!(r"\symbol{{{}}}", u32::from(c)));
            }
            _ if c.is_ascii() => source.push(c),
            _ => source.push_str(&glyph(c).unwrap_or_else(|| "?".to_owned())),
        }
    }
    source
}

fn subscript_digit(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub(u32::from('₀'))?, 10)
}

fn compose(letter: char, mark: char) -> Option<char> {
    let (_, _, accented, bare) = ACCENTS.iter().find(|accent| accent.1 == mark)?;
    accented.chars().nth(bare.find(letter)?)
}

/// The source that draws a character outside ASCII in one cell.
fn glyph(c: char) -> Option<String> {
    let index = |among: &str| among.chars().position(|other| other == c);
    let command = |(chars, names): (&str, &'static str)| names.split(' ').nth(index(chars)?);
    let boxed = |source: &str| format!(r"\makebox[5.25pt]{{{source}}}");
    if let Some(digit) = subscript_digit(c) {
        return Some(boxed(&format!(r"\raisebox{{-2pt}}{{\footnotesize {digit}}}")));
    }
    for (accent, _, accented, bare) in ACCENTS {
        let Some(at) = index(accented) else { continue };
        let letter = &bare[at..=at];
        let dotless = if matches!(letter, "i" | "j") && accent != "c" { "\\" } else { "" };
        let source = format!(r"\{accent}{{{dotless}{letter}}}");
        // The typewriter font has other characters where these two accents would be.
        let roman = matches!(accent, "." | "H");
        return Some(if roman { boxed(&format!(r"\rmfamily{source}")) } else { source });
    }
    if let Some(slot) = index(GREEK_CAPITALS) {
        return Some(format!(r"\symbol{{{slot}}}"));
    }
    if let Some(at) = index(LOOKALIKES.0) {
        return Some(LOOKALIKES.1[at..=at].to_owned());
    }
    if let Some(name) = command(MATH) {
        let narrowed = format!(r"\resizebox{{5pt}}{{\height}}{{$\{name}$}}");
        return Some(boxed(&if c.is_alphabetic() { format!(r"$\{name}$") } else { narrowed }));
    }
    match c {
        'ł' => Some(boxed(r"\rmfamily\l")),
        'Ł' => Some(boxed(r"\rmfamily\L")),
        '°' => Some(r"\symbol{23}".to_owned()),
        '–' | '—' => Some("-".to_owned()),
        '‘' => Some("{}`".to_owned()),
        '’' => Some("'".to_owned()),
        '“' | '”' => Some(r"\symbol{34}".to_owned()),
        _ => command(NAMED).map(|name| format!(r"{{\{name}}}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_line_up() {
        for (chars, names) in [MATH, NAMED] {
            assert_eq!(chars.chars().count(), names.split(' ').count());
        }
        for (chars, bare) in ACCENTS.map(|row| (row.2, row.3)).into_iter().chain([LOOKALIKES]) {
            assert_eq!(chars.chars().count(), bare.len(), "{chars}");
        }
    }

    #[test]
    fn what_the_fonts_lack_is_named_by_its_code() {
        assert_eq!(replace_unsupported("e\u{301} λ T₂ 日😀…"), "é λ T₂ <U+65E5><U+1F600>...");
    }

    #[test]
    fn no_character_is_left_to_act_as_a_command() {
        assert_eq!(escape(r"\a %í"), r"\symbol{92}a\ \symbol{37}\'{\i}");
    }
}

//! Punctuation mistakes that leave valid syntax: `dot_for_comma`, `comma_for_dot`, `directive_as_fact`
//! and `mistyped_neck`. Where loading objected to the result, its report gets the fix.

use super::sentences::{Sentence, Token, sentences};
use crate::analysis::mistakes::Hint;
use crate::load::Loaded;
use crate::program::{Clause, Program};
use crate::report::{Edit, Report, ReportKind};
use crate::syntax::Highlight;
use crate::term::{Atom, Place, SourceFile, Span};

/// A larger file is data that a program wrote.
const MOST_BYTES: usize = 1 << 20;
/// So many of a sentence's variables are looked for in the rule before it.
const MOST_VARIABLES: usize = 64;

pub struct Misread {
    /// The text that does not mean what it should.
    pub region: Span,
    pub report: Report,
}

/// The parts of a program's files that such a mistake changes, in order.
pub fn misread_text(loaded: &Loaded) -> Vec<Misread> {
    let (program, mut found) = (&loaded.program, Vec::<Misread>::new());
    for (id, file) in program.sources.files() {
        if file.place != Place::Program || file.text.len() > MOST_BYTES {
            continue;
        }
        let own = program
            .written()
            .filter_map(|(_, it)| Some((it.span.filter(|it| it.file == id)?.start, it)));
        let mut clauses: Vec<_> = own.collect();
        clauses.sort_by_key(|&(start, _)| start);
        let sentences = sentences(id, file);
        let has_grammar_rules =
            sentences.iter().flat_map(Sentence::outermost).any(|token| token.text == "-->");
        let text = Text { loaded, program, file, clauses, has_grammar_rules };
        for (at, sentence) in sentences.iter().enumerate() {
            if found.last().is_some_and(|misread| misread.region.contains(sentence.span())) {
                continue;
            }
            let misread = match sentence.has_neck() {
                true => text.dot_for_comma(sentence, &sentences[at + 1..]),
                false => text
                    .directive_as_fact(sentence)
                    .or_else(|| text.mistyped_neck(sentence))
                    .or_else(|| text.comma_for_dot(sentence)),
            };
            found.extend(misread.filter(|misread| !text.has_syntax_error(misread.region)));
        }
    }
    found
}

struct Text<'a> {
    loaded: &'a Loaded,
    program: &'a Program,
    file: &'a SourceFile,
    /// Its clauses in order, each with where it starts.
    clauses: Vec<(u32, &'a Clause)>,
    has_grammar_rules: bool,
}

impl Text<'_> {
    fn reports_in(&self, region: Span) -> impl Iterator<Item = &Report> {
        self.loaded.reports.iter().filter(move |it| it.span().is_some_and(|it| region.contains(it)))
    }

    fn has_syntax_error(&self, region: Span) -> bool {
        self.reports_in(region).any(|report| report.kind == ReportKind::SyntaxError)
    }

    /// Why loading did not take some text as a clause.
    fn objection(&self, region: Span) -> Option<&Report> {
        self.reports_in(region)
            .find(|it| matches!(it.kind, ReportKind::LoadError | ReportKind::BuiltinRedefined))
    }

    fn clause_in(&self, region: Span) -> Option<&Clause> {
        let at = self.clauses.partition_point(|&(start, _)| start < region.start);
        self.clauses.get(at).filter(|&&(start, _)| start < region.end).map(|&(_, clause)| clause)
    }

    fn misread(&self, region: Span, mut report: Report, advice: &str, edits: Vec<Edit>) -> Misread {
        if let Some(objection) = self.objection(region) {
            let mut own = Report { help: Vec::new(), ..objection.clone() }.note(report.message);
            own.secondary.extend(
                report
                    .primary
                    .filter(|it| objection.span().is_none_or(|own| own.start != it.span.start)),
            );
            report = own;
        }
        Misread { region, report: Hint::new(advice).by(edits).advising(report) }
    }

    /// A rule ends too early, and the rest of its body follows as if it were clauses.
    fn dot_for_comma(&self, rule: &Sentence, later: &[Sentence]) -> Option<Misread> {
        rule.head_length()?;
        let previous = |at: usize| at.checked_sub(1).map_or(rule, |at| &later[at]);
        let goes_on = |&at: &usize| self.goes_on(rule, previous(at), &later[at], later.get(at + 1));
        let count = (0..later.len()).take_while(goes_on).count();
        let last = &later[count.checked_sub(1)?];
        let edits = (0..count).map(|at| Edit::replace(previous(at).dot, ",")).collect();
        let report =
            super::warning(ReportKind::DotForComma, "a dot ends the rule before its last goals")
                .at(rule.dot, "the rule ends here")
                .also(later[0].span(), "so this is a clause of its own");
        let region = Span { end: last.dot.end, ..rule.span() };
        Some(self.misread(region, report, "between the goals of a body, write a comma", edits))
    }

    /// Whether a sentence is laid out as more of a rule's body, and makes no sense on its own.
    fn goes_on(
        &self,
        rule: &Sentence,
        previous: &Sentence,
        own: &Sentence,
        next: Option<&Sentence>,
    ) -> bool {
        let (file, start) = (self.file, own.first().span.start);
        let distance = file.line_of(start) - file.line_of(previous.dot.start);
        let indent = |offset: u32| {
            let line = &file.text[file.line_range(file.line_of(offset))];
            &line[..line.len() - line.trim_start().len()]
        };
        let (head, last) = (rule.first().span.start, previous.dot.start);
        let is_set_in = distance == 0 || indent(start).len() > indent(head).len();
        let is_below_body = file.line_of(last) > file.line_of(head);
        let is_aligned = distance == 1 && is_below_body && indent(start) == indent(last);
        if own.has_neck() || !(is_set_in || is_aligned) {
            return false;
        }
        let is_alone = |name: &&str| own.variables().filter(|other| other == name).count() == 1;
        let mut alone = own.variables().take(MOST_VARIABLES).filter(is_alone);
        let shares_a_variable = alone.any(|name| rule.variables().any(|other| other == name));
        if self.objection(own.span()).is_some() {
            return is_set_in || shares_a_variable;
        }
        // A helper has its clauses together, and so has the rule's own predicate.
        let name = own.first().text;
        let is_like = |it: &Sentence| {
            it.first().text == name && indent(it.first().span.start) == indent(start)
        };
        let is_defined_elsewhere = |clause: &Clause| {
            let predicate = self.program.predicate(clause.pred);
            let is_provided = self.program.offered(predicate.functor).is_some();
            predicate.clause_count() > 1 || predicate.dynamic || is_provided
        };
        (shares_a_variable && distance <= 2 || is_set_in && is_aligned)
            && !next.into_iter().chain([rule]).any(is_like)
            && self.clause_in(own.span()).is_some_and(is_defined_elsewhere)
    }

    fn directive_as_fact(&self, sentence: &Sentence) -> Option<Misread> {
        let (name, tokens) = (sentence.first(), &sentence.tokens[..]);
        let has = |text| tokens.iter().any(|token| token.text == text);
        let has_indicator = || {
            tokens.windows(3).any(|it| {
                it[1].text.starts_with('/')
                    && it[0].kind == Highlight::Atom
                    && it[2].kind == Highlight::Number
            })
        };
        // A fact may have any of these names, but hardly these arguments too.
        let is_directive = match name.text {
            "dynamic" | "discontiguous" | "multifile" | "table" | "module" => has_indicator(),
            "use_module" | "ensure_loaded" | "set_prolog_flag" | "initialization" => {
                tokens.len() > 1
            }
            "assert" => {
                tokens.get(2).is_some_and(|it| it.kind == Highlight::Functor)
                    && sentence.variables().next().is_none()
                    && self
                        .clause_in(sentence.span())
                        .is_none_or(|it| self.program.predicate(it.pred).functor.arity == 1)
            }
            "assertz" | "asserta" | "retractall" | "op" | "consult" => {
                self.objection(sentence.span()).is_some()
                    && (name.text != "op"
                        || tokens.get(2).is_some_and(|it| it.kind == Highlight::Number))
            }
            "begin_tests" | "end_tests" => has("("),
            _ => false,
        };
        is_directive.then_some(())?;
        let message =
            format!("without `:-` this is a fact for `{}`, and nothing runs it", name.text);
        let report = super::warning(ReportKind::DirectiveAsFact, message).at(name.span, "");
        let edits = vec![Edit::before(name.span, ":- ")];
        Some(self.misread(sentence.span(), report, "a directive starts with `:-`", edits))
    }

    /// Another sign stands where `:-` or `-->` belongs.
    fn mistyped_neck(&self, sentence: &Sentence) -> Option<Misread> {
        let (length, region) = (sentence.head_length()?, sentence.span());
        let (sign, next) = (sentence.tokens.get(length)?, sentence.tokens.get(length + 1)?);
        let is_split = sign.text == ":" && next.text == "-";
        let calls_a_rule = || {
            let is_module = self.program.has_module(Atom::new(sentence.first().text));
            let own = self.clause_in(region).map(|it| self.program.predicate(it.pred));
            !is_module
                && next.span.start > sign.span.end
                && own.is_some_and(|it| it.functor.arity == 0 && it.clause_count() > 1)
        };
        let is_mistyped = match sign.text {
            // A module's name has no arguments.
            ":" => length > 1 || is_split || self.objection(region).is_some() || calls_a_rule(),
            "-" | ":=" | "=" | "->" => self.objection(region).is_some(),
            _ => false,
        };
        is_mistyped.then_some(())?;
        let is_grammar = sign.text == "->"
            && (next.text == "["
                || sentence.variables().next().is_none()
                || self.has_grammar_rules);
        let neck = if is_grammar { "-->" } else { ":-" };
        let span = if is_split { Span { end: next.span.end, ..sign.span } } else { sign.span };
        let message = format!("`{}` does not make a rule", self.program.sources.text(span));
        let report = super::warning(ReportKind::MistypedNeck, message).at(span, "");
        let advice = format!("between a rule's head and its body, write `{neck}`");
        let new =
            if next.span.start == span.end && !is_split { format!("{neck} ") } else { neck.into() };
        Some(self.misread(region, report, &advice, vec![Edit::replace(span, new)]))
    }

    /// Facts of one predicate, with commas between them.
    fn comma_for_dot(&self, sentence: &Sentence) -> Option<Misread> {
        let outer: Vec<_> = sentence.outermost().collect();
        let is_fact = |part: &[&Token]| part.len() == 3 && part[0].text == sentence.first().text;
        (outer.len() > 3 && outer.split(|token| token.text == ",").all(is_fact)).then_some(())?;
        self.objection(sentence.span())?;
        let commas: Vec<_> = outer.iter().filter(|token| token.text == ",").collect();
        let report =
            super::warning(ReportKind::CommaForDot, "commas join these facts into one clause")
                .at(commas.first()?.span, "");
        let dot = |span: Span| {
            let is_spaced = self.file.text[span.end as usize..].starts_with(char::is_whitespace);
            Edit::replace(span, if is_spaced { "." } else { ". " })
        };
        let edits = commas.iter().map(|comma| dot(comma.span)).collect();
        Some(self.misread(sentence.span(), report, "end each fact with a dot", edits))
    }
}

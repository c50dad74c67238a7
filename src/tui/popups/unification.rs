//! One step's unification, rule by rule, with both sets of constraints.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::{Reply, centred, moved};
use crate::tree::Equation;
use crate::tui::keys::Action;
use crate::tui::look::{
    ACCENT, FALSE, KEY, Look, PLAIN, QUIET, SELECTED, STRONG, TRUE, Text, WRONG, counted, joined,
    keyed, line, own,
};
use crate::tui::narration::pairs;
use crate::tui::viewer::{Row, Viewer};
use crate::types::Mode;
use crate::unify::Outcome;
use crate::unify::paper::{Trace, trace};

const MAX_WIDTH: usize = 120;
const LABEL_WIDTH: usize = 9;
/// The rows for the rule that fires, or for the result.
const RULE_HEIGHT: u16 = 4;

pub struct Unification {
    goal: String,
    head: Option<String>,
    trace: Trace,
    mode: Mode,
    /// What the step came to, which outside strict mode the rules alone do not tell.
    outcome: Outcome,
    /// 0 shows the constraints as generated, then comes each rule, and last the result.
    page: usize,
    scroll: usize,
}

fn labelled(look: Look, name: &str, text: Text, width: usize) -> Vec<Text> {
    let text = joined([line(format!(" {name:0$}", LABEL_WIDTH - 1), ACCENT), text]);
    look.wrap_in(text, width, LABEL_WIDTH, 2)
}

impl Unification {
    /// That of the selected step, or why there is none.
    pub fn of(viewer: &mut Viewer) -> Result<Unification, String> {
        let step = match viewer.selected() {
            Row::Folded(call) => viewer.run.tree().first_child(call),
            Row::Untried(_) => None,
            row => Some(row.node()),
        };
        let mode = viewer.run.machine.settings.mode;
        let rules = |Equation { machine, left, right, signature, name }: Equation| {
            let (ops, declarations) = (&machine.program.syntax.ops, &machine.program.declarations);
            trace(mode, &machine.heap, ops, declarations, [left, right], signature, name)
        };
        let step = step.filter(|&step| !viewer.run.tree().node(step).is_pruned());
        let traced = step.and_then(|step| Some((step, viewer.run.with_equation(step, rules)?)));
        let (step, trace) = traced
            .ok_or("Nothing is unified here. Select a step that tries a clause, or one of =.")?;
        let trace = trace.map_err(|too_big| format!("Not shown: {too_big}."))?;
        let (detail, outcome) =
            (viewer.run.detail(step, 2 * MAX_WIDTH), viewer.run.tree().node(step).outcome());
        Ok(Unification {
            goal: detail.goal,
            head: detail.head,
            trace,
            mode,
            outcome,
            page: 0,
            scroll: 0,
        })
    }

    pub(super) fn act(&mut self, action: Action) -> Reply {
        let last = self.trace.steps.len() + 1;
        let page = match action {
            Action::Unify => return Reply::Close,
            Action::Step | Action::Right | Action::Enter | Action::Play => last.min(self.page + 1),
            Action::Back | Action::Left => self.page.saturating_sub(1),
            Action::Continue | Action::Answer | Action::End => last,
            Action::Restart | Action::Home => 0,
            _ => {
                self.scroll = moved(self.scroll, action, usize::MAX);
                return Reply::Stay;
            }
        };
        (self.page, self.scroll) = (page, 0);
        Reply::Stay
    }

    /// The rule that fires on this page, or the result.
    fn explanation(&self, look: Look, width: usize) -> Vec<Text> {
        let Trace { steps, bindings, types, outcome, .. } = &self.trace;
        let row = |name, text| labelled(look, name, text, width);
        let set = |list, sign| line(format!("{{{}}}", pairs(list, sign)), PLAIN);
        if self.page == 0 {
            let words = match self.mode {
                Mode::Strict => {
                    "The constraints as generated. Rules 1 to 6 solve the types, then 7 to 12 the terms. {n} fires the first."
                }
                _ => {
                    "The constraints as generated. Outside strict mode, only the terms are solved, by rules 7 to 12. {n} fires the first."
                }
            };
            return row("start", keyed(words));
        } else if let Some(step) = steps.get(self.page - 1) {
            let rule =
                labelled(look, &format!("rule {}", step.rule), line(step.words(), STRONG), width);
            return [rule, row("on", line(&step.constraint, PLAIN))].concat();
        }
        let result = match (outcome, self.outcome) {
            (Outcome::True, Outcome::True) => line("true", TRUE),
            (Outcome::True, _) => {
                line("the terms unify, but a further condition fails the step", FALSE)
            }
            (Outcome::False, Outcome::Wrong) => {
                line("wrong: the terms differ, and so do their types", WRONG)
            }
            (Outcome::False, _) => line("false: the terms do not unify", FALSE),
            (Outcome::Wrong, _) => {
                line("wrong: the types do not unify, so the terms are not tried", WRONG)
            }
        };
        let mut lines = row("result", result);
        if *outcome == Outcome::True {
            lines.extend(row("terms", set(bindings, "=")));
        }
        if *outcome != Outcome::Wrong && self.mode == Mode::Strict {
            lines.extend(row("types", set(types, ":")));
        }
        lines
    }

    pub(super) fn draw(&mut self, look: Look, area: Rect, buffer: &mut Buffer) {
        let Trace { steps, generated, context, .. } = &self.trace;
        let width = usize::from(area.width).min(MAX_WIDTH).saturating_sub(2);
        let mut top = labelled(look, "goal", line(&self.goal, STRONG), width);
        top.extend(
            self.head.iter().flat_map(|head| labelled(look, "head", line(head, STRONG), width)),
        );
        if !context.is_empty() {
            top.extend(labelled(look, "context", line(context.join(", "), PLAIN), width));
        }
        let all = [generated].into_iter().chain(steps.iter().map(|step| &step.after));
        let longest = all.map(|sets| sets.terms.len().max(sets.types.len())).max().unwrap_or(0);
        let height = top.len() + (longest + 2).max(5) + usize::from(RULE_HEIGHT) + 4;
        let progress = match self.page {
            page if page == 0 || page > steps.len() => counted(steps.len(), "rule"),
            page => format!("{page} of {}", steps.len()),
        };
        let title = joined([line("Unification", STRONG), own(format!(" · {progress}"), PLAIN)]);
        let inner = look.frame(title, true, centred(area, width + 2, height), buffer);
        let [above, middle, below] =
            Layout::vertical([Length(top.len() as u16), Fill(1), Length(RULE_HEIGHT)]).areas(inner);
        look.put(top, above, buffer);
        look.put(self.explanation(look, width), below, buffer);

        // A page shows the sets as the rule finds them; the next shows what it made of them.
        let fired = self.page.checked_sub(1).and_then(|at| steps.get(at));
        let sets = self.page.checked_sub(2).map_or(generated, |at| &steps[at].after);
        let [left, right] = Layout::horizontal([Fill(1), Fill(1)]).areas(middle);
        let mut furthest = 0;
        for (on_types, title, set, area) in
            [(true, "Types T", &sets.types, left), (false, "Terms C", &sets.terms, right)]
        {
            let acted_on =
                fired.filter(|step| step.is_on_types() == on_types).map(|step| step.index);
            let inner = look.frame(
                line(title, if acted_on.is_some() { KEY } else { STRONG }),
                false,
                area,
                buffer,
            );
            let (mut lines, mut marked) = (Vec::new(), 0);
            for (at, constraint) in set.iter().enumerate() {
                let (sign, style) =
                    if acted_on == Some(at) { ("▸ ", SELECTED) } else { ("  ", PLAIN) };
                lines.extend(look.wrap(
                    joined([own(sign, KEY), line(constraint, style)]),
                    inner.width.into(),
                    4,
                ));
                marked = if acted_on == Some(at) { lines.len() } else { marked };
            }
            lines.extend(set.is_empty().then(|| line("  (empty)", QUIET)));
            let least = marked.saturating_sub(inner.height.into());
            let mut scroll = self.scroll.saturating_add(least);
            look.scrolled(lines, &mut scroll, inner, buffer);
            furthest = furthest.max(scroll.saturating_sub(least));
        }
        self.scroll = furthest;
    }
}

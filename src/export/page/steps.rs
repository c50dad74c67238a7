//! The steps of one run of a page: how far the run is recorded, and each step in words.

use std::collections::VecDeque;

use super::PageOptions;
use super::calls::page_calls;
use super::data::{RunData, StepData, StepState, Texts};
use super::source::Listing;
use crate::analysis::{Blame, Judgement, judge};
use crate::engine::Stop;
use crate::export::chars::visible;
use crate::export::narration::{Sentence, backtracks, ending_sentence};
use crate::export::user_steps::{StepKind, UserStep, user_steps};
use crate::export::{FigureNode, Leaf, StepResult};
use crate::report::counted;
use crate::tree::{NodeId, Run, Tree};
use crate::types::Mode;

const STEPS_AT_ONCE: u64 = 256;
/// Doomed branches are often infinite, so a page has only their first steps.
const DOOMED_DEPTH: u32 = 6;
const MAX_DOOMED_STEPS: usize = 600;
const MAX_PAIRS: usize = 16;
const MAX_OUTPUT_BYTES: usize = 200_000;

/// The steps that a page may show, in the order in which they were recorded.
pub(super) struct Recorded {
    pub steps: Vec<UserStep>,
    /// The verdict, if the steps reach the end of the search.
    judgement: Option<Judgement>,
    blamed: Vec<u32>,
}

impl Recorded {
    /// Continues a run until it has more than `max_steps` steps to show, or ends.
    pub fn new(run: &mut Run, max_steps: usize, options: &PageOptions) -> Recorded {
        let shows = |run: &Run, from| {
            let nodes = run.tree().nodes_from(from);
            nodes.filter(|(_, node)| node.is_live() && !node.is_internal()).count()
        };
        let mut count = shows(run, Tree::ROOT);
        while run.end().is_none() && count <= max_steps + 1 {
            let from = NodeId(run.tree().last().0 + 1);
            if matches!(run.advance(STEPS_AT_ONCE), Stop::NeedsInput) {
                break;
            }
            count += shows(run, from);
        }
        let is_typed = run.machine.settings.mode != Mode::Off;
        if options.doomed && is_typed {
            expand_doomed(run);
        }
        let nodes = (0..=run.tree().last().0).map(NodeId);
        let mut steps = user_steps(run, nodes);
        steps.retain(|step| options.doomed || !run.tree().node(step.node).is_speculated());
        let judgement = run.end().is_some().then(|| judge(run));
        let mut blamed = Vec::new();
        if options.blame && is_typed && !matches!(run.end(), None | Some(Stop::Limit(_))) {
            let mut blame = Blame::default();
            blame.catch_up(run, usize::MAX);
            let clauses = blame.blamed(run.tree().last()).into_iter();
            blamed.extend(clauses.filter_map(|id| run.machine.program.clause(id).number));
        }
        Recorded { steps, judgement, blamed }
    }

    /// The part up to the live step number `max_steps`.
    pub fn first(&self, run: &Run, max_steps: usize) -> Recorded {
        let tree = run.tree();
        let mut live = self.steps.iter().filter(|step| tree.node(step.node).is_live());
        let end = live.nth(max_steps + 1).map(|step| step.node);
        let moment =
            |node| if tree.node(node).is_speculated() { tree.nearest_live(node) } else { node };
        let is_kept = |step: &&UserStep| end.is_none_or(|end| moment(step.node) < end);
        Recorded {
            steps: self.steps.iter().filter(is_kept).copied().collect(),
            judgement: self.judgement.filter(|_| end.is_none()),
            blamed: if end.is_none() { self.blamed.clone() } else { Vec::new() },
        }
    }

    /// The index of a node's step, or else of the last step before it.
    pub fn index_at_or_before(&self, node: NodeId) -> usize {
        self.steps.partition_point(|step| step.node <= node).saturating_sub(1)
    }

    /// The index of the first live step from a node on, or else of the last live step.
    pub fn live_index_from(&self, run: &Run, node: NodeId) -> usize {
        let is_live = |&at: &usize| run.tree().node(self.steps[at].node).is_live();
        let from = self.steps.partition_point(|step| step.node < node);
        let later = (from..self.steps.len()).find(is_live);
        later.or_else(|| (0..from).rfind(is_live)).unwrap_or_default()
    }

    pub fn data(
        &self,
        run: &mut Run,
        listing: &Listing,
        texts: &mut Texts,
        width: usize,
    ) -> RunData {
        let mut steps: Vec<_> = self
            .steps
            .iter()
            .map(|step| self.step_data(run, step, listing, texts, width))
            .collect();
        let last = self.steps[self.live_index_from(run, NodeId(u32::MAX))].node;
        let calls = page_calls(run, self, last, &mut steps, texts, width);
        let answers: Vec<_> = run.answers().iter().copied().filter(|&it| it <= last).collect();
        let answer = |&node: &NodeId| {
            let text = run.answer(node, Some(2 * width)).to_string();
            (self.index_at_or_before(node), texts.add(&text))
        };
        let answers: Vec<_> = answers.iter().map(answer).collect();
        let end = run.end().zip(self.judgement);
        RunData {
            query: visible(&run.query.text).into(),
            mode: run.machine.settings.mode.name(),
            listing: 0,
            output: self.output(run),
            blamed: self.blamed.clone(),
            ending: end.map(|(end, it)| visible(&ending_sentence(end, it, answers.len())).into()),
            verdict: self.judgement.map_or("unknown", |it| it.verdict.name()),
            cut: end.is_none().then(|| self.where_cut(run, last, &steps)),
            steps,
            calls,
            answers,
        }
    }

    fn where_cut(&self, run: &mut Run, last: NodeId, steps: &[StepData]) -> String {
        let shown = counted(steps.iter().filter(|it| it.after.is_none()).count() - 1, "step");
        let goal = UserStep::at(run, run.tree().visible(last)).detail(run, 60).goal;
        visible(&format!("The page ends after {shown}, at the goal {goal}. The run goes on."))
            .into()
    }

    fn step_data(
        &self,
        run: &mut Run,
        step: &UserStep,
        listing: &Listing,
        texts: &mut Texts,
        width: usize,
    ) -> StepData {
        let (words, detail) = (step.words(run, width), step.detail(run, width));
        let (node, tree) = (*run.tree().node(step.node), run.tree());
        let state = state_of(&words);
        let sentence = Sentence {
            words: &words,
            goal: &detail.goal,
            thrown: detail.thrown.as_deref(),
            is_library_call: step.kind != StepKind::Plain,
        };
        let says = match state {
            _ if step.node == Tree::ROOT => {
                format!("The query. Its first goal is {}.", detail.goal)
            }
            StepState::Success if !words.inner => {
                "An answer. ".to_owned() + &sentence.of(run, step.above, step.node)
            }
            _ if node.is_speculated() => {
                "Doomed, so never run. ".to_owned() + &sentence.of(run, step.above, step.node)
            }
            _ if backtracks(tree, step.above, step.node) => {
                "Backtracking. ".to_owned() + &sentence.of(run, step.above, step.node)
            }
            _ => sentence.of(run, step.above, step.node),
        };
        let row = match state {
            StepState::True => words.goals.join(", "),
            _ => words.note.clone().unwrap_or_default(),
        };
        let after = (!node.is_live()).then(|| {
            let live = match node.is_pruned() {
                true => tree.previous_live(step.node).unwrap_or(Tree::ROOT),
                false => tree.nearest_live(step.node),
            };
            self.live_index_from(run, live)
        });
        let label = words.clause.map(|number| number.to_string()).or(words.via.clone());
        let mut pairs = |pairs: &[(String, String)], sign: &str| {
            let shown = pairs.iter().take(MAX_PAIRS);
            let shown = shown.map(|(name, value)| format!("{name} {sign} {value}"));
            let rest = (pairs.len() > MAX_PAIRS).then(|| "…".to_owned());
            shown.chain(rest).map(|text| texts.add(&text)).collect()
        };
        let (terms, types) = (pairs(&detail.terms, "="), pairs(&detail.types, ":"));
        let is_open = node.is_speculated() && run.is_expandable(step.node);
        StepData {
            parent: self.index_at_or_before(step.above),
            state,
            label: texts.add(&label.unwrap_or_default()),
            clause: words.clause,
            row: texts.add(&row),
            says: texts.add(&says),
            goal: texts.add(&detail.goal),
            head: detail.head.map(|head| texts.add(&head)),
            goal_at: detail.goal_span.and_then(|span| listing.tokens_of(span)),
            head_at: detail.head_span.and_then(|span| listing.tokens_of(span)),
            terms,
            types,
            after,
            call: None,
            more: is_open && tree.last_child(step.node).is_none(),
        }
    }

    /// What was printed or typed since the step before, for each live step at which there is any.
    fn output(&self, run: &Run) -> Vec<(usize, String)> {
        let (tree, io) = (run.tree(), &run.machine.io);
        let whole: String = io.transcript_at(io.clock()).map(|(_, text)| text).collect();
        let (mut output, mut shown, mut clock) = (Vec::new(), 0, 0);
        for (at, step) in self.steps.iter().enumerate() {
            if !tree.node(step.node).is_live() || tree.clock(step.node) == clock {
                continue;
            }
            clock = tree.clock(step.node);
            let end: usize = io.transcript_at(clock).map(|(_, text)| text.len()).sum();
            let fits = |&end: &usize| whole.is_char_boundary(end);
            let kept = (0..=end.min(MAX_OUTPUT_BYTES)).rfind(fits).unwrap_or_default();
            let lines: Vec<_> = whole[shown..kept].split('\n').map(visible).collect();
            let rest = if kept < end { "\n… The rest of the output is left out." } else { "" };
            output.push((at, lines.join("\n") + rest));
            shown = kept;
            if kept < end {
                break;
            }
        }
        output
    }
}

fn state_of(words: &FigureNode) -> StepState {
    match (words.outcome, words.leaf) {
        _ if words.cut => StepState::Pruned,
        (StepResult::Error, _) => StepState::Error,
        (StepResult::Wrong, _) => StepState::Wrong,
        (StepResult::False, _) | (_, Some(Leaf::False)) => StepState::False,
        (_, Some(Leaf::Success)) => StepState::Success,
        _ => StepState::True,
    }
}

/// Records the first steps of the doomed branches, the shallowest first.
fn expand_doomed(run: &mut Run) {
    let false_steps = run
        .tree()
        .nodes_from(Tree::ROOT)
        .filter(|(id, node)| node.is_live() && !node.is_internal() && run.is_expandable(*id));
    let mut level: VecDeque<_> = false_steps.map(|(id, _)| (id, 0)).collect();
    let before = run.tree().last().0 as usize;
    while let Some((id, depth)) = level.pop_front() {
        if run.tree().last().0 as usize - before >= MAX_DOOMED_STEPS {
            return;
        }
        if depth < DOOMED_DEPTH && run.is_expandable(id) {
            run.expand(id);
            level.extend(run.tree().children(id).into_iter().map(|child| (child, depth + 1)));
        }
    }
}

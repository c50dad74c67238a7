//! Runs a lesson's queries again, and writes the page that follows its marks.

use std::io::{self, Write};

use super::{Lesson, LessonQuery, SceneView, StepPath, StoppedAt};
use crate::analysis::run::{Earlier, Reach, RunSpec, UNLIMITED};
use crate::engine::Settings;
use crate::export::{Mark, PageOptions, write_page};
use crate::program::Program;
use crate::tree::{NodeId, Run, Tree};

impl LessonQuery {
    fn spec(&self, earlier: Vec<Earlier>, settings: Settings) -> RunSpec {
        let settings = Settings { mode: self.types, ..settings };
        RunSpec { input: self.input.clone(), earlier, ..RunSpec::new(&self.goal, settings) }
    }
}

impl Lesson {
    /// A record of the query with this number that has taken no step yet.
    pub fn record(&self, number: usize, program: &Program, settings: Settings) -> io::Result<Run> {
        let record = |spec: &RunSpec| match spec.pose(program, &UNLIMITED) {
            Ok((machine, query)) => Ok(Run::new(machine, query)),
            Err(reason) => Err(io::Error::other(format!(
                "the lesson's query {number} cannot be run: {reason}"
            ))),
        };
        let (chain, mut earlier) = (self.chain(number), Vec::new());
        let Some((last, before)) = chain.split_last() else {
            return Err(io::Error::other(format!("the lesson has no query {number}")));
        };
        for query in before {
            let spec = query.spec(earlier.clone(), settings);
            let reach = match &query.stopped_at {
                StoppedAt::End => Reach::End,
                StoppedAt::Answer(count) => Reach::Answers(*count),
                StoppedAt::Step(path) => {
                    let mut run = record(&spec)?;
                    let (Ok(step) | Err(step)) = path.locate(&mut run);
                    Reach::Steps(run.tree().tally(step).steps.into())
                }
            };
            earlier.push(Earlier {
                query: spec.query,
                settings: spec.settings,
                input: spec.input,
                reach,
            });
        }
        record(&last.spec(earlier, settings))
    }

    /// Adds the queries that ran before another, and returns the number of the last of them.
    pub fn add_earlier(&mut self, earlier: &[Earlier], program: &Program) -> Option<usize> {
        let mut after = None;
        for (at, Earlier { query, settings, input, reach }) in earlier.iter().enumerate() {
            let mut stored = LessonQuery {
                goal: query.clone(),
                types: settings.mode,
                input: input.clone(),
                input_ended: false,
                after,
                stopped_at: StoppedAt::End,
            };
            stored.stopped_at = match *reach {
                Reach::End => StoppedAt::End,
                Reach::Success => StoppedAt::Answer(1),
                Reach::Answers(count) => StoppedAt::Answer(count),
                Reach::Steps(steps) => {
                    let spec = stored.spec(earlier[..at].to_vec(), *settings);
                    StoppedAt::Step(path_after(&spec, program, steps).unwrap_or_default())
                }
            };
            after = Some(self.number_of(stored));
        }
        after
    }

    /// Writes a page with the marks as a guided tour. Returns what the user should be told of it.
    pub fn write_page(
        &self,
        program: &Program,
        settings: Settings,
        mut options: PageOptions,
        out: &mut dyn Write,
    ) -> io::Result<Vec<String>> {
        let first = self.first_scene();
        let (mut numbers, mut runs, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for number in self.marks.iter().map(|mark| mark.query).chain([first.query]) {
            if !numbers.contains(&number) {
                numbers.push(number);
                runs.push(self.record(number, program, settings)?);
            }
        }
        for (nth, mark) in (1..).zip(&self.marks) {
            let at = numbers.iter().position(|&it| it == mark.query).unwrap_or_default();
            let step = mark.step.locate(&mut runs[at]);
            if step.is_err() {
                notes.push(format!("Mark {nth} is not in the tree, so the nearest step shows."));
            }
            let (Ok(step) | Err(step)) = step;
            let selected = mark.selected.as_ref().and_then(|it| it.locate(&mut runs[at]).ok());
            let (caption, shows_calls) = (mark.caption.clone(), mark.view == SceneView::Calls);
            options.tour.push(Mark { run: at, step, selected, caption, shows_calls });
        }
        options.opens_with_calls |= first.view == SceneView::Calls;
        notes.extend(write_page(&mut runs, &options, out)?);
        Ok(notes)
    }
}

/// The path of the step at which a run has taken some number of steps.
fn path_after(spec: &RunSpec, program: &Program, steps: u64) -> Option<StepPath> {
    let mut run = spec.record(program, &UNLIMITED)?;
    UNLIMITED.record(&mut run, steps, usize::MAX);
    let tree = run.tree();
    let last = tree.previous_live(NodeId(tree.last().0 + 1)).unwrap_or(Tree::ROOT);
    Some(StepPath::of(&run, last))
}

//! Judges the fixes that met their criterion on generated calls, and says how sure each is.
//!
//! With a model, its outcomes decide. Without one, `flaws` looks for what almost no intended program
//! does, and `rivals` weighs the fixes that behave differently against each other.

mod answers;
mod flaws;
mod probes;
mod rivals;

use indexmap::IndexMap;

pub use answers::{Answered, as_tests};
pub use rivals::Question;

use self::flaws::Flaws;
use self::probes::{Behaviour, Probes};
use super::compare::{Change, Comparison, Reference};
use super::generate::Sample;
use super::run::Budget;
use crate::engine::Settings;
use crate::program::Program;
use crate::report::{Confidence, Edit, Fix, counted};

/// A fix that was tried on fewer generated calls has low confidence.
const FEWEST_CALLS: usize = 5;
/// The penalty of a fix after which the program still differs from the model: a fixed part, and a part
/// for the share of differences that remain.
const STILL_DIFFERS: [f32; 2] = [3.0, 3.0];

/// What a fix is known to achieve before it is judged here.
#[derive(Clone, Debug)]
pub struct Achieved {
    /// Such as "it passes all 4 tests".
    pub words: String,
    /// The penalty of supposing that the right fix is none of those found. It grows with the evidence.
    pub unfound: f32,
}

enum Finding {
    Against(Change),
    Alone(Behaviour, Flaws),
}

pub struct Reviewer<'a> {
    original: &'a Program,
    achieved: Achieved,
    /// A model's outcomes, and how the original program compares with them.
    model: Option<(&'a Reference, &'a Comparison)>,
    samples: &'a dyn Fn() -> Vec<Sample>,
    settings: Settings,
    /// Made when the first fix is examined, since most runs have none.
    probes: Option<Probes>,
    findings: IndexMap<Vec<Edit>, Finding>,
}

impl<'a> Reviewer<'a> {
    pub fn new(
        original: &'a Program,
        samples: &'a dyn Fn() -> Vec<Sample>,
        settings: Settings,
        achieved: Achieved,
        model: Option<(&'a Reference, &'a Comparison)>,
    ) -> Reviewer<'a> {
        let model = model.filter(|(_, before)| before.tried() > 0);
        Reviewer {
            original,
            achieved,
            model,
            samples,
            settings,
            probes: None,
            findings: IndexMap::new(),
        }
    }

    /// What to add to the penalty of a fix. `None` if it breaks a call that agreed with the model.
    pub fn examine(&mut self, fix: &Fix, fixed: &Program, budget: &Budget) -> Option<f32> {
        let (finding, penalty) = match self.model {
            Some((reference, before)) => {
                let change = reference.change(before, fixed, budget)?;
                let share =
                    change.remaining as f32 / (change.remaining + change.mended).max(1) as f32;
                let penalty =
                    STILL_DIFFERS[0] * f32::from(!change.is_whole) + STILL_DIFFERS[1] * share;
                (Finding::Against(change), penalty)
            }
            None => {
                let make = || Probes::new(self.original, &(self.samples)(), self.settings, budget);
                let probes = self.probes.get_or_insert_with(make);
                let behaviour = probes.run(fixed, budget);
                let flaws = Flaws::of(probes, &behaviour, fixed);
                let penalty = flaws.penalty();
                (Finding::Alone(behaviour, flaws), penalty)
            }
        };
        self.findings.insert(fix.edits.clone(), finding);
        Some(penalty)
    }

    /// Sets the confidence and the evidence of examined fixes. Each comes with its whole penalty.
    pub fn rate(&self, fixes: &mut [(&mut Fix, f32)]) {
        let field = self.field(fixes.iter().map(|(fix, penalty)| (&**fix, *penalty)));
        for (fix, _) in fixes {
            let (is_sure, words) = match (self.findings.get(&fix.edits), &self.probes) {
                (Some(Finding::Against(change)), _) => against_model(change),
                (Some(Finding::Alone(behaviour, flaws)), Some(probes)) => rivals::assess(
                    probes,
                    (behaviour, flaws),
                    &field,
                    self.achieved.unfound,
                    self.original,
                ),
                _ => continue,
            };
            fix.confidence = if is_sure { Confidence::High } else { Confidence::Low };
            fix.evidence = format!("{}{words}", self.achieved.words);
        }
    }

    /// The smallest call on which the likeliest fix and a rival disagree.
    pub fn question<'f>(&self, fixes: impl Iterator<Item = (&'f Fix, f32)>) -> Option<Question> {
        rivals::question(self.probes.as_ref()?, &self.field(fixes), self.original)
    }

    /// The behaviour and the penalty of each fix, the likeliest first.
    fn field<'f>(&self, fixes: impl Iterator<Item = (&'f Fix, f32)>) -> Vec<rivals::Rival<'_>> {
        let rival = |(fix, penalty): (&Fix, f32)| match self.findings.get(&fix.edits)? {
            Finding::Alone(behaviour, _) => {
                Some(rivals::Rival { behaviour, penalty, message: fix.message.clone() })
            }
            Finding::Against(_) => None,
        };
        let mut field: Vec<_> = fixes.filter_map(rival).collect();
        field.sort_by(|a, b| a.penalty.total_cmp(&b.penalty));
        field
    }
}

fn against_model(change: &Change) -> (bool, String) {
    let calls = counted(change.same + change.remaining, "generated call");
    let words = match &change.example {
        None => format!(", and agrees with the model on {calls}"),
        Some(goal) => {
            format!(
                ", and agrees with the model on {} of {calls}, but not on `{goal}`",
                change.same
            )
        }
    };
    (change.is_whole && change.same >= FEWEST_CALLS, words)
}

//! The generated calls, and what the model makes of each.

use super::request::{Request, Source};
use super::verdict::AnswersAs;
use crate::analysis::generate::{Call, Caller, End, Generator, Inputs, Outcome, Sample, Value};
use crate::analysis::run::Budget;
use crate::engine::Settings;
use crate::load::Loaded;
use crate::program::Program;
use crate::term::{Atom, Functor};

/// The calls for all modes together, and the fewest for each.
const CALLS: usize = 1200;
const FEWEST_CALLS: usize = 200;
const MOST_MODES: usize = 60;
/// The model's steps: for all modes together, for a generated call, and for a sample.
const STEPS: u64 = 12_000_000;
const STEPS_PER_CALL: u64 = 20_000;
const STEPS_PER_SAMPLE: u64 = 2_000_000;
/// Once so many calls have reached the limit, the others get a fraction of it.
const PATIENCE: usize = 30;
const IMPATIENT_DIVISOR: u64 = 8;
const MOST_ANSWERS: usize = 2_000;

/// A call that the model answers.
#[derive(Clone, Debug)]
pub struct Case {
    pub inputs: Inputs,
    pub expected: Outcome,
}

/// The cases of one predicate in one mode.
pub struct Group {
    pub generator: Generator,
    /// The program's name for the predicate.
    pub own_name: Atom,
    pub source: Source,
    pub answers_as: AnswersAs,
    /// Those that are like the samples come first. Otherwise the smallest do.
    pub cases: Vec<Case>,
    /// Why the first call that is no case was skipped.
    pub skipped: Option<String>,
}

impl Group {
    pub fn own_functor(&self) -> Functor {
        Functor { name: self.own_name, ..self.generator.functor }
    }

    /// The call as it is put to the program.
    pub fn own_call(&self, inputs: &[Value]) -> Call {
        Call { name: self.own_name, ..self.generator.call(inputs) }
    }

    fn admits(&self, model: &mut Caller, inputs: &[Value], budget: &Budget) -> bool {
        let holds = |goal| !model.run(&goal, 1, STEPS_PER_CALL, budget).answers.is_empty();
        self.generator.condition(inputs).is_none_or(holds)
    }

    fn ask(&self, model: &mut Caller, inputs: &[Value], steps: u64, budget: &Budget) -> Outcome {
        let most = if self.answers_as == AnswersAs::First { 1 } else { MOST_ANSWERS };
        let mut outcome = model.run(&self.generator.call(inputs), most, steps, budget);
        if outcome.is_random {
            outcome.end = End::Unknown("it draws random numbers".into());
        } else if most == outcome.answers.len() && most == 1 && outcome.end == End::More {
            outcome.end = End::Complete;
        }
        outcome
    }

    /// The case for some inputs, unless the condition or the model turns them down.
    pub fn case(&self, model: &mut Caller, inputs: &[Value], budget: &Budget) -> Option<Case> {
        self.admits(model, inputs, budget).then_some(())?;
        let steps = STEPS_PER_CALL + 20 * Value::size_of(inputs).0 as u64;
        let expected = self.ask(model, inputs, steps, budget);
        (expected.end == End::Complete).then(|| Case { inputs: inputs.to_vec(), expected })
    }

    fn fill(&mut self, model: &mut Caller, (count, seed): (usize, u64), budget: &Budget) {
        let filtering = budget.part(budget.left() / 2);
        let all = self.generator.inputs(count, seed, &mut |it| self.admits(model, it, &filtering));
        let mut too_long = 0;
        for inputs in all {
            let is_sample = self.generator.samples().any(|it| *it == inputs);
            let steps = match too_long {
                _ if is_sample => STEPS_PER_SAMPLE,
                ..PATIENCE => STEPS_PER_CALL,
                _ => STEPS_PER_CALL / IMPATIENT_DIVISOR,
            };
            if budget.is_over() {
                break;
            }
            let expected = self.ask(model, &inputs, steps, budget);
            too_long += usize::from(matches!(expected.end, End::Limit | End::More));
            let why = match &expected.end {
                End::Complete => {
                    self.cases.push(Case { inputs, expected });
                    continue;
                }
                _ if self.skipped.is_some() => continue,
                End::More => "has too many answers, or too large ones".into(),
                End::Raised(error) => format!("raises {error}"),
                End::Halted => "halts".into(),
                End::Limit => "does not end within the limits".into(),
                End::Unknown(reason) => format!("cannot be judged: {reason}"),
            };
            let goal = self.generator.call(&inputs).text(&model.program().syntax.ops);
            self.skipped = Some(format!("in the model, `{goal}` {why}"));
        }
    }
}

pub struct Reference {
    pub(super) model: Program,
    pub(super) settings: Settings,
    pub(super) groups: Vec<Group>,
}

impl Reference {
    /// The types and constants of `others` add to the inputs. An error is a fault in the request.
    pub fn new(
        model: &Loaded,
        others: &[&Program],
        request: &Request,
        settings: Settings,
        budget: &Budget,
    ) -> Result<Reference, String> {
        let found = request.find_samples(model, settings, budget)?;
        let (samples, sources): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let condition = request.read_condition(model)?;
        if condition.as_ref().is_some_and(|it| !samples.iter().any(|sample| it.mentions(sample))) {
            return Err("--where mentions no variable of a sample; write them as in `-q 'f(N, F)' --where 'N >= 0'`".into());
        }
        let programs = [&[&model.program], others].concat();
        let group = |generator: Generator| {
            let at = samples.iter().position(|sample| sample.functor == generator.functor);
            let source = at.map_or(Source::Call, |at| sources[at]);
            let own_name = request.own_name(generator.functor);
            Group { own_name, source, ..Group::of(generator, request.answers_as) }
        };
        let groups = Generator::all(&samples, &programs, condition.as_ref()).into_iter().map(group);
        Ok(Reference::of(&model.program, groups.collect(), (CALLS, request.seed), settings, budget))
    }

    /// About `calls` calls like some samples, which both programs know by the same names.
    pub fn of_samples(
        [model, program]: [&Program; 2],
        samples: &[Sample],
        calls: usize,
        settings: Settings,
        budget: &Budget,
    ) -> Reference {
        let generators = Generator::all(samples, &[model, program], None);
        let groups = generators.into_iter().map(|it| Group::of(it, AnswersAs::Bag)).collect();
        Reference::of(model, groups, (calls, 0), settings, budget)
    }

    fn of(
        model: &Program,
        mut groups: Vec<Group>,
        (calls, seed): (usize, u64),
        settings: Settings,
        budget: &Budget,
    ) -> Reference {
        let (mut caller, budget) = (Caller::new(model, settings), budget.part(STEPS));
        let count = groups.len().min(MOST_MODES);
        let calls = (calls / count.max(1)).max(FEWEST_CALLS.min(calls));
        for (at, group) in groups.iter_mut().enumerate() {
            match count.saturating_sub(at) as u64 {
                0 => group.skipped = Some("there are too many modes to try them all".into()),
                left => group.fill(&mut caller, (calls, seed), &budget.part(budget.left() / left)),
            }
        }
        Reference { model: model.clone(), settings, groups }
    }
}

impl Group {
    fn of(generator: Generator, answers_as: AnswersAs) -> Group {
        Group {
            own_name: generator.functor.name,
            source: Source::Call,
            answers_as: if generator.is_once { AnswersAs::First } else { answers_as },
            cases: Vec::new(),
            skipped: None,
            generator,
        }
    }
}

//! What the user asks to compare, and the samples that follow from it.

use std::str::FromStr;

use super::verdict::AnswersAs;
use crate::analysis::generate::{
    CallGraph, Condition, Sample, SampleReader, defines, guess_mode, samples_in_mode_lines,
};
use crate::analysis::run::Budget;
use crate::engine::Settings;
use crate::load::Loaded;
use crate::program::NewClause;
use crate::term::{Atom, Functor, Heap};

/// No more predicates have their modes guessed.
const MOST_GUESSED: usize = 40;

#[derive(Clone, Default, Debug)]
pub struct Request {
    /// Goals that show what to call. If there are none, the model's own text is searched.
    pub samples: Vec<String>,
    /// A goal that the inputs must satisfy.
    pub condition: Option<String>,
    pub renames: Vec<Rename>,
    pub answers_as: AnswersAs,
    pub seed: u64,
}

/// The program's name for one of the model's predicates.
#[derive(Copy, Clone, Debug)]
pub struct Rename {
    own: Atom,
    model: Atom,
    /// `None` for every arity.
    arity: Option<u32>,
}

impl FromStr for Rename {
    type Err = String;

    fn from_str(text: &str) -> Result<Rename, String> {
        let side = |text: &str| match text.trim().rsplit_once('/') {
            Some((name, arity)) => Some((Atom::new(name), Some(arity.parse::<u32>().ok()?))),
            None => Some((Atom::new(text.trim()), None)),
        };
        let sides = text.split_once('=').and_then(|(own, model)| side(own).zip(side(model)));
        match sides.filter(|(own, model)| !own.0.name().is_empty() && !model.0.name().is_empty()) {
            Some(((_, Some(own)), (_, Some(model)))) if own != model => {
                Err("the two predicates must have the same arity".into())
            }
            Some(((own, one), (model, other))) => Ok(Rename { own, model, arity: one.or(other) }),
            None => Err("write it as `own=model` or `own/2=model/2`".into()),
        }
    }
}

impl Rename {
    fn covers(self, functor: Functor) -> bool {
        self.arity.is_none_or(|arity| arity == functor.arity)
    }
}

/// Where the samples of a predicate came from.
#[derive(Copy, Clone, PartialEq, Eq, Debug)]
pub enum Source {
    /// A call that the user wrote.
    Call,
    /// Only a mode line, on a predicate that the model's others call.
    Helper,
    Inferred,
}

impl Request {
    /// The program's name for a predicate of the model.
    pub(super) fn own_name(&self, functor: Functor) -> Atom {
        let rename = self.renames.iter().find(|it| it.model == functor.name && it.covers(functor));
        rename.map_or(functor.name, |it| it.own)
    }

    /// The model's predicate that a sample means. The sample may use either name.
    fn counterpart(&self, model: &Loaded, functor: Functor) -> Option<Functor> {
        let rename = self.renames.iter().find(|it| it.own == functor.name && it.covers(functor));
        let functor = Functor { name: rename.map_or(functor.name, |it| it.model), ..functor };
        defines(&model.program, functor).then_some(functor)
    }

    /// The model, with each renamed predicate also under the program's name.
    pub fn renamed(&self, model: &Loaded) -> Loaded {
        let (mut renamed, mut heap) = (model.clone(), Heap::default());
        for (_, predicate) in model.program.predicates() {
            let functor = predicate.functor;
            let own = Functor { name: self.own_name(functor), ..functor };
            if defines(&model.program, functor) && !defines(&renamed.program, own) {
                let body = heap.generic(functor);
                let args = heap.args(body).to_vec();
                let head = heap.apply(own.name, &args);
                _ = renamed.program.add_clause(&mut heap, head, body, NewClause::default());
            }
        }
        renamed
    }

    pub(super) fn read_condition(&self, model: &Loaded) -> Result<Option<Condition>, String> {
        let read = |text: &String| Condition::read(&model.program, text);
        let condition = self.condition.as_ref().map(read).transpose();
        condition.map_err(|why| format!("--where cannot be read: {why}"))
    }

    pub(super) fn find_samples(
        &self,
        model: &Loaded,
        settings: Settings,
        budget: &Budget,
    ) -> Result<Vec<(Sample, Source)>, String> {
        let program = &model.program;
        let is_known = |rename: &&Rename| {
            let mut all = program.predicates().map(|(_, predicate)| predicate.functor);
            all.any(|it| it.name == rename.model && rename.covers(it) && defines(program, it))
        };
        if let Some(Rename { model, .. }) = self.renames.iter().find(|it| !is_known(it)) {
            return Err(format!("--map names `{}`, which the model does not define", model.name()));
        }
        let reader = SampleReader { program, wanted: &|it| self.counterpart(model, it), budget };
        let mut samples = Vec::new();
        for text in &self.samples {
            let found = reader.in_query(text);
            let found =
                found.map_err(|why| format!("the sample `{text}` cannot be read: {why}"))?;
            if found.is_empty() {
                return Err(format!(
                    "the sample `{text}` calls no predicate that the model defines; if the model has another name for it, give --map OWN=MODEL"
                ));
            }
            samples.extend(found.into_iter().map(|sample| (sample, Source::Call)));
        }
        if !samples.is_empty() {
            return Ok(samples);
        }
        let graph = CallGraph::of(program);
        samples.extend(reader.in_source(model).into_iter().map(|sample| (sample, Source::Call)));
        for sample in samples_in_mode_lines(program) {
            let source =
                if graph.is_helper(sample.functor) { Source::Helper } else { Source::Call };
            samples.push((sample, source));
        }
        // A driver such as `main/0` has no inputs to vary, and a helper may be unlike the program's.
        if samples.iter().all(|(it, source)| *source == Source::Helper || it.functor.arity == 0) {
            let entries = graph.entry_points().filter(|it| it.arity > 0).take(MOST_GUESSED);
            let guessed = entries.filter_map(|it| guess_mode(program, it, settings, budget));
            samples.extend(guessed.map(|sample| (sample, Source::Inferred)));
        }
        Ok(samples)
    }
}

//! The flags that say how to compare programs with a model.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use crate::analysis::compare::{AnswersAs, Rename, Request};

#[derive(Args)]
pub struct CompareFlags {
    /// The model: a program that is known to be right; may be repeated
    #[arg(long, value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
    pub against: Vec<PathBuf>,

    /// A sample call, whose bound arguments show what the inputs look like; may be repeated [default: from the model]
    #[arg(short = 'q', long = "query", value_name = "SAMPLE", allow_hyphen_values = true)]
    samples: Vec<String>,

    /// A goal that the inputs must satisfy, such as 'N >= 0'. The sample's variables in it are inputs
    #[arg(long = "where", value_name = "GOAL", allow_hyphen_values = true)]
    condition: Option<String>,

    /// The program's name for a predicate of the model, such as 'rev=reverse_list'; may be repeated
    #[arg(long = "map", value_name = "OWN=MODEL")]
    renames: Vec<Rename>,

    /// What matters about a call's answers
    #[arg(long, value_enum, value_name = "HOW", default_value_t = How::Bag)]
    answers_as: How,

    /// The seed of the random inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(Copy, Clone, ValueEnum)]
enum How {
    /// The answers and how often each comes, in any order
    Bag,
    /// The answers, in any order and however often
    Set,
    /// Only the first answer
    First,
}

impl CompareFlags {
    pub fn request(&self) -> Request {
        Request {
            samples: self.samples.clone(),
            condition: self.condition.clone(),
            renames: self.renames.clone(),
            answers_as: match self.answers_as {
                How::Bag => AnswersAs::Bag,
                How::Set => AnswersAs::Set,
                How::First => AnswersAs::First,
            },
            seed: self.seed,
        }
    }
}

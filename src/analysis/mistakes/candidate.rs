//! A mistake that a program may have, with the edits that would undo it.

use crate::analysis::source::Written;
use crate::report::{Edit, Fix};
use crate::term::Span;

#[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
pub enum Mistake {
    /// Whatever the report with this index is about.
    Reported(usize),
    // The well-known mistakes, which `catalogue` lists.
    DroppedTail,
    EarlyCut,
    EarlyRecursion,
    EarlyTest,
    LateCut,
    LateGuard,
    LeftRecursion,
    LooseDisjunction,
    LowerCaseVariable,
    MissingCaret,
    MissingCuts,
    MissingElse,
    MissingGuard,
    NarrowNegation,
    NoGenerator,
    NoSolutions,
    NotDistinct,
    OutputBeforeCut,
    Reassigned,
    ResultAsAccumulator,
    StaleFact,
    TestAsGenerator,
    WrappedList,
    WrongStart,
    // What `mutations` undo.
    ArgumentOrder,
    ClauseOrder,
    ExtraArgument,
    ExtraClause,
    ExtraGoal,
    GoalOrder,
    MissingArgument,
    MissingClause,
    MissingCut,
    MissingGoal,
    Negation,
    UnknownName,
    WrongName,
    WrongTerm,
}

impl Mistake {
    /// What seems to be wrong with a clause, in a few words. `part` is the text of the place.
    pub fn summary(self, part: &str) -> String {
        use Mistake::*;
        let claim = match self {
            DroppedTail => "the rest of the list seems to be left out",
            EarlyCut | LateCut | OutputBeforeCut => "the cut seems to be in the wrong place",
            EarlyRecursion | EarlyTest | GoalOrder | LateGuard | LeftRecursion => {
                "its goals seem to be in the wrong order"
            }
            LooseDisjunction => "brackets seem to be missing",
            MissingCut | MissingCuts => "a cut seems to be missing",
            MissingElse => "an else branch seems to be missing",
            MissingGuard | NotDistinct => "a guard seems to be missing",
            MissingGoal | NoGenerator | StaleFact => "a goal seems to be missing",
            MissingClause => "a clause seems to be missing",
            ExtraClause => "the clause seems not to belong",
            ClauseOrder => "the clause seems to come too early",
            ArgumentOrder => {
                return format!("the arguments of `{part}` seem to be in the wrong order");
            }
            ExtraArgument => return format!("`{part}` seems to have an argument too many"),
            MissingArgument => return format!("`{part}` seems to lack an argument"),
            ExtraGoal => return format!("`{part}` seems not to belong"),
            Negation => return format!("`{part}` seems to say the opposite of what is meant"),
            UnknownName | WrongName => return format!("`{part}` seems to be the wrong name"),
            _ => return format!("`{part}` seems to be wrong"),
        };
        claim.into()
    }
}

#[derive(Clone, Debug)]
pub struct Candidate {
    pub mistake: Mistake,
    pub place: Span,
    pub fix: Fix,
    /// Roughly the negative logarithm of the chance that the fix is right. It is low for a common
    /// mistake with few corrections, and high for one guess among thousands, which may pass by chance.
    pub penalty: f32,
    /// Its message says why the program is wrong, and not only what to change.
    pub is_explained: bool,
    /// It has met another criterion, so it is tried and offered whatever its penalty.
    pub is_kept: bool,
    /// How many separate mistakes it undoes.
    pub mistakes: u8,
}

impl Candidate {
    pub fn new(mistake: Mistake, place: Span, fix: Fix, penalty: f32) -> Candidate {
        Candidate { mistake, place, fix, penalty, is_explained: false, is_kept: false, mistakes: 1 }
    }

    /// What a rule of the catalogue gives, which adds the penalty. `None` if there are no edits.
    pub(super) fn explained(
        mistake: Mistake,
        place: Written,
        reason: &str,
        advice: &str,
        edits: impl Into<Option<Vec<Edit>>>,
    ) -> Option<Candidate> {
        let fix =
            Fix::new(format!("{reason}: {advice}"), edits.into().filter(|it| !it.is_empty())?);
        Some(Candidate { is_explained: true, ..Candidate::new(mistake, place.span()?, fix, 0.0) })
    }

    /// A proposal of the report with this index.
    pub fn reported(report: usize, fix: Fix, penalty: f32) -> Option<Candidate> {
        let place = fix.edits.first()?.span;
        let candidate = Candidate::new(Mistake::Reported(report), place, fix, penalty);
        Some(Candidate { is_explained: true, ..candidate })
    }
}

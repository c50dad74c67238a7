//! The kinds of report.

use std::fmt;

use serde::{Serialize, Serializer};

/// Lists each kind once, beside its name.
macro_rules! report_kinds {
    ($($kind:ident = $name:literal,)*) => {
        /// What a report is about.
        #[derive(Copy, Clone, PartialEq, Eq, Hash, Debug)]
        pub enum ReportKind {
            $($kind,)*
        }

        impl ReportKind {
            /// The name in JSON and in `tsld: ignore` comments. Users rely on it, so it never changes.
            pub fn name(self) -> &'static str {
                match self {
                    $(ReportKind::$kind => $name,)*
                }
            }
        }
    };
}

report_kinds! {
    // Reading and loading a program.
    SyntaxError = "syntax_error",
    LoadError = "load_error",
    UnreadableFile = "unreadable_file",
    EmptyFolder = "empty_folder",
    Encoding = "encoding",
    Directive = "directive",
    Import = "import",
    Lesson = "lesson",
    Submission = "submission",
    Redefined = "redefined",
    Expansion = "expansion",
    BuiltinRedefined = "builtin_redefined",
    UnusedSignature = "unused_signature",
    Unsupported = "unsupported",

    // Findings of `check`.
    TypeError = "type_error",
    SelfNesting = "self_nesting",
    MismatchedArgument = "mismatched_argument",
    OddArgument = "odd_argument",
    LowerCaseVariable = "lower_case_variable",
    MissingBrackets = "missing_brackets",
    LooseDisjunction = "loose_disjunction",
    Reassigned = "reassigned",
    UnboundVariable = "unbound_variable",
    DotForComma = "dot_for_comma",
    CommaForDot = "comma_for_dot",
    DirectiveAsFact = "directive_as_fact",
    MistypedNeck = "mistyped_neck",
    NotDynamic = "not_dynamic",
    Singleton = "singleton",
    Discontiguous = "discontiguous",
    Unchecked = "unchecked",

    // Why a query has no answer, or does not end.
    UnknownPredicate = "unknown_predicate",
    Unbound = "unbound",
    Exception = "exception",
    Loop = "loop",
    Limit = "limit",
    IllTypedCall = "ill_typed_call",
    NoMatchingClause = "no_matching_clause",
    FailedTest = "failed_test",
    ConflictingGoals = "conflicting_goals",
    NoValue = "no_value",
    UnboundedVariable = "unbounded_variable",

    // Notes on a run.
    Answer = "answer",
    DuplicateAnswer = "duplicate_answer",
    DiffersFromProlog = "differs_from_prolog",
    IllTypedAnswer = "ill_typed_answer",
    MixedTypes = "mixed_types",
    Stopped = "stopped",
    Undecided = "undecided",
    FileNotRead = "file_not_read",
    DataSyntaxError = "data_syntax_error",
    NoTrace = "no_trace",
    TooLarge = "too_large",

    // Tests, and the search for the clause at fault.
    Test = "test",
    WrongAnswer = "wrong_answer",
    MissingAnswer = "missing_answer",
    ExtraAnswer = "extra_answer",
    ChoicePoint = "choice_point",
    Suspect = "suspect",
    WrongQuery = "wrong_query",
    WrongClause = "wrong_clause",
    MissingClause = "missing_clause",
}

impl fmt::Display for ReportKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for ReportKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

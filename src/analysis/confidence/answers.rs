//! The user's answers to questions, as plunit tests.

use super::rivals::Choice;

/// A call, and the result that the user says is right.
#[derive(Clone, PartialEq, Debug)]
pub struct Answered {
    pub goal: String,
    pub choice: Choice,
}

/// The text of a unit with a test for each answer.
pub fn as_tests(unit: &str, answers: &[Answered]) -> String {
    let test = |(number, it): (usize, &Answered)| {
        format!("test(answer_{number}, {}) :- {}.\n", it.choice.test_option, it.goal)
    };
    let tests: String = (1..).zip(answers).map(test).collect();
    format!(":- begin_tests({unit}).\n\n{tests}\n:- end_tests({unit}).\n")
}

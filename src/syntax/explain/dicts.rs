//! Mistakes between the braces of a dict.

use super::{BrokenClause, Explanation, error_at};
use crate::syntax::lexer::Kind;
use crate::syntax::parser::DictProblem;

impl BrokenClause<'_> {
    pub(super) fn bad_dict(&self, problem: DictProblem) -> Explanation {
        let (token, shown) = (self.token, self.show(self.token));
        let explanation = match problem {
            DictProblem::DuplicateKey => {
                return error_at(token.range(), format!("this dict has the key `{shown}` twice"))
                    .help("remove one of the two, or rename it");
            }
            DictProblem::KeyExpected if token.kind.closes() || token.kind.ends() => {
                return error_at(token.range(), format!("a dict key is missing before `{shown}`"))
                    .help("remove the last comma, or add a `Key: Value` pair");
            }
            DictProblem::KeyExpected => error_at(
                token.range(),
                format!("`{shown}` cannot be a dict key: a key is an atom or a small integer"),
            ),
            DictProblem::ColonExpected => {
                error_at(token.range(), format!("a dict needs `:` after its key, not `{shown}`"))
            }
        };
        explanation.help(match (problem, token.kind) {
            (DictProblem::KeyExpected, Kind::String) => "write the key in single quotes",
            (DictProblem::KeyExpected, Kind::Variable) => {
                "to compute a key, use `put_dict/4` or `Dict.put(Key, Value)`"
            }
            _ if shown.starts_with(':') => "put a space after the colon",
            _ => {
                "a dict is written `tag{key: Value}`; if these braces are no dict, \
                 put a comma or an operator before them"
            }
        })
    }
}

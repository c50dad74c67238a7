//! Seeded random programs with cut, negation, conditionals, arithmetic, exceptions and effects.

const PREDICATES: usize = 4;
const VARIABLES: [&str; 4] = ["A", "B", "C", "D"];

const PRELUDE: &str = "\
:- dynamic seen/1.
among(X, [X|_]).
among(X, [_|T]) :- among(X, T).
show(X) :- ( ground(X) -> writeq(X) ; write(open) ), nl.
";

/// A program and a query on it. A predicate calls only those before it, so every query ends.
pub fn program(seed: u64) -> (String, String) {
    let mut random = Random(fastrand::Rng::with_seed(seed));
    let mut text = PRELUDE.to_string();
    // Enough facts for a hash index.
    (0..70).for_each(|n| text += &format!("wide({}, {}).\n", n % 35, ["a", "b", "1"][n % 3]));
    for predicate in 0..PREDICATES {
        for _ in 0..random.0.usize(2..5) {
            text += &format!("p{predicate}({}, {})", random.term(2), random.term(2));
            if random.0.usize(..4) < predicate.max(1) {
                text += &format!(" :- {}", random.body(predicate, 2));
            }
            text += ".\n";
        }
    }
    let query = format!("p{}(A, B), {}", PREDICATES - 1, random.goal(PREDICATES, 1));
    (text, format!("catch(({query}), error(Error, _), true)"))
}

struct Random(fastrand::Rng);

impl Random {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.0.usize(..choices.len())].into()
    }

    fn term(&mut self, depth: u32) -> String {
        match self.0.u32(..if depth == 0 { 8 } else { 11 }) {
            0..=4 => self.pick(&VARIABLES),
            5..=7 => self.pick(&["0", "1", "2", "1", "a", "[]"]),
            8 => format!("f({})", self.term(depth - 1)),
            9 => format!("[{}, {}]", self.term(depth - 1), self.term(0)),
            _ => format!("[{}|{}]", self.term(depth - 1), self.pick(&VARIABLES)),
        }
    }

    fn expression(&mut self) -> String {
        let operand = self.pick(&["A", "B", "1", "2", "-3", "2.5"]);
        format!("{operand} {} {}", self.pick(&["+", "-", "*", "//", "mod"]), self.0.i32(0..4))
    }

    fn body(&mut self, callable: usize, depth: u32) -> String {
        let goals: Vec<_> = (0..self.0.usize(1..4)).map(|_| self.goal(callable, depth)).collect();
        goals.join(", ")
    }

    fn goal(&mut self, callable: usize, depth: u32) -> String {
        let (x, y) = (self.term(1), self.term(1));
        let kind = self.0.u32(..if depth == 0 { 17 } else { 26 });
        if kind >= 17 {
            let [a, b, c] = [(); 3].map(|()| self.body(callable, depth - 1));
            return match kind {
                17 | 18 => format!("\\+ ({a})"),
                19 => format!("({a} ; {b})"),
                20 => format!("({a} -> {b} ; {c})"),
                21 => format!(
                    "({a} {} {b}{})",
                    self.pick(&["->", "*->"]),
                    self.pick(&["", " ; true"])
                ),
                22 => format!("findall({x}, ({a}), {})", self.pick(&VARIABLES)),
                23 => format!("forall(({a}), ({b}))"),
                24 => format!("catch(({a}), error(_, _), ({b}))"),
                _ => format!("{}(({a}))", self.pick(&["call", "once", "ignore"])),
            };
        }
        match kind {
            0..=4 if callable > 0 => format!("p{}({x}, {y})", self.0.usize(..callable)),
            0..=5 => format!("among({}, [0, 1, 2])", self.pick(&VARIABLES)),
            6 | 7 => "!".into(),
            8 => format!("{x} = {y}"),
            9 if self.0.bool() => format!("{x} \\= {}", self.pick(&["1", "[_|_]", "f(a)"])),
            9 => format!("{x} {} {y}", self.pick(&["==", "\\=="])),
            10 => format!("{} is {}", self.pick(&VARIABLES), self.expression()),
            11 => format!("{} {} 1", self.expression(), self.pick(&["<", ">=", "=:=", "=\\="])),
            12 => format!("show({x})"),
            13 => format!("{}(seen({x}))", self.pick(&["assertz", "asserta", "retract", "call"])),
            14 => format!("wide({}, {})", self.0.u32(..40), self.term(0)),
            15 => format!("between(1, 2, {})", self.pick(&VARIABLES)),
            _ => format!("{}({x})", self.pick(&["var", "nonvar", "integer"])),
        }
    }
}

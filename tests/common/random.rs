//! Seeded random programs with recursion, cut, negation, arithmetic, exceptions and effects.

const PREDICATES: usize = 4;
/// The recursive predicates call `p0`, and are called from `p2` on.
const RECURSIVE: usize = 2;
const VARIABLES: [&str; 4] = ["A", "B", "C", "D"];

const PRELUDE: &str = "\
:- dynamic seen/1.
among(X, [X|_]).
among(X, [_|T]) :- among(X, T).
show(X) :- ( ground(X) -> writeq(X) ; write(open) ), nl.
";

/// The first argument of the recursive predicates, which shrinks to `Rest` with each call.
struct Measure {
    base: &'static str,
    /// In the head of a recursive clause, and the goals that start its body.
    step: (&'static str, &'static str),
    /// For the calls from other predicates.
    sizes: [&'static str; 3],
}

const MEASURES: [Measure; 3] = [
    Measure { base: "[]", step: ("[C|Rest]", ""), sizes: ["[1]", "[0, _]", "[1, 2, 1]"] },
    Measure { base: "z", step: ("s(Rest)", ""), sizes: ["s(z)", "s(s(z))", "s(s(s(z)))"] },
    Measure { base: "0", step: ("N", "N > 0, Rest is N - 1, "), sizes: ["1", "2", "3"] },
];

/// A program and a query on it. Each of `p0` to `p3` calls only those before it. `r0` and `r1` call
/// themselves and each other, but with a smaller first argument, so every query ends.
pub fn program(seed: u64) -> (String, String) {
    let measure = &MEASURES[(seed / 2) as usize % MEASURES.len()];
    let mut random = Random(fastrand::Rng::with_seed(seed), measure);
    let mut text = PRELUDE.to_string();
    // Enough facts for a hash index.
    (0..70).for_each(|n| text += &format!("wide({}, {}).\n", n % 35, ["a", "b", "1"][n % 3]));
    let mut definitions: Vec<_> = (0..PREDICATES).map(|number| random.plain(number)).collect();
    definitions.extend((0..RECURSIVE).map(|number| random.recursive(number)));
    random.0.shuffle(&mut definitions);
    text += &definitions.concat();
    let mut calls =
        [format!("p{}(A, B)", PREDICATES - 1), format!("r0({}, A, B)", measure.sizes[2])];
    calls.rotate_left(seed as usize % 2);
    let query = format!("({}), {}", calls.join(" ; "), random.goal(PREDICATES, 1));
    (text, format!("catch(({query}), error(Error, _), true)"))
}

struct Random(fastrand::Rng, &'static Measure);

impl Random {
    fn plain(&mut self, number: usize) -> String {
        let mut text = String::new();
        for _ in 0..self.0.usize(2..5) {
            text += &format!("p{number}({}, {})", self.term(2), self.term(2));
            if self.0.usize(..4) < number.max(1) {
                text += &format!(" :- {}", self.body(number, 2));
            }
            text += ".\n";
        }
        text
    }

    /// A base case and one or two recursive clauses, in any order.
    fn recursive(&mut self, number: usize) -> String {
        let Measure { base, step: (step, guard), .. } = self.1;
        let (first, cut) = (self.pick(&[base, base, "_"]), self.pick(&["", "", " :- !"]));
        let mut clauses = vec![format!("r{number}({first}, {}){cut}.\n", self.arguments())];
        for _ in 0..self.0.usize(1..3) {
            let mut goals: Vec<_> = (0..self.0.usize(..3)).map(|_| self.goal(1, 1)).collect();
            goals.extend((0..1 + self.0.usize(..4) / 3).map(|_| self.recursive_goal()));
            self.0.shuffle(&mut goals);
            let (arguments, body) = (self.arguments(), goals.join(", "));
            clauses.push(format!("r{number}({step}, {arguments}) :- {guard}{body}.\n"));
        }
        self.0.shuffle(&mut clauses);
        clauses.concat()
    }

    /// Mostly variables, so that a recursion often gets to its base case and back.
    fn arguments(&mut self) -> String {
        let argument = |usual: &str| if self.0.bool() { usual.into() } else { self.term(1) };
        ["A", "B"].map(argument).join(", ")
    }

    fn recursive_call(&mut self, size: &str) -> String {
        format!("r{}({size}, {})", self.0.usize(..RECURSIVE), self.arguments())
    }

    /// A call on the rest of the first argument, by itself or inside a control construct.
    fn recursive_goal(&mut self) -> String {
        let (call, other) = (self.recursive_call("Rest"), self.goal(1, 0));
        match self.0.u32(..12) {
            0 => format!("\\+ {call}"),
            1 => format!("({call} -> true ; {other})"),
            2 => format!("({other} ; {call})"),
            3 => format!("findall(A, {call}, D)"),
            4 => format!("catch({call}, error(_, _), true)"),
            _ => call,
        }
    }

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
            0 if callable > 1 => {
                let size = self.pick(&self.1.sizes);
                self.recursive_call(&size)
            }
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

//! Seeded random constraint problems, each with its meaning in Rust for a search by brute force.

use std::rc::Rc;

pub const VARIABLES: [&str; 4] = ["A", "B", "C", "D"];
/// Every domain is within this.
const VALUES: std::ops::RangeInclusive<i64> = -3..=4;

type Values = [i64; 4];

/// A text, and its value for given values of the variables.
struct Part<T>(String, Rc<dyn Fn(&Values) -> T>);
/// It has no value where it divides by zero, for instance.
type Expression = Part<Option<i64>>;
type Formula = Part<bool>;

fn part<T>(text: String, meaning: impl Fn(&Values) -> T + 'static) -> Part<T> {
    Part(text, Rc::new(meaning))
}

pub struct Problem {
    /// Constraints on `VARIABLES`, in any order, which give each a finite domain.
    pub goals: Vec<String>,
    /// In lexicographic order.
    pub solutions: Vec<Values>,
    /// For `labeling/2`.
    pub options: String,
}

pub fn problem(seed: u64) -> Problem {
    let mut random = Random(fastrand::Rng::with_seed(seed));
    let mut parts: Vec<_> = (0..VARIABLES.len()).map(|var| random.domain(var)).collect();
    for _ in 0..random.0.usize(1..4) {
        let constraint = if random.0.usize(..3) == 0 { random.global() } else { random.formula(2) };
        let at = if random.0.usize(..3) == 0 { random.0.usize(..parts.len()) } else { parts.len() };
        parts.insert(at, constraint);
    }
    let count = VALUES.count() as i64;
    let all = (0..count.pow(4))
        .map(|n| [3, 2, 1, 0].map(|at| VALUES.start() + n / count.pow(at) % count));
    let solutions = all.filter(|values| parts.iter().all(|part| part.1(values))).collect();
    let groups: [&[&str]; 3] =
        [&["leftmost", "ff", "ffc", "min", "max"], &["up", "down"], &["step", "enum", "bisect"]];
    let options = groups.map(|group| random.pick(group)).join(", ");
    Problem { goals: parts.into_iter().map(|part| part.0).collect(), solutions, options }
}

fn floored(x: i64, y: i64) -> Option<i64> {
    (y != 0).then(|| (x as f64 / y as f64).floor() as i64)
}

fn power(x: i64, y: i64) -> Option<i64> {
    (y >= 0 || x.abs() == 1).then(|| x.pow(y.unsigned_abs() as u32))
}

type Function = (&'static str, fn(i64, i64) -> Option<i64>);
const FUNCTIONS: [Function; 13] = [
    ("+", |x, y| Some(x + y)),
    ("+", |x, y| Some(x + y)),
    ("-", |x, y| Some(x - y)),
    ("-", |x, y| Some(x - y)),
    ("*", |x, y| Some(x * y)),
    ("*", |x, y| Some(x * y)),
    ("//", i64::checked_div),
    ("div", floored),
    ("mod", |x, y| Some(x - y * floored(x, y)?)),
    ("rem", i64::checked_rem),
    ("min", |x, y| Some(x.min(y))),
    ("max", |x, y| Some(x.max(y))),
    ("xor", |x, y| Some(x ^ y)),
];

type Relation = (&'static str, fn(&i64, &i64) -> bool);
const RELATIONS: [Relation; 6] = [
    ("#=", i64::eq),
    ("#<", i64::lt),
    ("#>", i64::gt),
    ("#=<", i64::le),
    ("#>=", i64::ge),
    ("#\\=", i64::ne),
];

type Connective = (&'static str, fn(bool, bool) -> bool);
const CONNECTIVES: [Connective; 6] = [
    ("#/\\", |a, b| a && b),
    ("#\\/", |a, b| a || b),
    ("#\\", |a, b| a != b),
    ("#<==>", |a, b| a == b),
    ("#==>", |a, b| !a || b),
    ("#<==", |a, b| a || !b),
];

struct Random(fastrand::Rng);

impl Random {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    fn domain(&mut self, var: usize) -> Formula {
        let (low, high, extra) = (self.0.i64(-2..=1), self.0.i64(1..=3), self.0.i64(VALUES));
        let text = format!("{} in ({low})..{high} \\/ ({extra})", VARIABLES[var]);
        part(text, move |v| (low..=high).contains(&v[var]) || v[var] == extra)
    }

    fn leaf(&mut self) -> Expression {
        let (var, number) = (self.0.usize(..4), self.0.i64(VALUES));
        match self.0.usize(..4) {
            0 => part(format!("({number})"), move |_| Some(number)),
            _ => part(VARIABLES[var].into(), move |v| Some(v[var])),
        }
    }

    fn expression(&mut self, depth: u32) -> Expression {
        let applied =
            |(name, function): Function, Part(a, x): Expression, Part(b, y): Expression| {
                part(format!("{name}({a}, {b})"), move |v| function(x(v)?, y(v)?))
            };
        match self.0.usize(..if depth == 0 { 1 } else { 12 }) {
            0..=3 => self.leaf(),
            4 => applied(("^", power), self.leaf(), self.leaf()),
            5 => {
                let (Part(text, x), sign) = (self.expression(depth - 1), self.pick(&["abs", "-"]));
                part(format!("{sign}({text})"), move |v| {
                    x(v).map(|x| if sign == "-" { -x } else { x.abs() })
                })
            }
            _ => applied(
                self.pick(&FUNCTIONS),
                self.expression(depth - 1),
                self.expression(depth - 1),
            ),
        }
    }

    fn formula(&mut self, depth: u32) -> Formula {
        match self.0.usize(..if depth == 0 { 7 } else { 11 }) {
            0..=5 => {
                let (Part(a, x), Part(b, y)) = (self.expression(2), self.expression(1));
                let (name, holds) = self.pick(&RELATIONS);
                part(format!("{a} {name} {b}"), move |v| {
                    x(v).zip(y(v)).is_some_and(|(x, y)| holds(&x, &y))
                })
            }
            6 => self.domain(self.0.clone().usize(..4)),
            7 => {
                let Part(text, holds) = self.formula(depth - 1);
                part(format!("#\\ ({text})"), move |v| !holds(v))
            }
            _ => {
                let (Part(a, x), Part(b, y)) = (self.formula(depth - 1), self.formula(depth - 1));
                let (name, holds) = self.pick(&CONNECTIVES);
                part(format!("({a}) {name} ({b})"), move |v| holds(x(v), y(v)))
            }
        }
    }

    fn global(&mut self) -> Formula {
        let mut order = [0, 1, 2, 3];
        self.0.shuffle(&mut order);
        let ([a, b, c, d], [i, j, k, l]) = (order.map(|var| VARIABLES[var]), order);
        let (n, m, (name, holds)) =
            (self.0.i64(VALUES), self.0.i64(0..3), self.pick(&RELATIONS[..5]));
        match self.0.usize(..11) {
            0 | 1 => {
                let name = self.pick(&["all_different", "all_distinct"]);
                part(format!("{name}([{a}, {b}, {n}, {c}, {d}])"), move |v| {
                    (0..4).all(|at| v[at] != n && !v[..at].contains(&v[at]))
                })
            }
            2 => part(format!("sum([{a}, {b}, {c}], {name}, {d})"), move |v| {
                holds(&(v[i] + v[j] + v[k]), &v[l])
            }),
            3 => part(
                format!("scalar_product([{n}, {m}, 2], [{a}, {b}, {c}], {name}, 3)"),
                move |v| holds(&(n * v[i] + m * v[j] + 2 * v[k]), &3),
            ),
            4 => part(format!("element({a}, [{b}, {n}, {c}], {d})"), move |v| {
                [(1, v[j]), (2, n), (3, v[k])].contains(&(v[i], v[l]))
            }),
            5 => {
                let rows: Vec<_> = (0..12).map(|_| [(); 2].map(|()| self.0.i64(-1..3))).collect();
                let text = format!("tuples_in([[{a}, {b}], [{b}, {c}]], {rows:?})");
                part(text, move |v| rows.contains(&[v[i], v[j]]) && rows.contains(&[v[j], v[k]]))
            }
            6 => part(
                format!("global_cardinality([{a}, {b}, {c}], [2-_, 0-{m}, 1-{d}])"),
                move |v| {
                    let count = |key| [i, j, k].iter().filter(|&&at| v[at] == key).count() as i64;
                    count(0) == m && count(1) == v[l] && count(0) + count(1) + count(2) == 3
                },
            ),
            7 => part(format!("chain([{a}, {b}, {c}], {name})"), move |v| {
                holds(&v[i], &v[j]) && holds(&v[j], &v[k])
            }),
            8 => part(format!("lex_chain([[{a}, {b}, {n}], [{c}, {d}, 0]])"), move |v| {
                [v[i], v[j], n] <= [v[k], v[l], 0]
            }),
            9 => part("circuit([A, B, C, D])".into(), |v| {
                let mut walk = std::iter::successors(Some(v[0]), |&at| {
                    v.get(usize::try_from(at - 1).ok()?).copied()
                });
                walk.by_ref().take(4).position(|at| at == 1) == Some(3)
            }),
            _ => part(format!("{a} #< {b} #<==> {c}"), move |v| i64::from(v[i] < v[j]) == v[k]),
        }
    }
}

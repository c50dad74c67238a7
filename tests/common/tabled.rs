//! Seeded random tabled programs on a small graph: left, right, double and mutual recursion, and modes.

const TABLES: usize = 3;

/// A program, and a query that sorts its answers, since the order of a table's is not defined.
pub fn program(seed: u64) -> (String, String) {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text = String::from(":- table p0/2, p1/2, p2/2, walk//1.\n");
    text += ":- table least(_, _, min), most(_, _, max), best(_, _, lattice(smaller/3)).\n";
    for _ in 0..random.usize(2..10) {
        text += &format!("edge({}, {}, {}).\n", random.u8(..6), random.u8(..6), random.u8(1..9));
    }
    let link = |random: &mut fastrand::Rng, from: &str, to: &str| match random.usize(..TABLES + 2) {
        table @ ..TABLES => format!("p{table}({from}, {to})"),
        _ => format!("edge({from}, {to}, _)"),
    };
    for table in 0..TABLES {
        for _ in 0..random.usize(1..5) {
            let random = &mut random;
            let body = match random.u8(..8) {
                0 => "edge(X, Y, _)".into(),
                1 => link(random, "Y", "X"),
                2 => format!("{}, X < Y", link(random, "X", "Y")),
                3 => format!("({} ; {})", link(random, "X", "Y"), link(random, "Y", "X")),
                4 => format!("{}, Y is (Z + 1) mod 6, \\+ edge(Y, Y, _)", link(random, "X", "Z")),
                _ => format!("{}, {}", link(random, "X", "Z"), link(random, "Z", "Y")),
            };
            text += &format!("p{table}(X, Y) :- {body}.\n");
        }
    }
    for (name, joined) in [("least", "A + B"), ("most", "min(A, B)"), ("best", "max(A, B)")] {
        let [first, second] = [["edge", name], [name, "edge"], [name, name]][random.usize(..3)];
        text +=
            &format!("{name}(X, Y, C) :- {first}(X, Z, A), {second}(Z, Y, B), C is {joined}.\n");
        text += &format!("{name}(X, Y, C) :- edge(X, Y, C).\n");
    }
    text += "smaller(A, B, C) :- C is min(A, B).\n";
    text += "walk(Y) --> walk(X), [Y], { p0(X, Y) }.\nwalk(X) --> [X].\n";
    let mut queries = Vec::new();
    for number in 0..4 {
        let [from, to] = ["_X", "_Y"]
            .map(|var| if random.u8(..3) == 0 { random.u8(..6).to_string() } else { var.into() });
        let goal = match random.usize(..TABLES + 3) {
            table @ ..TABLES => format!("p{table}({from}, {to})"),
            TABLES => format!("phrase(walk({to}), {:?}, _C)", [(); 3].map(|()| random.u8(..6))),
            _ => format!("{}({from}, {to}, _C)", ["least", "most", "best"][random.usize(..3)]),
        };
        queries.push(format!(
            "findall(_T, (_T = {goal}, call(_T)), _L{number}), msort(_L{number}, L{number})"
        ));
    }
    (text, queries.join(", "))
}

//! Figures for the tests.

use crate::export::{Figure, FigureNode, Leaf, StepResult};
use crate::term::chars::subscript;

pub const AWKWARD: &str = r#"'a "b" <c> & \ $ % _ {d} ] #'"#;

pub fn root(goals: &[&str]) -> FigureNode {
    FigureNode { goals: goals.iter().map(|&goal| goal.into()).collect(), ..FigureNode::default() }
}

pub fn step(parent: usize, clause: u32, goals: &[&str], bindings: &[(&str, &str)]) -> FigureNode {
    FigureNode {
        parent: Some(parent),
        clause: Some(clause),
        bindings: bindings.iter().map(|&(name, value)| (name.into(), value.into())).collect(),
        ..root(goals)
    }
}

fn success(parent: usize, clause: u32, bindings: &[(&str, &str)]) -> FigureNode {
    FigureNode { leaf: Some(Leaf::Success), ..step(parent, clause, &[], bindings) }
}

pub fn failed(parent: usize, clause: u32, goals: &[&str]) -> FigureNode {
    let (leaf, doomed) = (goals.is_empty().then_some(Leaf::False), !goals.is_empty());
    FigureNode { outcome: StepResult::False, leaf, doomed, ..step(parent, clause, goals, &[]) }
}

fn wrong(parent: usize, clause: u32, note: &str) -> FigureNode {
    FigureNode {
        outcome: StepResult::Wrong,
        leaf: Some(Leaf::Wrong),
        blamed: true,
        note: Some(note.into()),
        ..step(parent, clause, &[], &[])
    }
}

fn via(word: &str, node: FigureNode) -> FigureNode {
    FigureNode { clause: None, via: Some(word.into()), ..node }
}

pub fn figure(nodes: Vec<FigureNode>) -> Figure {
    let mut blamed: Vec<_> = nodes.iter().filter(|it| it.blamed).flat_map(|it| it.clause).collect();
    blamed.sort_unstable();
    blamed.dedup();
    let complete = !nodes.iter().any(|node| node.folded);
    Figure { title: nodes[0].goals.join(", "), nodes, complete, blamed, ..Figure::default() }
}

/// The tree of the paper's Example 1.
pub fn example1() -> Figure {
    figure(vec![
        root(&["r(X)"]),
        step(0, 5, &["p(X)", "q(X)"], &[]),
        step(1, 1, &["q(1)"], &[("X", "1")]),
        success(2, 3, &[]),
        wrong(2, 4, "int is not atom"),
        step(1, 2, &["q(0)"], &[("X", "0")]),
        failed(5, 3, &[]),
        wrong(5, 4, "int is not atom"),
    ])
}

/// The tree of the paper's Example 2.
pub fn example2() -> Figure {
    figure(vec![
        root(&["q(X)"]),
        success(0, 2, &[("X", "a")]),
        FigureNode { blamed: true, ..step(0, 3, &["p(a)"], &[]) },
        wrong(2, 1, "atom is not int"),
    ])
}

/// A tree in the shape of naive reverse, with every kind of mark.
pub fn marks() -> Figure {
    let [h1, t1, r1, h2, t2, r2] = &[("H", 1), ("T", 1), ("R", 1), ("H", 2), ("T", 2), ("R", 2)]
        .map(|(name, depth)| name.to_owned() + &subscript(depth));
    let (last, test) = (&*format!("app({r1},[1],R)"), r"\+bad(R)");
    let inner = [format!("nrev([],{r2})"), format!("app({r2},[2],{r1})")];
    let raised = FigureNode { outcome: StepResult::Error, ..step(7, 0, &[], &[]) };
    figure(vec![
        root(&["nrev([1,2],R)", test]),
        failed(0, 1, &[test]),
        FigureNode { doomed: true, ..via("not", failed(1, 0, &[])) },
        step(0, 2, &[&format!("nrev([2],{r1})"), last, test], &[(h1, "1"), (t1, "[2]")]),
        FigureNode { folded: true, ..failed(3, 1, &[last, test]) },
        step(3, 2, &[&inner[0], &inner[1], last, test], &[(h2, "2"), (t2, "[]")]),
        via("library", step(5, 0, &[test], &[("R", "[2,1]")])),
        FigureNode { inner: true, ..step(6, 5, &["N is M+1"], &[]) },
        FigureNode { inner: true, note: Some("M is unbound".into()), ..via("is", raised) },
        via("not", success(6, 0, &[])),
        FigureNode { cut: true, ..step(5, 2, &[], &[]) },
    ])
}

/// Text that each format could mistake for its own syntax.
pub fn awkward() -> Figure {
    let odd = "'a\nb\x1b[2J\0\u{202e}\u{ffff}'";
    let long = format!("len([{}],N)", vec!["item"; 200].join(","));
    figure(vec![
        root(&[&format!("p({AWKWARD})")]),
        step(0, 1, &[odd, r"'\N \G &lt; ]]> -- !` ^~|'"], &[("X", AWKWARD)]),
        step(1, 2, &["é(ação,Łódź,őß)", "λ(Ωμέγα,T₁₂,…)", "日本語(😀)"], &[("Y", odd)]),
        wrong(2, 3, AWKWARD),
        step(0, 4, &[&long], &[("Z", "'**b** [a](b) $$x$$ <b>'")]),
        via("]", step(4, 0, &["]"], &[])),
    ])
}

//! Every format on the same figures.

pub(super) mod samples;

use serde_json::{Value, json};

use self::samples::{AWKWARD, failed, figure, root, step};
use super::*;

fn styled(figure: &Figure, format: Format, style: Style) -> String {
    let mut bytes = Vec::new();
    write(figure, format, style, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn written(figure: &Figure, format: Format) -> String {
    styled(figure, format, Style::default())
}

fn chain(depth: usize) -> Figure {
    let steps = (0..depth).map(|parent| step(parent, 1, &["p"], &[]));
    figure([root(&["p"])].into_iter().chain(steps).collect())
}

fn fan(width: u32) -> Figure {
    figure([root(&["p"])].into_iter().chain((1..=width).map(|at| failed(0, at, &[]))).collect())
}

#[test]
fn the_papers_second_example_in_every_format() {
    for format in Format::ALL {
        let name = format!("example2_{}", format.name());
        insta::assert_snapshot!(name, written(&samples::example2(), format));
    }
}

#[test]
fn the_outline_shows_every_mark() {
    let outlines = [samples::example1(), samples::marks()].map(|it| written(&it, Format::Text));
    insta::assert_snapshot!(outlines.join("\n"));
}

#[test]
fn the_outline_of_a_subtree_names_its_root() {
    let subtree = Figure { title: "?- top(X).".into(), ..chain(1) };
    assert_eq!(written(&subtree, Format::Text), "?- top(X).\np\n↓  (1) p\n");
}

#[test]
fn ascii_leaves_none_of_our_marks() {
    crate::term::chars::use_ascii(true);
    for format in Format::ALL.into_iter().filter(|&it| !matches!(it, Format::Json)) {
        let text = styled(&samples::marks(), format, Style { ascii: true, colour: false });
        assert!(text.is_ascii(), "{text}");
    }
}

#[test]
fn only_text_takes_terminal_colours() {
    for format in Format::ALL {
        let text = styled(&samples::example1(), format, Style { ascii: false, colour: true });
        assert_eq!(text.contains("\x1b[1;31mwrong\x1b[0m"), format == Format::Text);
    }
}

#[test]
fn awkward_atoms_stay_text() {
    let expected = [
        (Format::Text, AWKWARD),
        (Format::Dot, r"'a &quot;b&quot; &lt;c&gt; &amp; \\ $ % _ {d} &#93; #'"),
        (Format::Mermaid, "'a #34;b#34; #60;c#62; #38; #92; #36; #37; #95; #123;d#125; ] #35;'"),
        (Format::Mermaid, "'a#92;<span></span>nb"),
        (Format::Svg, r"'a &quot;b&quot; &lt;c&gt; &amp; \ $ % _ {d} ] #'"),
        (Format::Latex, r"<c>\ \symbol{38}\ \symbol{92}\ \symbol{36}\ \symbol{37}\ \symbol{95}"),
    ];
    for (format, atom) in expected {
        let text = written(&samples::awkward(), format);
        assert!(text.contains(atom), "{text}");
        assert!(text.lines().all(|line| visible(line) == line), "{text}");
    }
    assert!(written(&samples::awkward(), Format::Latex).is_ascii());
}

#[test]
fn json_keeps_terms_whole() {
    let figure = samples::awkward();
    let tree: Value = serde_json::from_str(&written(&figure, Format::Json)).unwrap();
    for (index, node) in figure.nodes.iter().enumerate() {
        assert_eq!(tree["nodes"][index]["goals"], json!(node.goals));
    }
    assert_eq!(tree["nodes"][1]["bindings"], json!({ "X": AWKWARD }));
}

#[test]
fn a_deep_chain_is_a_line_a_step() {
    let figure = chain(15_000);
    let text = written(&figure, Format::Text);
    assert_eq!(text.len(), "?- p.\n".len() + 15_000 * "↓  (1) p\n".len());
    let json = written(&figure, Format::Json);
    assert!(json.lines().nth_back(1).unwrap().starts_with(r#"{"id":15000,"parent":14999,"#));
}

#[test]
fn an_outline_that_forks_at_every_step_stays_narrow() {
    let forks = (0..500).flat_map(|at| [failed(2 * at, 1, &[]), step(2 * at, 2, &["p"], &[])]);
    let text = written(&figure([root(&["p"])].into_iter().chain(forks).collect()), Format::Text);
    assert!(text.lines().all(|line| line.chars().count() < 70));
    assert_eq!(text.lines().last(), Some("[+496]          └─ (2) p"));
}

#[test]
fn latex_scales_a_large_tree_to_the_page() {
    let source = written(&fan(1000), Format::Latex);
    assert!(source.contains(r"\useasboundingbox (0,0) rectangle (14000.00,"));
}

#[test]
fn latex_refuses_a_huge_tree_before_writing() {
    let accents = figure(vec![root(&[&"Ç".repeat(120)]); 200]);
    for figure in [chain(5000), fan(20_000), accents] {
        let mut bytes = Vec::new();
        let error = write(&figure, Format::Latex, Style::default(), &mut bytes).unwrap_err();
        assert!(error.to_string().contains("--depth"));
        assert!(bytes.is_empty());
    }
}

#[test]
fn mermaid_is_cut_to_what_it_will_draw() {
    let edges = |figure: &Figure| written(figure, Format::Mermaid).matches(" ---").count();
    assert_eq!((edges(&fan(500)), notice(&fan(500), Format::Mermaid)), (500, None));
    assert_eq!(edges(&fan(501)), 500);
    assert!(notice(&fan(501), Format::Mermaid).unwrap().contains("501 shallowest of the 502"));
    let long = "_".repeat(100);
    let steps = (0..200).map(|parent| step(parent, 1, &[&long], &[]));
    let wordy = figure([root(&["p"])].into_iter().chain(steps).collect());
    let cut = written(&wordy, Format::Mermaid);
    assert!((45_000..=50_000).contains(&cut.len()), "{}", cut.len());
    assert!(cut.contains("The tree goes on"));
}

#[test]
fn ascii_leaves_users_text_alone() {
    let figure = figure(vec![root(&["p"]), step(0, 1, &["'×' → '…₂'"], &[])]);
    for format in [Format::Text, Format::Dot, Format::Mermaid, Format::Svg] {
        assert!(
            styled(&figure, format, Style { ascii: true, colour: false }).contains("'×' → '…₂'")
        );
    }
}

#[test]
fn no_format_passes_a_c1_control_on() {
    let mut figure = figure(vec![root(&["p"]), step(0, 1, &["\u{9b}31m"], &[])]);
    figure.clauses.push((1, "p. % \u{9b}31m".into()));
    for format in Format::ALL {
        assert!(!written(&figure, format).contains('\u{9b}'), "{format:?}");
    }
}

#[test]
fn odd_figures_are_still_written() {
    let cyclic =
        figure(vec![step(1, 1, &[""], &[]), step(1, 1, &[" "], &[]), step(0, 1, &[], &[])]);
    for figure in [Figure::default(), cyclic] {
        for format in Format::ALL {
            assert!(written(&figure, format).ends_with('\n'));
        }
    }
}

#[test]
fn a_closed_pipe_keeps_its_kind() {
    struct Closed;
    impl Write for Closed {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    for format in Format::ALL {
        let error = write(&chain(200), format, Style::default(), &mut Closed).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
    }
}

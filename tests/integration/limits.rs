//! Large and hostile inputs: no recursion on depth, no blow-up on sharing, and limits that say so.

use tsld::{Mode, Program, Settings, Solution, Verdict};

use crate::common::random;

/// Far deeper than a test thread's stack could recurse.
const DEEP: usize = 30_000;
const WALK: &str = "len([], 0).\nlen([_|T], N) :- len(T, M), N is M + 1.\n\
                    double(0, a).\ndouble(N, f(T, T)) :- N > 0, M is N - 1, double(M, T).\nany(_).\n";

fn solve(text: &str, goal: &str, adjust: impl FnOnce(&mut Settings)) -> Solution {
    let mut settings = Settings::default();
    adjust(&mut settings);
    Program::from_text("case.pl", text).unwrap().query(goal, settings, 1).unwrap()
}

#[test]
fn long_lists_and_deep_terms_are_ordinary() {
    let nested = format!("{}a{}", "f(".repeat(DEEP), ")".repeat(DEEP));
    let text = format!("{WALK}deep({nested}).\nsum(1{}).\n", "+1".repeat(DEEP));
    for goal in [
        format!("numlist(1, {DEEP}, _L), len(_L, {DEEP})"),
        format!("length(_L, {DEEP}), len(_L, {DEEP})"),
        "deep(_A), deep(_B), _A = _B, deep(_A), _A == _B, assertz(kept(_A)), kept(_B)".into(),
        format!("sum(_S), {} is _S", DEEP + 1),
    ] {
        assert_eq!(solve(&text, &goal, |_| ()).verdict, Verdict::True, "{goal}");
    }
    assert_eq!(solve(&text, "deep(T)", |_| ()).answers[0].bindings[0].1, nested);
    assert_eq!(solve(&text, "deep(T), T = 1", |_| ()).verdict, Verdict::Wrong);
}

#[test]
fn heavy_sharing_does_not_blow_up() {
    let both = "double(60, _A), double(60, _B)";
    for (goal, verdict) in [
        ("any([_A, _B]), _A = _B, _A == _B, ground(_A)", Verdict::True),
        ("_A = [_B]", Verdict::False),
        ("any([_A, 1])", Verdict::False),
    ] {
        assert_eq!(solve(WALK, &format!("{both}, {goal}"), |_| ()).verdict, verdict, "{goal}");
    }
}

#[test]
fn each_limit_is_named() {
    let text = &format!(
        "{WALK}loop :- loop.\ngrow(X) :- grow([X]), any.\nany.\n\
         twice(A) :- atom_concat(A, A, B), twice(B).\n"
    );
    // Without optimisation, the lists take half a minute to reach that limit.
    let heavy = match cfg!(debug_assertions) {
        true => {
            "format(string(_S), '~*c', [500000, 97]), repeat, open_string(_S, _I), close(_I), fail"
        }
        false => "length(_, _), fail",
    };
    for (goal, steps, says) in [
        ("loop", 5000, "--max-steps"),
        ("grow(_)", u64::MAX, "--max-memory"),
        ("length(_, 10000000000000)", 5000, "--max-memory"),
        (heavy, 100_000, "work on large terms"),
        ("double(60, _T), nl(_T)", 5000, "cells"),
        ("twice(a)", 5000, "--max-memory"),
        ("_ is 9 ** (9 ** 12)", 5000, "bits"),
    ] {
        let solution =
            solve(text, goal, |limits| (limits.max_steps, limits.max_memory) = (steps, 8 << 20));
        let said = solution.diagnosis.unwrap().to_string();
        assert!(solution.verdict == Verdict::Unknown && said.contains(says), "{said}");
    }
}

#[test]
fn endless_capturing_of_output_is_stopped() {
    let said = solve("p :- with_output_to(string(_), p).", "p", |_| ()).diagnosis.unwrap();
    assert!(said.to_string().contains("limit of 1000 calls"), "{said}");
}

#[test]
fn directives_get_few_steps_after_one_reached_a_limit() {
    let text = ":- _ is 9 ** (9 ** 12), assertz(ran(huge)).\n\
                :- between(1, inf, N), N > 60000, assertz(ran(long)).\n:- assertz(ran(short)).\n";
    assert_eq!(solve(text, "ran(X)", |_| ()).answers[0].to_string(), "X = short");
}

/// How many random cases to try. `FUZZ_ROUNDS` asks for more.
fn rounds(usual: u64) -> u64 {
    std::env::var("FUZZ_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

/// Tight limits, in each mode in turn.
fn brief(seed: u64) -> Settings {
    let mut settings = Settings::default();
    settings.mode = [Mode::Strict, Mode::Lenient, Mode::Off][seed as usize % 3];
    (settings.max_steps, settings.max_memory) = (2000, 64 << 20);
    settings
}

/// The text with one or two of its last words replaced, swapped or repeated.
fn mangled(text: &str, seed: u64) -> String {
    let pieces = [
        "(", ")", "[", "]", "|", ",", ".", "'", "\"", "_", "!", "\\+", ";", "->", ":-", "-->",
        "{}", "0'", "é", "1", "a",
    ];
    let mut random = fastrand::Rng::with_seed(seed);
    let mut words: Vec<&str> = text.split_inclusive([' ', '(', ',', '[']).collect();
    for _ in 0..random.usize(1..3) {
        let [at, other] = [(); 2].map(|()| words.len() - 1 - random.usize(..words.len().min(60)));
        match random.u8(..4) {
            0 => words[at] = pieces[random.usize(..pieces.len())],
            1 => words.swap(at, other),
            _ => words[at] = words[other],
        }
    }
    words.concat()
}

#[test]
fn mangled_programs_end_in_a_result_or_an_error() {
    let rounds = rounds(40);
    let mut ran = 0;
    for seed in 0..rounds {
        let (text, goal) = random::program(seed);
        let (text, settings) = (mangled(&text, seed), brief(seed));
        match Program::from_text("case.pl", &text) {
            Err(error) => assert!(error.messages.iter().all(|message| message.place.is_some())),
            Ok(program) => {
                let solution = program
                    .query(&goal[6..goal.find(", error(Error").unwrap()], settings, 3)
                    .unwrap();
                assert_eq!(solution.answers.is_empty(), solution.diagnosis.is_some());
                let findings = program.check(settings);
                assert!(
                    findings.type_errors.iter().all(|clause| !findings.undecided.contains(clause))
                );
                ran += 1;
            }
        }
    }
    assert!(ran > rounds / 20, "only {ran} programs still loaded");
}

/// One of the patterns, with a random value for each `@` in it.
fn filled(random: &mut fastrand::Rng, patterns: &[&str], values: &[&str]) -> String {
    let mut parts = patterns[random.usize(..patterns.len())].split('@');
    let first = parts.next().unwrap().to_string();
    parts.fold(first, |goal, part| goal + values[random.usize(..values.len())] + part)
}

#[test]
fn streams_survive_any_order_and_any_arguments() {
    #[rustfmt::skip]
    let patterns = [
        "open(@, @, _, [alias(@)])", "open(f, @, _, [alias(@), type(binary)])", "open_string(@, _S)",
        "open(f, read, _, [alias(i), encoding(@)])", "open(f, update, _, [alias(o)])", "close(@)",
        "see(@)", "seen", "tell(@)", "append(@)", "told", "set_input(@)", "set_output(@)",
        "write(@, 'é. ')", "put_byte(@, @)", "format(@, '~w~t~9|~p~n', [@, @])", "print(@)",
        "get_char(@, _)", "get_byte(@, _)", "peek_string(@, @, _)", "read(@, _)", "skip(@, @)",
        "read_term(@, _, [subterm_positions(_), comments(_), singletons(_), syntax_errors(dec10)])",
        "read_line_to_codes(@, _, _)", "read_string(@, @, _)", "seek(@, @, @, _)", "seek(i, 1, bof, _)",
        "seek(o, @, eof, _)", "set_stream(@, encoding(@))", "set_stream(@, alias(@))",
        "set_stream_position(@, '$stream_position'(0, 0, 0, @))", "findall(_P, stream_property(@, _P), _)",
        "line_count(@, _)", "with_output_to(atom(_), (told, write(@)))", "consult(@)", "delete_file(@)",
        "rename_file(@, @)", "make_directory(@)", "expand_file_name(@, _)", "csv_read_file(@, _)",
    ];
    #[rustfmt::skip]
    let values = [
        "i", "i", "i", "o", "o", "o", "f", "f", "_S", "read", "write", "user_output", "current_input",
        "octet", "utf16le", "eof", "0", "3", "-1", "99999999999", "''", "'é*'", "\"a(X). (b\"", "[]", "_",
    ];
    // Naming them here has their library files read once, and not in every round.
    let text = "try(G) :- ignore(catch(G, _, true)).\nuses :- try([csv_read_file, '$load', '$output_of']).";
    let program = Program::from_text("case.pl", text).unwrap();
    let start = "tell(f), writeln('é(1). % c\\n[a|\"b\"]. x y.'), told, \
                 open(f, read, _, [alias(i)]), open(f, append, _, [alias(o)])";
    let mut finished = 0;
    for seed in 0..rounds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut goal = start.to_string();
        for _ in 0..10 {
            let next = filled(&mut random, &patterns, &values);
            goal += &format!(", try({next})");
        }
        let solution = program.query(&goal, brief(seed), 1).unwrap();
        assert_eq!(solution.answers.is_empty(), solution.diagnosis.is_some(), "{goal}");
        finished += solution.answers.len() as u64;
    }
    // The program has no folder, so reading a file that it has not written stops a run.
    assert!(finished > rounds(40) / 10, "only {finished} runs came to their end");
    assert!(!std::path::Path::new("f").exists());
}

#[test]
fn constraints_survive_any_arguments() {
    #[rustfmt::skip]
    let patterns = [
        "@ #= @ * @", "@ #< @ // @", "@ #\\= @ mod @", "@ #>= abs(@) - @ ^ @", "@ in @ .. @", "@ ins 0 .. @",
        "@ #<==> (@ #> @)", "all_distinct([@, @, @])", "sum([@, @], #=, @)", "element(@, [@, @], @)",
        "tuples_in([[@, @]], [[1, @], [2, 3]])", "circuit([@, @, @])", "global_cardinality([@, @], [1-(@)])",
        "label([@])", "labeling([max(@)], [@])", "fd_dom(@, _)", "@ = @", "dif(@, @)", "freeze(@, @ = @)",
        "copy_term(@, _, _)", "zcompare(_, @, @)",
    ];
    let values = [
        "X",
        "X",
        "X",
        "Y",
        "Y",
        "Z",
        "Z",
        "0",
        "1",
        "3",
        "(-2)",
        "99999999999999999999",
        "sup",
        "[X,Y]",
    ];
    let program =
        Program::from_text("case.pl", ":- use_module(library(clpfd)).\nuses :- label([]).")
            .unwrap();
    let mut answered = 0;
    for seed in 0..rounds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let goals: Vec<_> = (0..3).map(|_| filled(&mut random, &patterns, &values)).collect();
        let solution = program.query(&goals.join(", "), brief(seed), 2).unwrap();
        assert_eq!(solution.answers.is_empty(), solution.diagnosis.is_some(), "{goals:?}");
        answered += u64::from(!solution.answers.is_empty());
    }
    assert!(answered > rounds(40) / 30, "only {answered} had an answer");
}

#[test]
fn mangled_tables_and_test_files_end_in_a_result_or_an_error() {
    let tables = "e(a, b, 1). e(b, c, 2). e(c, a, 3).\n:- table path/2, cost(_, _, min), s//0.\n\
                  path(X, Y) :- path(X, Z), e(Z, Y, _).\npath(X, Y) :- e(X, Y, _).\ncost(X, Y, C) :- e(X, Y, C).\n\
                  cost(X, Y, C) :- cost(X, Z, A), e(Z, Y, B), C is A + B.\ns --> s, [a].\ns --> [].\n";
    let tests = "d(X, Y) :- Y is 2 * X.\n:- begin_tests(u, [setup(true)]).\ntest(a, Y == 4) :- d(2, Y).\n\
                 test(b, all(X == [1, 2])) :- member(X, [1, 2]).\ntest(c, [throws(_), cleanup(true)]) :- d(a, _).\n\
                 test(e, [forall(between(1, 2, N)), nondet]) :- d(N, M), assertion(M > N).\n:- end_tests(u).\n";
    let mut ran = [0; 2];
    for seed in 0..rounds(30) {
        if let Ok(program) = Program::from_text("case.pl", &mangled(tables, seed)) {
            let solution =
                program.query("path(a, Y), cost(a, Y, C), phrase(s, [a])", brief(seed), 3).unwrap();
            assert_eq!(solution.answers.is_empty(), solution.diagnosis.is_some(), "{seed}");
            ran[0] += 1;
        }
        if let Ok(program) = Program::from_text("case.pl", &mangled(tests, seed)) {
            ran[1] += u64::from(program.test(brief(seed)).is_ok());
        }
    }
    assert!(ran.iter().all(|&ran| ran > 0), "only {ran:?} still loaded");
}

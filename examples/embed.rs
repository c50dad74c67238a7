//! Uses tsld as a library: `cargo run --example embed`.

use tsld::{Mode, Program, Settings};

const TEXT: &str = "\
total([], zero).
total([Price|Prices], Sum) :- total(Prices, Rest), Sum is Rest + Price.
";

fn main() -> Result<(), tsld::Error> {
    let program = Program::from_text("total.pl", TEXT)?;
    let mut settings = Settings::default();
    settings.mode = Mode::Lenient;

    for goal in ["total([], Sum)", "total([2, 3], Sum)"] {
        let solution = program.query(goal, settings, 10)?;
        println!("?- {goal}.  {}", solution.verdict.name());
        solution.answers.iter().for_each(|answer| println!("{answer}\n"));
        solution.diagnosis.iter().for_each(|diagnosis| println!("{diagnosis}\n"));
    }

    println!("clauses with a type error: {:?}", program.check(settings).type_errors);
    Ok(())
}

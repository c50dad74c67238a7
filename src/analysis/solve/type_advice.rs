//! Withdraws the advice to relax the types, where a fix shows that the clash is a mistake.

use crate::analysis::fix::Trials;
use crate::analysis::run::RunSpec;
use crate::engine::{RemarkKind, Stop};
use crate::report::{Fix, Help, Report};
use crate::types::Mode;

const MAX_STEPS: u64 = 2_000_000;
const MAX_ANSWERS: usize = 10;

fn declares_type(fix: &Fix) -> bool {
    fix.edits.iter().all(|edit| edit.text.trim_start().starts_with(":- type"))
}

/// If a fix of one of these reports lets the query run with no step refused, none of them goes on to
/// suggest lenient mode or a declaration.
pub fn withdraw_type_advice(trials: &Trials, spec: &RunSpec, reports: &mut [&mut Report]) {
    let relaxes = |help: &Help| matches!(help, Help::SwitchMode(_) | Help::Declare(_));
    let spec = spec.in_mode(Mode::Strict).within(spec.settings.max_steps.min(MAX_STEPS));
    let removes_clash = |fix: &Fix| {
        let edited = trials.load(fix);
        let run = edited.and_then(|it| {
            spec.collect(&it.loaded.program, MAX_ANSWERS, trials.budget, |_, _| ()).ok()
        });
        run.is_some_and(|run| {
            matches!(run.end, Stop::Answer | Stop::Exhausted)
                && run.machine.remarks.iter().all(|remark| remark.kind == RemarkKind::Cyclic)
        })
    };
    let mut fixes = reports.iter().flat_map(|report| &report.fixes);
    if !reports.iter().any(|report| report.help.iter().any(relaxes))
        || !fixes.any(|fix| !declares_type(fix) && removes_clash(fix))
    {
        return;
    }
    for report in reports.iter_mut().filter(|report| report.help.iter().any(relaxes)) {
        let declarations: Vec<_> = report.fixes.extract_if(.., |fix| declares_type(fix)).collect();
        report.help.retain(|help| match help {
            Help::Advice(text) => declarations.iter().all(|fix| fix.message != *text),
            _ => false,
        });
    }
}

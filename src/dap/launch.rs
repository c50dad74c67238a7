//! The `launch` request: loads the program and reads the query.

use std::path::PathBuf;

use serde_json::Value;

use super::protocol::{Body, LaunchArguments};
use super::session::{REPORT_WIDTH, Session};
use super::{Adapter, Reply};
use crate::analysis::fix::Trials;
use crate::analysis::run::{NotPosed, RunSpec};
use crate::debugger::{Debugger, Stepper};
use crate::load::{Input, load};
use crate::report::Report;
use crate::term::Sources;
use crate::tree::Run;
use crate::types::Mode;

fn paths(program: &Value) -> Option<Vec<PathBuf>> {
    let all = program.as_array().map_or(std::slice::from_ref(program), |all| all);
    all.iter().map(|path| path.as_str().map(PathBuf::from)).collect()
}

fn mode(name: &str) -> Result<Mode, String> {
    let found = [Mode::Strict, Mode::Lenient, Mode::Off].into_iter().find(|it| it.name() == name);
    found.ok_or_else(|| format!("`types` is strict, lenient or off, not `{name}`"))
}

impl Adapter {
    pub(super) fn launch(&mut self, arguments: LaunchArguments) -> Reply {
        if self.session.is_some() {
            return Err("a program was launched already".into());
        }
        let paths =
            paths(&arguments.program).ok_or("`program` must be a path or a list of paths")?;
        let mode = arguments.types.as_deref().map(mode).transpose()?.or(self.defaults.mode);
        if let Some(folder) = &arguments.cwd {
            let failed = |error| format!("cannot use {} as `cwd`: {error}", folder.display());
            std::env::set_current_dir(folder).map_err(failed)?;
        }
        paths.iter().for_each(|path| self.locations.note_path(path));
        let mut options = self.defaults.options.clone();
        options.settings.max_steps =
            arguments.max_steps.unwrap_or(options.settings.max_steps).max(1);
        let inputs: Vec<_> = paths.into_iter().map(Input::File).collect();
        let loaded = load(&inputs, options);
        if loaded.has_errors() {
            let errors = Trials::new(&loaded).settled_errors();
            return Err(self.print_reports(&loaded.program.sources, &errors));
        }
        self.print_reports(&loaded.program.sources, &loaded.reports);

        let query = arguments.query.filter(|query| !query.trim().is_empty());
        let query = query.or_else(|| loaded.offers.first().map(|offer| offer.goal.clone()));
        let query =
            query.ok_or("there is no goal to run: give `query`, or add a `?-` line to the file")?;
        let mut settings = loaded.settings();
        settings.mode = mode.or(loaded.mode).unwrap_or_default();
        let posed = RunSpec::new(query, settings).interactive().pose(&loaded.program, &self.budget);
        let (machine, query) = posed
            .map_err(NotPosed::into_report)
            .map_err(|(error, sources)| self.print_reports(&sources, &[error]))?;

        let debugs = arguments.no_debug != Some(true);
        let mut stepper =
            Stepper::new(Debugger::new(Run::new(machine, query)), self.budget.clone());
        stepper.stops_at_answers = debugs && arguments.stop_on_answer == Some(true);
        self.stops_on_entry = debugs && arguments.stop_on_entry == Some(true);
        self.session = Some(Session::new(loaded, stepper, debugs, self.defaults.exit_code));
        for breakpoint in self.install_breakpoints() {
            let body = Body::BreakpointChanged { reason: "changed", breakpoint };
            self.client.queue("breakpoint", Some(body));
        }
        self.start_if_ready();
        Ok(None)
    }

    /// Shows reports in the console, and returns the first in one line.
    fn print_reports(&mut self, sources: &Sources, reports: &[Report]) -> String {
        for report in reports {
            self.client.print("stderr", report.render(sources, false, REPORT_WIDTH) + "\n");
        }
        reports.first().map(|report| report.one_line(sources)).unwrap_or_default()
    }
}

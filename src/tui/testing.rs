//! Tests, or an expected answer, tried in the background; and if one fails, the suspects.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Duration;

use crate::analysis::expectation::{judging_settings, model_answers};
use crate::analysis::hunt::Conclusion;
use crate::analysis::suspects::{Inquiry, Suspects, suspects};
use crate::analysis::testing::{Progress, Stated, Status, TestResult, run};
use crate::engine::Settings;
use crate::load::Loaded;
use crate::workspace::Job;
use crate::workspace::Workspace;

enum News {
    Result(Box<TestResult>),
    Ran(Result<(), String>),
    Suspects(Suspects),
}

pub struct Testing {
    pub results: Vec<TestResult>,
    /// Set once all have run, or with the reason why none could.
    pub ran: Option<Result<(), String>>,
    pub suspects: Option<Suspects>,
    pub progress: Arc<Progress>,
    job: Job<News>,
    /// What it was started with, unless a model has the last word on the suspects.
    asked: Option<(Arc<Loaded>, Settings, Stated)>,
}

/// Sends the suspects of the evidence alone if the search is long, and then those with its fixes.
fn send_suspects(inquiry: Inquiry, progress: &Progress, news: &Sender<News>) {
    let send = |found| _ = news.send(News::Suspects(found));
    send(suspects(&Inquiry { on_wait: &send, ..inquiry }, progress));
}

impl Testing {
    /// `model` is a program that is known to be right. It gives the answers if none are stated.
    /// `found` is where the user's hunt has ended.
    pub fn start(
        workspace: &Workspace,
        settings: Settings,
        mut stated: Stated,
        model: Option<Arc<Loaded>>,
        found: Option<Conclusion>,
    ) -> Option<Testing> {
        let loaded = workspace.loaded.clone()?;
        let asked = model.is_none().then(|| (loaded.clone(), settings, stated.clone()));
        let progress = Arc::new(Progress::default());
        let shared = progress.clone();
        let job = Job::start(move |news, _| {
            if let (Stated::Answers { query, answers }, Some(model)) = (&mut stated, &model)
                && answers.is_empty()
            {
                match model_answers(model, settings, query, shared.budget()) {
                    Ok(right) => *answers = right,
                    Err(reason) => return news.send(News::Ran(Err(reason))).unwrap_or_default(),
                }
            }
            let settings = judging_settings(&loaded, settings, &stated, &shared);
            let mut each = |result: &TestResult| _ = news.send(News::Result(result.clone().into()));
            let ran = run(&loaded, settings, &stated, &shared, &mut each);
            _ = news.send(News::Ran(ran.as_ref().map(|_| ()).map_err(String::clone)));
            let Ok(results) = ran else { return };
            let (against, found) = (model.as_deref(), found.as_ref());
            let inquiry =
                Inquiry { against, found, ..Inquiry::new(&loaded, settings, &stated, &results) };
            send_suspects(inquiry, &shared, news);
        });
        Some(Testing { results: Vec::new(), ran: None, suspects: None, progress, job, asked })
    }

    /// Looks for the suspects again, now that a hunt has ended.
    pub fn reconsider(&mut self, found: &Conclusion) {
        let has_run = self.ran.is_some() && self.has_failed();
        let Some((loaded, settings, stated)) = self.asked.clone().filter(|_| has_run) else {
            return;
        };
        std::mem::take(&mut self.progress).cancel();
        let (results, found, progress) =
            (self.results.clone(), found.clone(), self.progress.clone());
        self.suspects = None;
        self.job = Job::start(move |news, _| {
            let inquiry = Inquiry::new(&loaded, settings, &stated, &results);
            let inquiry = Inquiry { found: Some(&found), ..inquiry };
            send_suspects(inquiry, &progress, news);
        });
    }

    /// Takes in the news, and says whether there was any.
    pub fn poll(&mut self) -> bool {
        let (pending, mut heard) = (self.is_pending(), false);
        while let Some(news) = self.job.hear(Duration::ZERO) {
            match news {
                News::Result(result) => self.results.push(*result),
                News::Ran(ran) => self.ran = Some(ran),
                News::Suspects(suspects) => self.suspects = Some(suspects),
            }
            heard = true;
        }
        if self.job.is_over() {
            self.ran.get_or_insert_with(|| Err("the run did not finish".into()));
        }
        heard || pending != self.is_pending()
    }

    /// Ends the search for fixes with what it has found, and says whether it was under way.
    pub fn stop_search(&self) -> bool {
        let is_searching = self.ran.is_some()
            && self.is_pending()
            && self.has_failed()
            && !self.progress.is_cancelled();
        if is_searching {
            self.progress.cancel();
        }
        is_searching
    }

    pub fn is_pending(&self) -> bool {
        !self.job.is_over()
    }

    pub fn count(&self, status: Status) -> usize {
        self.results.iter().filter(|result| result.status == status).count()
    }

    /// Why the first test that cannot run cannot.
    pub fn obstacle(&self) -> Option<&str> {
        self.results.iter().find_map(|result| result.cannot_run.as_deref())
    }

    /// Whether generated calls show a difference from the model.
    pub fn differs(&self) -> bool {
        let generated = self.suspects.as_ref().and_then(|it| it.generated.as_ref());
        generated.is_some_and(|it| !it.differences.is_empty())
    }

    pub fn has_failed(&self) -> bool {
        self.count(Status::Failed) > 0
    }
}

impl Drop for Testing {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

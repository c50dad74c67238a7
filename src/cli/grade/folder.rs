//! The folder of `--out`: the marks, the overview, and a page of feedback for each submission.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{csv, pages};
use crate::analysis::grade::{Exercise, Grade, Submission};
use crate::export::save;
use crate::load::Loaded;

const MARKS: &str = "marks.csv";
const OVERVIEW: &str = "index.html";
const MAX_NAME_CHARS: usize = 48;

pub(super) struct OutFolder {
    path: PathBuf,
    overwrite: bool,
    /// The name of each submission's page, by the submission's name.
    pages: FxHashMap<String, String>,
}

impl OutFolder {
    /// Makes the folder. It fails now, and not after all the grading, if a file is in the way.
    pub fn new(
        path: &Path,
        submissions: &[Submission],
        overwrite: bool,
    ) -> anyhow::Result<OutFolder> {
        let (mut pages, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for Submission { name, .. } in submissions {
            let safe = name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' });
            let stem: String = safe.take(MAX_NAME_CHARS).collect();
            let numbered = (2..).map(|nth| format!("{stem}-{nth}"));
            // Some file systems do not tell upper case from lower.
            let stem = [stem.clone()]
                .into_iter()
                .chain(numbered)
                .find(|it| taken.insert(it.to_lowercase()));
            pages.insert(name.clone(), format!("feedback-{}.html", stem.unwrap_or_default()));
        }
        let names =
            [MARKS, OVERVIEW].into_iter().chain(submissions.iter().map(|it| &*pages[&it.name]));
        let files: Vec<_> = names.map(|name| path.join(name)).collect();
        if let Some(file) = files.iter().find(|file| !overwrite && file.symlink_metadata().is_ok())
        {
            bail!("{} exists: name another folder, or give --overwrite", file.display());
        }
        std::fs::create_dir_all(path).with_context(|| format!("cannot make {}", path.display()))?;
        Ok(OutFolder { path: path.into(), overwrite, pages })
    }

    fn write(&self, name: &str, bytes: &[u8]) -> anyhow::Result<()> {
        Ok(save(&self.path.join(name), bytes, self.overwrite)?)
    }

    pub fn write_feedback(
        &self,
        exercise: &Exercise,
        grade: &Grade,
        loaded: Option<&Loaded>,
    ) -> anyhow::Result<()> {
        self.write(&self.pages[&grade.name], &pages::feedback(exercise, grade, loaded)?)
    }

    pub fn write_summaries(&self, grades: &[Grade]) -> anyhow::Result<()> {
        // Excel reads a file as UTF-8 only if it has a byte-order mark.
        self.write(MARKS, format!("\u{FEFF}{}", csv::marks(grades)).as_bytes())?;
        self.write(OVERVIEW, pages::overview(grades, &self.pages).as_bytes())
    }
}

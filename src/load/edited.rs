//! Loading a program again with some of its texts changed, to try an edit.

use super::files::with_extension;
use super::{Input, Loaded, Options, Purpose, load_pinned};
use crate::engine::Settings;
use crate::program::Program;
use crate::program::host::Pinned;
use crate::term::FileId;

impl Loaded {
    /// The same program with these files' texts replaced. No source is read from disk again.
    pub fn with_texts(&self, texts: &[(FileId, String)]) -> Loaded {
        self.with_texts_under(texts, self.recipe.1.settings)
    }

    /// The same, with other limits for its directives.
    pub fn with_texts_under(&self, texts: &[(FileId, String)], settings: Settings) -> Loaded {
        self.again(texts, Options { settings, ..self.recipe.1.clone() })
    }

    /// The same texts, loaded as `check` loads them.
    pub fn for_check(&self, settings: Settings) -> Loaded {
        self.again(&[], Options { purpose: Purpose::Check, settings, ..self.recipe.1.clone() })
    }

    /// Whether a source is one of the inputs, and not a file that one of them loads.
    pub fn was_named(&self, file: FileId) -> bool {
        let (Program { sources, host, .. }, (inputs, _)) = (&self.program, &*self.recipe);
        inputs.iter().any(|input| match input {
            Input::Text { name, .. } => {
                sources.files().any(|(id, it)| id == file && it.name == *name)
            }
            Input::File(path) => with_extension(path)
                .iter()
                .any(|path| host.loaded_file(path).is_some_and(|it| it.id == file)),
        })
    }

    fn again(&self, texts: &[(FileId, String)], options: Options) -> Loaded {
        let (Program { sources, host, .. }, (inputs, _)) = (&self.program, &*self.recipe);
        let kept = host.loaded.iter().map(|file| (file.id, &sources.file(file.id).text));
        let (mut inputs, mut pinned) = (inputs.clone(), Pinned::default());
        for (id, new) in kept.chain(texts.iter().map(|(id, text)| (*id, text))) {
            if let Some(file) = host.loaded.iter().find(|file| file.id == id) {
                pinned.insert(file.identity.clone(), new.as_str().into());
            }
            for input in &mut inputs {
                match input {
                    Input::Text { name, text } if *name == sources.file(id).name => {
                        text.clone_from(new)
                    }
                    _ => {}
                }
            }
        }
        load_pinned(inputs, options, pinned)
    }
}

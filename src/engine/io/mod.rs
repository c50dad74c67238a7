//! What a run reads and writes.

/// What a program has printed, and what it may read.
#[derive(Clone, Default, Debug)]
pub struct Io {
    pub output: String,
    /// What went to `user_error`.
    pub errors: String,
    /// The texts that `with_output_to/2` is collecting, innermost last.
    pub captures: Vec<String>,
    /// All the input that was given so far, and how much of it was read.
    pub input: String,
    pub read: usize,
    /// No more input will come.
    pub input_ended: bool,
}

impl Io {
    /// For a second run, which reads what the first was given.
    pub fn replaying(input: String) -> Io {
        Io { input, input_ended: true, ..Io::default() }
    }

    /// The text that output goes to now.
    pub fn sink(&mut self) -> &mut String {
        self.captures.last_mut().unwrap_or(&mut self.output)
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        self.output.len() + self.errors.len() + self.captures.iter().map(String::len).sum::<usize>()
    }
}

impl super::Machine {
    pub fn put(&mut self, text: &str) -> super::Res<()> {
        self.io.sink().push_str(text);
        Ok(())
    }
}

//! Drives the real binary in a pseudo-terminal of 80 by 24.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

/// Only a failure waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    pub output: Receiver<Vec<u8>>,
    pub parser: vt100::Parser,
    pub child: Box<dyn Child + Send + Sync>,
    /// The line settings before the program ran.
    pub settings: String,
}

impl Terminal {
    pub fn run(args: &[&str], editor: &str) -> Terminal {
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_tsld"));
        command.args(args);
        command.env("VISUAL", editor);
        Terminal::of(command)
    }

    pub fn of(command: CommandBuilder) -> Terminal {
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        #[cfg(unix)]
        let settings = format!("{:?}", pty.master.get_termios());
        #[cfg(not(unix))]
        let settings = String::new();
        let child = pty.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                _ = sender.send(bytes[..count].to_vec());
            }
        });
        let [rows, columns] = [24, 80].map(|size: u16| size.try_into().unwrap());
        let (keyboard, parser) =
            (pty.master.take_writer().unwrap(), vt100::Parser::new(rows, columns, 0));
        Terminal { master: pty.master, keyboard, output, parser, child, settings }
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Terminal {
        assert!(self.prints(text).parser.screen().alternate_screen());
        self
    }

    /// Waits for a text, on either screen.
    #[track_caller]
    pub fn prints(&mut self, text: &str) -> &mut Terminal {
        while !self.parser.screen().contents().contains(text) {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("no {text:?} in\n{}", self.parser.screen().contents()),
            }
        }
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            _ = self.child.kill();
        }
    }
}

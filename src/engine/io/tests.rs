use std::path::Path;

use super::*;
use crate::engine::{Machine, Settings, builtin_program};

#[test]
fn the_transcript_and_the_files_rewind() {
    let mut m = Machine::new(builtin_program(), Settings::default());
    m.io.input = "e2. % go\nquit.\n".into();
    m.put("Your ").unwrap();
    let early = m.io.clock();
    m.put("move: ").unwrap();
    m.io.consume(StreamId::INPUT, 3);
    let file = m.create_file(Path::new("game.txt"), "game.txt", b"").unwrap();
    let log = m.io.streams.add(Stream::new(Body::Writing { file, at: 0 }, "write"));
    m.put_on(log, "e2").unwrap();
    let middle = m.io.clock();
    m.put_on(log, " e4").unwrap();
    m.put_on(StreamId::ERROR, "oops").unwrap();
    let late = m.io.clock();
    m.remove_file(Path::new("game.txt"), "game.txt");

    let said = |clock| m.io.transcript_at(clock).collect::<Vec<_>>();
    assert_eq!(said(early), [(Channel::Output, "Your ")]);
    assert_eq!(said(middle), [(Channel::Output, "Your move: "), (Channel::Typed, "e2. % go\n")]);
    assert_eq!(said(late)[2..], [(Channel::Error, "oops")]);
    assert_eq!([0, early, late].map(|clock| m.io.output_at(clock)), ["", "Your ", "Your move: "]);
    let files = |clock| m.io.files_at(clock).into_iter().map(|file| file.text).collect::<Vec<_>>();
    assert_eq!([early, middle, late, m.io.clock()].map(files), [&[][..], &["e2"], &["e2 e4"], &[]]);
}

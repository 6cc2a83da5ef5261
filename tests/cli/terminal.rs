//! What is different on a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::run::command;
use crate::{PAIRS, SUMS};

/// The end that a test reads, and the end that a command writes to.
fn terminal() -> (File, File) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let near = openpt(flags).unwrap();
    grantpt(&near).and_then(|()| unlockpt(&near)).unwrap();
    let far = ioctl_tiocgptpeer(&near, flags).unwrap();
    (near.into(), far.into())
}

/// All that a command writes to a terminal that is its standard error, and perhaps its output.
fn screen(mut command: Command, with_output: bool) -> String {
    let (mut near, far) = terminal();
    command.stdout(if with_output { far.try_clone().unwrap().into() } else { Stdio::null() });
    let mut child = command.env("TERM", "xterm").stderr(far).spawn().unwrap();
    drop(command);
    let mut bytes = Vec::new();
    // A terminal that is closed gives an error, not an end of file.
    near.read_to_end(&mut bytes).unwrap_err();
    child.wait().unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_tree_is_drawn_and_says_that_there_are_others() {
    let shown = screen(command(&["parse", SUMS, "n + n + n"]), true);
    assert!(shown.contains('┌') && shown.contains("the first of 2 trees"), "{shown}");
    assert!(!screen(command(&["parse", SUMS, "n + n"]), true).contains("note"));
}

#[test]
fn output_that_a_terminal_shows_badly_gets_a_hint() {
    assert!(screen(command(&["dot", SUMS, "n"]), true).contains("-o picture.svg"));
    assert!(screen(command(&["table", PAIRS, &"a".repeat(40)]), true).contains("less -S"));
    assert!(!screen(command(&["table", PAIRS, "aaa"]), true).contains("note"));
}

#[test]
fn no_color_turns_colour_off() {
    let cases: [&[&str]; 3] = [&["check", SUMS, "n n"], &["--help"], &["count"]];
    for arguments in cases {
        assert!(screen(command(arguments), true).contains("\u{1b}["), "{arguments:?}");
        let mut plain = command(arguments);
        plain.env("NO_COLOR", "1");
        assert!(!screen(plain, true).contains('\u{1b}'), "{arguments:?}");
    }
}

#[test]
fn long_work_shows_its_progress() {
    assert!(screen(command(&["ambiguous", SUMS]), false).contains("tokens checked"));
    let corpus = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&corpus, "a a a\n".repeat(100)).unwrap();
    let count = || command(&["count", PAIRS, "--lines", corpus.path().to_str().unwrap()]);
    assert!(screen(count(), false).contains('%'));
    assert!(!screen(count(), true).contains('%'), "a bar among the results");
}

#[test]
fn any_work_that_goes_on_says_so_and_then_wipes_that() {
    let (mut near, far) = terminal();
    let mut count = command(&["count", PAIRS]);
    count.env("TERM", "xterm").stdin(Stdio::piped()).stdout(far.try_clone().unwrap()).stderr(far);
    let mut child = count.spawn().unwrap();
    drop(count);
    // The sentence is held back until the command has said that it is at work.
    let (mut shown, mut byte) = (Vec::new(), [0]);
    while !shown.ends_with(b"working") {
        near.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    child.stdin.take().unwrap().write_all(b"a a a a").unwrap();
    near.read_to_end(&mut shown).unwrap_err();
    assert!(child.wait().unwrap().success());
    assert!(shown.ends_with(b"\x1b[2K5\r\n"), "{}", shown.escape_ascii());
}

#[test]
fn a_converted_grammar_shows_no_raw_control_character() {
    let shown = screen(command(&["convert", "S -> 'a\u{202e}b'"]), true);
    assert!(shown.contains("202") && !shown.contains('\u{202e}'), "{shown}");
}

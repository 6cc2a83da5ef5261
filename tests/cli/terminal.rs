//! What is different on a terminal.

use std::fs::File;
use std::io::Read;
use std::process::{Command, Stdio};

use rustix::pty::{OpenptFlags, grantpt, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::run::command;
use crate::{PAIRS, SUMS};

/// All that a command writes to a terminal that is its standard error, and perhaps its output.
fn screen(mut command: Command, with_output: bool) -> String {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let near = openpt(flags).unwrap();
    grantpt(&near).and_then(|()| unlockpt(&near)).unwrap();
    let far = ioctl_tiocgptpeer(&near, flags).unwrap();
    command.stdout(if with_output { far.try_clone().unwrap().into() } else { Stdio::null() });
    let mut child = command.env("TERM", "xterm").stderr(far).spawn().unwrap();
    drop(command);
    let mut bytes = Vec::new();
    // A terminal that is closed gives an error, not an end of file.
    File::from(near).read_to_end(&mut bytes).unwrap_err();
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
fn a_converted_grammar_shows_no_raw_control_character() {
    let shown = screen(command(&["convert", "S -> 'a\u{202e}b'"]), true);
    assert!(shown.contains("202") && !shown.contains('\u{202e}'), "{shown}");
}

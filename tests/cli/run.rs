//! Running the command, and looking at what it did.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

#[derive(Debug, PartialEq, Eq)]
pub struct Done {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cyk"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.env_remove("NO_COLOR").env_remove("CLICOLOR").env_remove("CLICOLOR_FORCE");
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// Runs a command to its end, with this as its standard input.
pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Done {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let done = std::thread::scope(|scope| {
        // It may end without reading.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Done { status: done.status.code().expect("a signal ended it"), out, err }
}

pub fn cyk(arguments: &[&str]) -> Done {
    feed(&mut command(arguments), "")
}

pub fn json(arguments: &[&str]) -> Value {
    let done = cyk(&[arguments, &["--json"]].concat());
    assert_eq!(done.out.lines().count(), 1, "{done:?}");
    serde_json::from_str(&done.out).unwrap()
}

impl Done {
    #[track_caller]
    pub fn prints(&self, status: i32, out: &str) -> &Self {
        assert_eq!((self.status, self.out.as_str()), (status, out), "{}", self.err);
        self
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.err.contains(words), "no {words:?} in {self:?}");
        self
    }

    #[track_caller]
    pub fn fails(&self, words: &str) -> &Self {
        self.prints(2, "").says(words)
    }
}

//! A shell in a scratch folder, set up as a reader of the docs would have it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

use crate::{ROOT, programs};

/// What `cargo run` would build is built already.
const PROGRAMS: [(&str, &str); 2] =
    [("cargo run -q -- ", "cyk "), ("cargo run -q --example ", "\"$EXAMPLES\"/")];

pub struct Shell {
    folder: TempDir,
}

fn built() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_cyk")).parent().unwrap()
}

impl Shell {
    pub fn new() -> Shell {
        let folder = tempfile::tempdir().unwrap();
        let examples = Path::new(ROOT).join("examples");
        std::os::unix::fs::symlink(examples, folder.path().join("examples")).unwrap();
        Shell { folder }
    }

    /// Standard output and error as they interleave, or `None` if a program is missing.
    pub fn run(&self, command: &str) -> Option<String> {
        if !is_possible(command) {
            return None;
        }
        let script = PROGRAMS.iter().fold(command.to_owned(), |s, (from, to)| s.replace(from, to));
        let path = env::var_os("PATH").unwrap_or_default();
        let path = [built().to_owned()].into_iter().chain(env::split_paths(&path));
        let done = Command::new("bash")
            .args(["-c", &format!("exec 2>&1; {script}")])
            .current_dir(&self.folder)
            .env("PATH", env::join_paths(path).unwrap())
            .env("EXAMPLES", built().join("examples"))
            .env("PARALLEL_HOME", self.folder.path())
            .env("NO_COLOR", "1")
            .stdin(Stdio::null())
            .output()
            .unwrap();
        Some(String::from_utf8(done.stdout).unwrap())
    }

    /// The pictures that the commands have made.
    pub fn pictures(&self) -> impl Iterator<Item = PathBuf> {
        let files = fs::read_dir(&self.folder).unwrap().map(|entry| entry.unwrap().path());
        files.filter(|file| file.extension().is_some_and(|extension| extension == "svg"))
    }
}

fn is_possible(command: &str) -> bool {
    let what = format!("`{command}`");
    let example = command.split_once("--example ").and_then(|(_, rest)| rest.split(' ').next());
    if example.is_some_and(|name| !built().join("examples").join(name).exists()) {
        programs::leave_out(&what, "only a plain `cargo test` builds the examples");
        return false;
    }
    (!command.contains(".svg") || programs::has("dot", &what))
        && (!command.contains("parallel ") || programs::has("parallel", &what))
}

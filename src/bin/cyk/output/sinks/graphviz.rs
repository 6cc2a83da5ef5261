//! Rendering a picture with Graphviz.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use indicatif::ProgressBar;

use crate::output::messages::report;
use crate::output::{Bar, Failure, Result};

/// The picture format that a file's name asks for.
pub fn image_format(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?;
    ["svg", "png", "pdf", "eps", "ps", "jpg", "jpeg", "gif", "webp"]
        .into_iter()
        .find(|format| extension.eq_ignore_ascii_case(format))
}

/// Runs Graphviz's `dot`.
pub fn render(source: &[u8], format: &str) -> Result<Vec<u8>> {
    let attempt = || {
        let mut dot = Command::new("dot");
        dot.arg(format!("-T{format}"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = dot.spawn()?;
        let input = child.stdin.take();
        std::thread::scope(|scope| {
            // If `dot` stops reading, its exit status tells why.
            scope.spawn(|| input.map(|mut input| input.write_all(source)));
            child.wait_with_output()
        })
    };
    let template = "{spinner} Graphviz is laying out the picture, {elapsed}";
    let _spinner = Bar::new(ProgressBar::no_length(), template);
    match attempt() {
        Ok(done) if done.status.success() && !done.stdout.is_empty() => {
            for line in String::from_utf8_lossy(&done.stderr).lines().filter(|it| !it.trim().is_empty()) {
                let said = line.trim_start_matches("dot: ").trim_start_matches("Warning: ");
                report::print(&report::brief("", "warning", &format!("Graphviz says: {said}")));
            }
            Ok(done.stdout)
        }
        Ok(done) => {
            let said = String::from_utf8_lossy(&done.stderr);
            Err(Failure::new(format!("Graphviz's `dot` failed ({}): {}", done.status, said.trim())))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(Failure::new(format!("a .{format} file needs Graphviz, and its `dot` command was not found"))
                .with_hint("install it: `apt install graphviz`, `brew install graphviz` or `winget install graphviz`")
                .with_hint("or write the source with `-o out.dot`"))
        }
        Err(error) => Err(Failure::new(format!("cannot run Graphviz's `dot`: {error}"))),
    }
}

//! Standard output, and the files of `-o`.

use std::fs;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use indicatif::ProgressBar;

use crate::failure::Failure;
use crate::report;

/// The width of drawings that do not go to a terminal.
const DEFAULT_WIDTH: usize = 100;

pub fn stdout() -> BufWriter<io::StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

pub fn width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

/// The file that `-o` names, unless it means standard output.
pub fn file(option: Option<&Path>) -> Option<&Path> {
    option.filter(|path| *path != Path::new("-"))
}

/// Replaces a file all at once, so that a failure leaves it as it was.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), Failure> {
    let attempt = || -> io::Result<()> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            // A device or a pipe has no content to keep.
            return fs::write(path, content);
        }
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        // Not the private mode of a temporary file: the one that any new file gets.
        let mut draft =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        draft.as_file_mut().write_all(content)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft.persist(&target).map(drop).map_err(|failed| failed.error)
    };
    attempt().map_err(|error| Failure::of_file("write", path, &error))
}

/// The picture format that a file's name asks for.
pub fn image_format(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?;
    ["svg", "png", "pdf", "eps", "ps", "jpg", "jpeg", "gif", "webp"]
        .into_iter()
        .find(|format| extension.eq_ignore_ascii_case(format))
}

/// Runs Graphviz's `dot`.
pub fn render(source: &[u8], format: &str) -> Result<Vec<u8>, Failure> {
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
    let _spinner = report::progress(ProgressBar::no_length(), template);
    match attempt() {
        Ok(done) if done.status.success() && !done.stdout.is_empty() => Ok(done.stdout),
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

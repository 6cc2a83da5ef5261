//! The files of `-o`.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use cyk_forest::render::visible;

use super::stdout;
use crate::output::{Failure, Result};

/// The file that `-o` names, unless it means standard output.
pub fn named(option: Option<&Path>) -> Option<&Path> {
    option.filter(|path| *path != Path::new("-"))
}

/// Writes a grammar to the file of `-o`, or else to standard output.
pub fn write_text(option: Option<&Path>, text: &[u8], out: &mut dyn Write) -> Result<()> {
    match named(option) {
        Some(path) => replace(path, text)?,
        None if stdout::is_terminal() => {
            let text = String::from_utf8_lossy(text);
            text.lines().try_for_each(|line| writeln!(out, "{}", visible(line)))?
        }
        None => out.write_all(text)?,
    }
    Ok(())
}

/// Replaces a file all at once, so that a failure leaves it as it was.
pub fn replace(path: &Path, content: &[u8]) -> Result<()> {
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

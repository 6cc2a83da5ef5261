//! The files of `--files`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cyk_forest::render::visible;
use walkdir::{DirEntry, WalkDir};

use crate::output::sinks::json;

/// A file, or a folder with the reason why it cannot be listed.
#[derive(Debug)]
pub struct Entry {
    pub path: PathBuf,
    pub fault: Option<io::Error>,
}

/// In the order given. A folder stands for all the files under it that are not hidden, by name.
pub fn list(paths: &[PathBuf]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for path in paths {
        if path.is_dir() {
            entries.extend(under(path));
        } else {
            entries.push(Entry { path: path.clone(), fault: None });
        }
    }
    entries
}

fn under(folder: &Path) -> impl Iterator<Item = Entry> {
    let is_shown =
        |it: &DirEntry| it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".");
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    walk.into_iter().filter_entry(is_shown).filter_map(move |found| match found {
        // Reading a pipe or a device might never end.
        Ok(entry) => {
            entry.file_type().is_file().then(|| Entry { path: entry.into_path(), fault: None })
        }
        Err(error) => {
            let path = error.path().unwrap_or(folder).to_owned();
            let fault = error
                .into_io_error()
                .unwrap_or_else(|| io::Error::other("it leads back to a folder above it"));
            Some(Entry { path, fault: Some(fault) })
        }
    })
}

/// Puts a file's name on its result. In JSON that is the first field. A plain result of one line
/// follows it on that line, and a longer one on the next.
pub struct Named<'n> {
    out: &'n mut dyn Write,
    name: &'n str,
    is_json: bool,
    /// What has been written while the name has not.
    held: Option<Vec<u8>>,
    is_line_open: bool,
}

impl<'n> Named<'n> {
    pub fn new(out: &'n mut dyn Write, name: &'n str, is_json: bool) -> Self {
        Named { out, name, is_json, held: Some(Vec::new()), is_line_open: false }
    }

    /// Writes what is still held, and ends the last line.
    pub fn finish(mut self) -> io::Result<()> {
        if self.held.as_ref().is_some_and(|held| !held.is_empty()) {
            self.release(" ")?;
        }
        if self.is_line_open { writeln!(self.out) } else { Ok(()) }
    }

    fn release(&mut self, gap: &str) -> io::Result<()> {
        let held = self.held.take().unwrap_or_default();
        let Some(fields) = held.strip_prefix(b"{").filter(|_| self.is_json) else {
            write!(self.out, "{}:{gap}", visible(self.name))?;
            return self.out.write_all(&held);
        };
        write!(self.out, r#"{{"file":"#)?;
        json::write(&mut *self.out, self.name)?;
        write!(self.out, ",")?;
        self.out.write_all(fields)
    }
}

impl Write for Named<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some((last, before_last)) = bytes.split_last() else { return Ok(0) };
        self.is_line_open = *last != b'\n';
        let Some(held) = &mut self.held else {
            return self.out.write_all(bytes).map(|()| bytes.len());
        };
        let has_second_line = held.ends_with(b"\n") || before_last.contains(&b'\n');
        held.extend(bytes);
        if self.is_json || has_second_line {
            self.release("\n")?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

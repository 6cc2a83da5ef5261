//! Reading a file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use cyk_forest::{Limit, Limits};

use crate::output::messages::{progress, report};
use crate::output::{Failure, Result};

pub fn open(path: &Path) -> Result<Box<dyn Read + Send>> {
    if path == Path::new("-") {
        if io::stdin().is_terminal() {
            report::note("reading standard input; end it with Ctrl-D");
            return Ok(Box::new(Keyboard));
        }
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::of_file("read", path, &error))?))
}

/// Standard input on a terminal. Waiting for the user is not work.
struct Keyboard;

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let _waiting = progress::pause();
        io::stdin().read(buffer)
    }
}

/// All the bytes of a file.
pub fn read_all(file: impl Read, path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    // A small limit on charts is not meant for the grammar, but an endless file must end.
    let most = limits.get(Limit::Memory).max(Limits::default().get(Limit::Memory) / 8);
    let mut bytes = Vec::new();
    let read: io::Result<usize> = file.take(most + 1).read_to_end(&mut bytes);
    if read.map_err(|error| Failure::of_file("read", path, &error))? as u64 > most {
        let message = format!("{} is larger than the memory limit", path.display());
        return Err(Failure::new(message).with_hint("raise it with --max-memory"));
    }
    Ok(bytes)
}

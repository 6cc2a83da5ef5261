//! Standard output.

use std::io::{self, BufWriter, IsTerminal, Write};

use crate::output::messages::progress;

/// The width of drawings that do not go to a terminal.
const DEFAULT_WIDTH: usize = 100;

pub fn buffered() -> BufWriter<Stdout> {
    let destination = match io::stderr().is_terminal() {
        true if is_terminal() => Destination::Terminal,
        true if is_piped() => Destination::Program,
        _ => Destination::Unseen,
    };
    BufWriter::with_capacity(1 << 16, Stdout { out: io::stdout().lock(), destination })
}

/// Where results go, as far as the progress on standard error cares.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    Terminal,
    /// It may write to the terminal at any time, once it has been given anything.
    Program,
    Unseen,
}

pub struct Stdout {
    out: io::StdoutLock<'static>,
    destination: Destination,
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.destination == Destination::Unseen {
            return self.out.write(bytes);
        }
        let is_free = self.destination == Destination::Terminal && bytes.ends_with(b"\n");
        progress::writing(|| (self.out.write_all(bytes).map(|()| bytes.len()), Some(is_free)))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

pub fn width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

/// Whether standard output goes to another program.
pub fn is_piped() -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;
        std::fs::metadata("/dev/stdout").is_ok_and(|out| out.file_type().is_fifo())
    }
    #[cfg(not(unix))]
    false
}

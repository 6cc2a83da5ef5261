//! Standard output.

use std::io::{self, BufWriter, IsTerminal};

/// The width of drawings that do not go to a terminal.
const DEFAULT_WIDTH: usize = 100;

pub fn buffered() -> BufWriter<io::StdoutLock<'static>> {
    BufWriter::with_capacity(1 << 16, io::stdout().lock())
}

pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

pub fn width() -> usize {
    terminal_size::terminal_size_of(io::stdout()).map_or(DEFAULT_WIDTH, |(width, _)| width.0.into())
}

//! Cutting a stream into batches of whole lines.

use std::io::{self, BufRead, BufReader, Read};

/// Whole lines, each ended by one LF.
#[derive(Debug)]
pub struct Batch {
    pub lines_before: usize,
    bytes: Vec<u8>,
}

impl Batch {
    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.split_inclusive(|&byte| byte == b'\n').map(|line| &line[..line.len() - 1])
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }
}

pub struct Batches {
    source: BufReader<Box<dyn Read + Send>>,
    lines_read: usize,
    /// Whether the last line ended in a CR, whose LF may be yet to come.
    after_cr: bool,
    /// A longer line is cut to this, which is enough for the parser to refuse it.
    longest_line: usize,
}

impl Batches {
    pub fn new(source: Box<dyn Read + Send>, longest_line: usize) -> Batches {
        let source = BufReader::with_capacity(1 << 16, source);
        Batches { source, lines_read: 0, after_cr: false, longest_line }
    }

    /// At least one line, and more while they have arrived already and the batch is below `size`.
    pub fn next(&mut self, size: usize) -> io::Result<Option<Batch>> {
        let mut batch = Batch { lines_before: self.lines_read, bytes: Vec::new() };
        while self.read_line(&mut batch.bytes)? {
            self.lines_read += 1;
            let waiting = self.source.buffer().get(1..).unwrap_or_default();
            if batch.size() >= size || !waiting.iter().any(is_line_end) {
                break;
            }
        }
        Ok(Some(batch).filter(|batch| batch.size() > 0))
    }

    /// Appends a line, and returns whether there was one.
    fn read_line(&mut self, bytes: &mut Vec<u8>) -> io::Result<bool> {
        let start = bytes.len();
        loop {
            let available = self.source.fill_buf()?;
            if std::mem::take(&mut self.after_cr) && available.starts_with(b"\n") {
                self.source.consume(1);
                continue;
            }
            let end = available.iter().position(is_line_end);
            let length = end.unwrap_or(available.len());
            let room = self.longest_line - (bytes.len() - start);
            bytes.extend(&available[..length.min(room)]);
            if available.is_empty() && bytes.len() == start {
                return Ok(false);
            }
            let is_whole = end.is_some() || available.is_empty();
            self.after_cr = end.is_some_and(|end| available[end] == b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if is_whole {
                bytes.push(b'\n');
                return Ok(true);
            }
        }
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

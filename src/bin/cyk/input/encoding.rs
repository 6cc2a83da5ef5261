//! `--encoding`: bytes that are not UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// So many bytes of a stream decide what its encoding is.
const PIECE: u64 = 1 << 16;

/// The text of a file, or of one line.
#[derive(Debug)]
pub struct Decoded<'b> {
    pub text: Cow<'b, str>,
    /// Whether nothing said what the encoding is, and it is not UTF-8.
    pub is_guess: bool,
}

pub fn decode<'b>(bytes: &'b [u8], named: Option<&'static Encoding>) -> Decoded<'b> {
    if let Some(encoding) = named.filter(|&encoding| applies(encoding, bytes, true)) {
        return Decoded { text: encoding.decode(bytes).0, is_guess: false };
    }
    let text = cyk_forest::decode(bytes);
    Decoded { is_guess: matches!(text, Cow::Owned(_)) && Encoding::for_bom(bytes).is_none(), text }
}

/// Whether bytes are in the named encoding and not in UTF-8. Unless they are `whole`, they may stop
/// inside a character.
fn applies(named: &'static Encoding, bytes: &[u8], whole: bool) -> bool {
    // ASCII in UTF-16, and all of ISO-2022-JP, happen to be valid UTF-8.
    let has_controls = || bytes.iter().any(|byte| matches!(byte, 0 | 0x1B));
    str::from_utf8(bytes).is_err_and(|error| whole || error.error_len().is_some())
        || !named.is_ascii_compatible() && has_controls()
}

/// Turns a stream into UTF-8 if a byte-order mark, or its beginning and the name, show what it is in.
/// Other bytes pass, for each line to be decoded by itself.
pub fn transcoded(
    source: Box<dyn Read + Send>,
    named: Option<&'static Encoding>,
) -> io::Result<Box<dyn Read + Send>> {
    let mut source = BufReader::with_capacity(PIECE as usize, source);
    // One short line can be valid UTF-8 by chance, so all that has arrived decides.
    let encoding = match named {
        Some(named) if applies(named, source.fill_buf()?, false) => Some(named),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).bom_override(true).utf8_passthru(true).strip_bom(true);
    Ok(Box::new(builder.build(source)))
}

/// A stream that passes while it is UTF-8. From the first piece that is not, it is decoded.
pub struct Guessing {
    source: Box<dyn Read + Send>,
    /// The bytes that have been looked at.
    piece: Cursor<Vec<u8>>,
    named: Option<&'static Encoding>,
    is_decoding: bool,
    is_guess: Arc<AtomicBool>,
}

impl Guessing {
    /// `is_guess` is set if it comes to decode without a name.
    pub fn new(
        source: Box<dyn Read + Send>,
        named: Option<&'static Encoding>,
        is_guess: Arc<AtomicBool>,
    ) -> Self {
        Guessing { source, piece: Cursor::default(), named, is_decoding: false, is_guess }
    }

    fn look_at_next_piece(&mut self) -> io::Result<()> {
        let mut bytes = std::mem::take(&mut self.piece).into_inner();
        bytes.clear();
        let mut wanted = PIECE;
        while self.source.by_ref().take(wanted).read_to_end(&mut bytes)? > 0 {
            match str::from_utf8(&bytes) {
                // The piece has ended inside a character.
                Err(error) if error.error_len().is_none() => wanted = 1,
                Err(_) => break,
                Ok(_) => {
                    self.piece = Cursor::new(bytes);
                    return Ok(());
                }
            }
        }
        self.is_decoding = true;
        self.is_guess.store(self.named.is_none() && !bytes.is_empty(), Ordering::Relaxed);
        let rest =
            Cursor::new(bytes).chain(std::mem::replace(&mut self.source, Box::new(io::empty())));
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(self.named.or(Some(WINDOWS_1252))).bom_sniffing(false);
        self.source = Box::new(builder.build(rest));
        Ok(())
    }
}

impl Read for Guessing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_decoding && self.piece.fill_buf()?.is_empty() {
            self.look_at_next_piece()?;
        }
        if self.is_decoding { self.source.read(buffer) } else { self.piece.read(buffer) }
    }
}

/// What to say where a guess at the encoding of `what` may be the cause of a failure.
pub fn guess_hint(what: &str) -> String {
    format!("{what} is not UTF-8, and was taken as Windows-1252; name another with --encoding")
}

/// Whether a guess has made garbage. Western words seldom have two accents in a row.
pub fn looks_garbled(text: &str) -> bool {
    let is_western =
        |c: char| !c.is_ascii() && (c <= 'ÿ' || "ŒœŠšŸŽžƒˆ˜‚„†‡‰‹›€™".contains(c)) && c != '\u{A0}';
    let runs = text.split(|c| !is_western(c)).filter(|run| !run.is_empty());
    let (long, all) = runs.fold((0, 0), |(long, all), run| {
        (long + usize::from(run.chars().nth(1).is_some()), all + 1)
    });
    2 * long > all || text.contains(|c| matches!(c, '\u{80}'..='\u{9F}' | 'ƒ' | '‚'))
}

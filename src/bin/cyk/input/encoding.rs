//! `--encoding`: bytes that are not UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::Encoding;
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

/// A stream as UTF-8. From the first piece that is not, it is in the named encoding. Without a name,
/// each piece is guessed by itself.
pub struct Guessing {
    source: Box<dyn Read + Send>,
    named: Option<&'static Encoding>,
    /// The text that has yet to be handed on.
    piece: Cursor<Vec<u8>>,
    /// It is set if a piece has been guessed.
    is_guess: Arc<AtomicBool>,
}

impl Guessing {
    pub fn new(
        source: Box<dyn Read + Send>,
        named: Option<&'static Encoding>,
        is_guess: Arc<AtomicBool>,
    ) -> Self {
        Guessing { source, named, piece: Cursor::default(), is_guess }
    }

    fn read_piece(&mut self) -> io::Result<()> {
        // The space keeps the first bytes from being taken for a byte-order mark.
        let mut bytes = vec![b' '];
        self.source.by_ref().take(PIECE).read_to_end(&mut bytes)?;
        for _ in 1..char::MAX_LEN_UTF8 {
            if ends_inside_character(&bytes) {
                self.source.by_ref().take(1).read_to_end(&mut bytes)?;
            }
        }
        if str::from_utf8(&bytes).is_err() {
            if let Some(named) = self.named.take() {
                let rest = std::mem::replace(&mut self.source, Box::new(io::empty()));
                let mut builder = DecodeReaderBytesBuilder::new();
                builder.encoding(Some(named)).bom_sniffing(false);
                self.source = Box::new(builder.build(Cursor::new(bytes.split_off(1)).chain(rest)));
                return self.read_piece();
            }
            self.is_guess.store(true, Ordering::Relaxed);
            bytes = cyk_forest::decode(&bytes).into_owned().into_bytes();
        }
        self.piece = Cursor::new(bytes);
        self.piece.set_position(1);
        Ok(())
    }
}

impl Read for Guessing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.piece.fill_buf()?.is_empty() {
            self.read_piece()?;
        }
        self.piece.read(buffer)
    }
}

/// Whether the last bytes begin a character of UTF-8 and do not finish it.
fn ends_inside_character(bytes: &[u8]) -> bool {
    let is_cut = |length: usize| {
        let error = str::from_utf8(&bytes[bytes.len() - length..]).err();
        error.is_some_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (1..=bytes.len().min(3)).any(is_cut)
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

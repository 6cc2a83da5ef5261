//! `--encoding`: bytes that are not UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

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
    let mut source = BufReader::with_capacity(1 << 16, source);
    // One short line can be valid UTF-8 by chance, so all that has arrived decides.
    let encoding = match named {
        Some(named) if applies(named, source.fill_buf()?, false) => Some(named),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(encoding).bom_override(true).utf8_passthru(true).strip_bom(true);
    Ok(Box::new(builder.build(source)))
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

//! Putting a sentence together from the texts of its terminals.

use crate::error::Error;
use crate::input::{Cleaning, Text, Tokens};
use crate::parser::Parser;

/// The sentence that these texts make. Each is a token, unless the split is exact.
pub(super) fn join(parser: &Parser, texts: &[&str]) -> Result<Tokens, Error> {
    if !parser.lexer.split.is_exact() {
        return parser.tokenize(texts);
    }
    // In the split into bytes, each character of these texts already stands for a byte.
    parser.lexer.split_plainly(Text::new(&texts.concat(), Cleaning::Nothing), &parser.limits)
}

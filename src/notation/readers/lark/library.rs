//! The terminals of Lark's modules `common` and `unicode`.

use super::literal::{Literal, Value};
use crate::grammar::Place;

/// The terminal of this name in one of the modules, for an import at `place`.
pub(super) fn terminal(module: &str, name: &str, place: Place) -> Option<Literal> {
    const SIGN: &str = "[-+]?";
    const DECIMAL: &str = r"(?:[0-9]+\.[0-9]*|\.[0-9]+)";
    const EXPONENT: &str = "[Ee][-+]?[0-9]+";
    let float = format!("(?:[0-9]+{EXPONENT}|{DECIMAL}(?:{EXPONENT})?)");
    let number = format!("(?:{float}|[0-9]+)");
    // Each with the length of Lark's own pattern, by which it breaks ties among alternatives.
    let (source, length): (&str, isize) = match (module, name) {
        ("unicode", "WS") => (r"[\t\n\f\r \xA0]+", 13),
        ("unicode", "WS_INLINE") => (r"[\t \xA0]+", 10),
        ("unicode", _) => return None,
        (_, "DIGIT") => ("[0-9]", 5),
        (_, "HEXDIGIT") => ("[0-9A-Fa-f]", 21),
        (_, "INT") => ("[0-9]+", 10),
        (_, "SIGNED_INT") => (&format!("{SIGN}[0-9]+"), 24),
        (_, "DECIMAL") => (DECIMAL, 44),
        (_, "_EXP") => (EXPONENT, 31),
        (_, "FLOAT") => (&float, 126),
        (_, "SIGNED_FLOAT") => (&format!("{SIGN}{float}"), 140),
        (_, "NUMBER") => (&number, 141),
        (_, "SIGNED_NUMBER") => (&format!("{SIGN}{number}"), 155),
        (_, "_STRING_INNER") => (r"[^\n]*?", 3),
        (_, "_STRING_ESC_INNER") => (r"[^\n]*?(?<!\\)(?:\\{2})*?", 18),
        (_, "ESCAPED_STRING") => (r#""(?:[^"\\\n]|\\.)*""#, 20),
        (_, "LCASE_LETTER") => ("[a-z]", 5),
        (_, "UCASE_LETTER") => ("[A-Z]", 5),
        (_, "LETTER") => ("[A-Za-z]", 15),
        (_, "WORD") => ("[A-Za-z]+", 20),
        (_, "CNAME") => ("[A-Z_a-z][0-9A-Z_a-z]*", 53),
        (_, "WS_INLINE") => (r"[\t ]+", 13),
        (_, "WS") => (r"[\t\n\f\r ]+", 12),
        (_, "CR") => ("\r", 1),
        (_, "LF") => ("\n", 1),
        (_, "NEWLINE") => (r"(?:\r?\n)+", 12),
        (_, "SH_COMMENT") => (r"\#.*", 6),
        (_, "CPP_COMMENT") => ("//.*", 9),
        (_, "C_COMMENT") => (r"/\*(?s:.*?)\*/", 13),
        (_, "SQL_COMMENT") => ("--.*", 7),
        _ => return None,
    };
    let surplus = length - source.len() as isize;
    Some(Literal { value: Value::pattern(source.to_owned()), surplus, place })
}

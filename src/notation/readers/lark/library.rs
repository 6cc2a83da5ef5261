//! The terminals of Lark's modules `common` and `unicode`.
//!
//! They are made of each other, so that to `%extend` one of them changes the others, as in Lark.

use super::literal::{Literal, Value};
use super::syntax::{Alternative, Definition, Expr};
use crate::grammar::Place;

/// A terminal's name and pattern, in which `«NAME»` stands for another one. The number is the length
/// of Lark's own pattern, by which it breaks ties among alternatives.
type Entry = (&'static str, &'static str, isize);

const UNICODE: [Entry; 2] = [("WS", r"[\t\n\f\r \xA0]+", 13), ("WS_INLINE", r"[\t \xA0]+", 10)];

const COMMON: [Entry; 27] = [
    ("DIGIT", "[0-9]", 5),
    ("HEXDIGIT", "(?:«DIGIT»|[A-Fa-f])", 21),
    ("INT", "«DIGIT»+", 10),
    ("SIGNED_INT", "[-+]?«INT»", 24),
    ("DECIMAL", r"(?:«INT»\.(?:«INT»)?|\.«INT»)", 44),
    ("_EXP", "[Ee]«SIGNED_INT»", 31),
    ("FLOAT", "(?:«INT»«_EXP»|«DECIMAL»(?:«_EXP»)?)", 126),
    ("SIGNED_FLOAT", "[-+]?«FLOAT»", 140),
    ("NUMBER", "(?:«FLOAT»|«INT»)", 141),
    ("SIGNED_NUMBER", "[-+]?«NUMBER»", 155),
    ("_STRING_INNER", ".*?", 3),
    ("_STRING_ESC_INNER", r"«_STRING_INNER»(?<!\\)(?:\\{2})*?", 18),
    ("ESCAPED_STRING", STRING, 20),
    ("LCASE_LETTER", "[a-z]", 5),
    ("UCASE_LETTER", "[A-Z]", 5),
    ("LETTER", "(?:«UCASE_LETTER»|«LCASE_LETTER»)", 15),
    ("WORD", "«LETTER»+", 20),
    ("CNAME", "(?:«LETTER»|_)(?:«LETTER»|«DIGIT»|_)*", 53),
    ("WS_INLINE", r"[\t ]+", 13),
    ("WS", r"[\t\n\f\r ]+", 12),
    ("CR", "\r", 1),
    ("LF", "\n", 1),
    ("NEWLINE", "(?:«CR»?«LF»)+", 12),
    ("SH_COMMENT", r"\#[^\n]*", 6),
    ("CPP_COMMENT", r"//[^\n]*", 9),
    ("C_COMMENT", r"/\*(?s:.*?)\*/", 13),
    ("SQL_COMMENT", r"--[^\n]*", 7),
];

/// Lark's pattern for a string looks behind, which is slow. By itself it matches what this does.
const STRING: &str = r#""(?:[^"\\\n]|\\.)*""#;
/// In a longer pattern it goes on past a quote, if what follows does not match.
const STRING_AS_PART: &str = r#""(?:[^\\\n]|\\.)*?""#;
/// The same where `.` matches a line end.
const STRING_OF_LINES: &str = r#""(?:[^\\]|\\.)*?""#;

fn entries(module: &str) -> &'static [Entry] {
    if module == "unicode" { &UNICODE } else { &COMMON }
}

pub(super) fn has(module: &str, name: &str) -> bool {
    entries(module).iter().any(|entry| entry.0 == name)
}

/// All terminals of one of the modules, for an import at `place`. `flags` hold for every pattern.
pub(super) fn definitions(
    module: &str,
    flags: &str,
    place: Place,
) -> impl Iterator<Item = (String, Definition)> {
    let entries = entries(module);
    entries.iter().map(move |&(name, source, length)| {
        let source = if source == STRING && flags.contains('s') { STRING_OF_LINES } else { source };
        let mut surplus = length;
        let mut items = Vec::new();
        for (index, text) in source.split(['«', '»']).enumerate() {
            match entries.iter().find(|entry| index % 2 == 1 && entry.0 == text) {
                Some(part) => {
                    surplus -= part.2;
                    items.push(Expr::Name(text.to_owned(), place));
                }
                None => {
                    surplus -= text.len() as isize;
                    let value = Value::pattern(text.to_owned());
                    items.push(Expr::Literal(Literal { value, surplus: 0, place }));
                }
            }
        }
        if let Expr::Literal(first) = &mut items[0] {
            first.surplus = surplus;
        }
        let only = Alternative { items, alias: None, is_extension: false, place };
        let definition =
            Definition { is_built_in: true, ..Definition::new(name, vec![only], place) };
        (name.to_owned(), definition)
    })
}

/// The pattern of a terminal that another one is made of.
pub(super) fn as_part(mut literal: Literal) -> Literal {
    if literal.value.text == STRING && literal.value.is_pattern && literal.surplus != 0 {
        literal.surplus -= STRING_AS_PART.len() as isize - STRING.len() as isize;
        literal.value.text = STRING_AS_PART.to_owned();
    }
    literal
}

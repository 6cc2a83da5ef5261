//! The Unicode properties that `\p{…}` can name in an ANTLR grammar.

use icu_properties::props::{self, EnumeratedProperty, ParseableEnumeratedProperty};
use icu_properties::{CodePointMapData, PropertyParser};
use regex_syntax::hir::ClassUnicode;
use unicode_blocks::{UnicodeBlock, find_unicode_block};

use crate::util::{class_between, class_from, numbered_characters, parse_class};

/// The short names of blocks that [`abbreviates`] cannot tell, each with the block's first code point.
const BLOCK_ALIASES: [(&str, u32); 24] = [
    ("alphabeticpf", 0xFB00),
    ("arabicpfa", 0xFB50),
    ("arabicpfb", 0xFE70),
    ("ascii", 0x0),
    ("cjk", 0x4E00),
    ("cyrillicsupplementary", 0x500),
    ("diacriticals", 0x300),
    ("diacriticalsext", 0x1AB0),
    ("diacriticalsforsymbols", 0x20D0),
    ("diacriticalssup", 0x1DC0),
    ("greek", 0x370),
    ("hangul", 0xAC00),
    ("idc", 0x2FF0),
    ("modifierletters", 0x2B0),
    ("ocr", 0x2440),
    ("pua", 0xE000),
    ("smallforms", 0xFE50),
    ("suppuaa", 0xF0000),
    ("suppuab", 0x100000),
    ("ucas", 0x1400),
    ("ucasext", 0x18B0),
    ("ucasexta", 0x11AB0),
    ("vs", 0xFE00),
    ("vssup", 0xE0100),
];

/// A name without what does not matter in it.
fn plain(name: &str) -> String {
    name.replace(['_', '-', ' '], "").to_ascii_lowercase()
}

pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    let own = plain(name);
    let source = match &*own {
        "cs" | "surrogate" | "gc=cs" | "generalcategory=cs" | "generalcategory=surrogate" => {
            r"[^\s\S]"
        }
        "unknown" | "zzzz" => r"[\p{Cn}\p{Co}]",
        "alnum" => r"[\p{Alphabetic}\p{Nd}]",
        "blank" => r"[\p{Zs}\t]",
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]",
        "graph" => r"[^\s\p{Cc}\p{Cn}]",
        "print" => r"[[^\s\p{Cc}\p{Cn}]\p{Zs}]",
        "emojipresentation=emojidefault" => r"[\p{Emoji}&&\p{Emoji_Presentation}]",
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]",
        "emojipresentation=text" => r"\P{Emoji}",
        "emojirk" => r"[\p{Regional_Indicator}*#0-9©®™〰〽]",
        "emojinrk" => r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]]",
        _ => &format!(r"\p{{{name}}}"),
    };
    parse_class(source).or_else(|| match name.split_once('=') {
        Some((key, value)) if ["block", "blk"].contains(&&*plain(key)) => block(value),
        Some((key, value)) => ENUMERATED.iter().find_map(|of_value| of_value(key, value)),
        None if own.starts_with("in") => block(name[2..].trim_start_matches('_')),
        None => None,
    })
}

/// The properties with several values of which `regex-syntax` lacks some or all.
const ENUMERATED: [fn(&str, &str) -> Option<ClassUnicode>; 14] = [
    enumerated::<props::BidiClass>,
    enumerated::<props::CanonicalCombiningClass>,
    enumerated::<props::EastAsianWidth>,
    enumerated::<props::GraphemeClusterBreak>,
    enumerated::<props::HangulSyllableType>,
    enumerated::<props::IndicSyllabicCategory>,
    enumerated::<props::JoiningGroup>,
    enumerated::<props::JoiningType>,
    enumerated::<props::LineBreak>,
    enumerated::<props::NumericType>,
    enumerated::<props::Script>,
    enumerated::<props::SentenceBreak>,
    enumerated::<props::VerticalOrientation>,
    enumerated::<props::WordBreak>,
];

fn enumerated<P>(key: &str, value: &str) -> Option<ClassUnicode>
where
    P: EnumeratedProperty + ParseableEnumeratedProperty + PartialEq,
{
    let is_key = |name: &[u8]| plain(&String::from_utf8_lossy(name)) == plain(key);
    (is_key(P::NAME) || is_key(P::SHORT_NAME)).then_some(())?;
    let value = PropertyParser::<P>::new().get_loose(value)?;
    let ranges = CodePointMapData::<P>::new().iter_ranges_for_value(value);
    Some(class_from(
        ranges.filter_map(|it| numbered_characters((*it.start()).into(), (*it.end()).into())),
    ))
}

fn block(name: &str) -> Option<ClassUnicode> {
    let wanted = plain(name);
    // Every block begins at a multiple of 16.
    let mut blocks = Vec::from_iter(('\0'..=char::MAX).step_by(16).filter_map(find_unicode_block));
    blocks.dedup_by_key(|block| block.start());
    let alias = BLOCK_ALIASES.iter().find(|alias| alias.0 == wanted);
    let is_named = |it: &&UnicodeBlock| {
        plain(it.name()) == wanted || alias.is_some_and(|alias| alias.1 == it.start())
    };
    let shortened =
        || blocks.iter().filter(|it| abbreviates(name, it.name())).min_by_key(|it| it.name().len());
    match blocks.iter().find(is_named).or_else(shortened) {
        None if wanted.ends_with("surrogates") => Some(ClassUnicode::empty()),
        block => block.map(|block| class_between(block.start(), block.end())),
    }
}

/// Whether each word of a short name begins a word of the long one, in their order. `Latin_1_Sup`
/// abbreviates `Latin-1 Supplement`.
fn abbreviates(short: &str, long: &str) -> bool {
    let mut words = long.split([' ', '-']).map(plain);
    short
        .split(['_', '-', ' '])
        .map(plain)
        .all(|part| !part.is_empty() && words.any(|word| word.starts_with(&part)))
}

//! Files as people save them, limits, and damaged text.

use cyk_forest::{Limit, Limits, Notation, Split, decode};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;

/// In the order of `Notation::ALL`.
const SAMPLES: [&str; Notation::ALL.len()] = [
    include_str!("../../examples/grammars/notations/sums.cfg"),
    include_str!("../../examples/grammars/notations/balanced.txt"),
    include_str!("../../examples/grammars/notations/command.bnf"),
    include_str!("../../examples/grammars/notations/tag.ebnf"),
    include_str!("../../examples/grammars/notations/colours.gbnf"),
    include_str!("../../examples/grammars/notations/time.ebnf"),
    include_str!("../../examples/grammars/notations/version.abnf"),
    include_str!("../../examples/grammars/notations/sums.y"),
    include_str!("../../examples/grammars/Alarm.g4"),
    include_str!("../../examples/grammars/shopping.lark"),
];

fn curled(text: &str) -> String {
    let mut open = false;
    let curl = |c| {
        open ^= matches!(c, '\'' | '"');
        match (c, open) {
            ('\'', true) => '‘',
            ('\'', false) => '’',
            ('"', true) => '“',
            ('"', false) => '”',
            _ => c,
        }
    };
    text.chars().map(curl).collect()
}

#[test]
fn every_notation_is_detected_however_it_is_saved() {
    for (&notation, text) in Notation::ALL.iter().zip(SAMPLES) {
        let clean = listed(&Reader::new().notation(notation).read(text).unwrap());
        let variants = [
            text.to_owned(),
            format!("\u{FEFF}\n{}\x1A", text.replace('\n', " \r\n\r\n")),
            text.trim_end().replace('\n', "\r"),
            text.replace(' ', "\u{A0}"),
            text.replace("  ", "\t"),
        ];
        let pasted = curled(text).replace(" - ", " – ");
        // These two tools refuse such quotes themselves.
        if matches!(notation, Notation::Antlr | Notation::Lark) {
            assert_eq!(Reader::new().read(&pasted).unwrap_err().kind(), GrammarErrorKind::Syntax);
        } else {
            assert_reads(&[(&pasted, &clean)], &[]);
        }
        assert_reads(&variants.each_ref().map(|text| (text.as_str(), clean.as_str())), &[]);
    }
    assert_reads(&[("E\u{301} -> 'e\u{301}' É?", "É -> 'é' É?")], &[]);
}

#[test]
fn decodes_by_mark_or_else_by_validity() {
    assert_eq!(decode("\u{FEFF}é\r\n\0".as_bytes()), "é\r\n\0");
    assert_eq!(decode(b"\xFE\xFF\0\xE9\x21\x92"), "é→");
    assert_eq!(decode(b"\x93\xE9\x94"), "“é”");
}

#[test]
fn binary_data_is_refused() {
    let noise = "\x01x\x02".repeat(9);
    let cases = [("S -> 'a'\n\0", "2:1: the grammar is binary"), (noise.as_str(), "1:1")];
    assert_refuses(&Reader::new(), GrammarErrorKind::Binary, &cases);
    assert_eq!(read("S -> '\x01'").terminals().count(), 1);
}

fn limit_reached(reader: &Reader, text: &str) -> Option<Limit> {
    match reader.read(text).map_err(|error| error.kind()) {
        Err(GrammarErrorKind::Limit(error)) => Some(error.limit()),
        Err(other) => panic!("{other:?}"),
        Ok(_) => None,
    }
}

#[test]
fn nesting_is_limited_and_takes_no_stack() {
    let check = || {
        for head in ["S ->", "<s> ::=", "S ::=", "root ::=", "s = 'x',", "s = %x41"] {
            let nested =
                |depth| format!("{head} {}\"a\"{}", "( ".repeat(depth), " )".repeat(depth));
            assert_eq!(limit_reached(&Reader::new(), &nested(10_000)), None);
            assert_eq!(limit_reached(&Reader::new(), &nested(10_001)), Some(Limit::Nesting));
        }
        let chain: String = (0..20_000).map(|n| format!("N{n} ::= 'a' N{}\n", n + 1)).collect();
        let grammar = read(&format!("S ::= N0 - 'b'\n{chain}N20000 ::= 'b'"));
        assert_eq!(grammar.rules().next().unwrap().rhs().count(), 20_001);
    };
    on_small_stack(check);
}

#[test]
fn expansion_is_limited() {
    let reader = Reader::new().limits(Limits::default().with(Limit::Expansion, 50_000));
    let doubling: String = (0..60).map(|n| format!("N{n} ::= N{0} N{0}\n", n + 1)).collect();
    let texts = [
        "s = 4000000000\"a\"".to_owned(),
        "S -> 'a'{99999999999999999999999}".to_owned(),
        "S ::= [ab]* - ([ab]* 'a' [ab]{40})".to_owned(),
        "S ::= [ab]* - ([ab]* 'a' [ab]{6})".to_owned(),
        format!("S ::= N0 - 'a'\n{doubling}"),
    ];
    for text in texts {
        assert_eq!(limit_reached(&reader, &text), Some(Limit::Expansion), "{text}");
    }
}

const DAMAGE: &str = "()[]{}<>|/\\'\"‘“%#@;:,.-=*+?^ \n0xaSε語";

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn damaged_text_gives_placed_rules_or_a_placed_error(
        sample in select(&SAMPLES[..]),
        edits in prop::collection::vec(
            (any::<Index>(), 0..4usize, prop::option::of(select(Vec::from_iter(DAMAGE.chars())))),
            1..6,
        ),
    ) {
        let mut chars: Vec<char> = sample.chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(chars.len() + 1);
            chars.splice(at..chars.len().min(at + removed), inserted);
        }
        let text = String::from_iter(chars);
        let named = Notation::ALL.iter().map(|&notation| Reader::new().notation(notation));
        for reader in named.chain([Reader::new().split(Split::Auto)]) {
            match reader.read(&text) {
                Ok(grammar) => prop_assert!(grammar.rules().all(|rule| rule.place().is_some())),
                Err(error) if error.kind() == GrammarErrorKind::NoRules => {}
                Err(error) => prop_assert!(error.place().is_some(), "{}", error),
            }
        }
    }
}

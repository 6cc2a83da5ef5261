//! `%indent` and `%brackets`, with everything else that reads or writes a text.

use cyk_forest::{Grammar, Limit, Limits, Parser};
use proptest::prelude::*;

use crate::support::{parser, read, seeded};

const OUTLINE: &str = r"%indent NL IN OUT
%brackets '(' ')'
%ignore /#.*/
%ignore /\\\n/
Lines -> Line+
Line -> /[a-z]+/ ('(' /[a-z]+/* ')')? NL (IN Line+ OUT)?
%drop NL IN OUT '(' ')'";

fn shaped(parser: &Parser, text: &str) -> String {
    parser.parse(text).unwrap().tree().unwrap().shaped().to_string()
}

fn rejection(text: &str) -> String {
    parser(OUTLINE).recognize(text).unwrap().rejection().unwrap().to_string()
}

#[test]
fn blocks_open_and_close_as_in_python() {
    let parser = parser(OUTLINE);
    for (text, tree) in [
        ("a", "(Lines (Line a))"),
        ("a\n b\n  c\nd", "(Lines (Line a (Line b (Line c))) (Line d))"),
        (
            "\n  # no token\na\r\n\n      \n  b # here\n#\n  c\n ",
            "(Lines (Line a (Line b) (Line c)))",
        ),
        ("a\n   \tb\n        c", "(Lines (Line a (Line b) (Line c)))"),
        ("a\n  b (c\nd\n     )\n  e", "(Lines (Line a (Line b c d) (Line e)))"),
        ("a \\\n    (b)\nc", "(Lines (Line a b) (Line c))"),
    ] {
        assert_eq!(shaped(&parser, text), tree, "{text:?}");
    }
}

#[test]
fn a_wrong_indent_is_explained() {
    assert_eq!(rejection("a\n    b\n  c"), "3:3: this line's indent matches that of no open block");
    assert!(rejection("  a").contains("indent"), "{}", rejection("  a"));
}

#[test]
fn a_rewind_goes_back_into_the_blocks_that_were_open() {
    let mut progress = parser(OUTLINE).begin();
    assert!(progress.push("a\n    b\n").unwrap() && progress.can_end());
    let mark = progress.mark();
    assert!(!progress.push("  c").unwrap());
    assert!(progress.push("c (\n").unwrap() && !progress.can_end());
    progress.rewind(mark).unwrap();
    assert!(progress.push("    d").unwrap());
    let tree = progress.forest().unwrap().tree().unwrap();
    assert_eq!(tree.shaped().to_string(), "(Lines (Line a (Line b) (Line d)))");
}

#[test]
fn a_stream_keeps_its_margins_from_piece_to_piece() {
    let text = format!("top\n{}", "  a (b\nc)\n     d # e\n\n".repeat(30_000));
    let small = parser(OUTLINE).with_limits(Limits::default().with(Limit::Memory, 1 << 19));
    assert!(small.recognize_reader(text.as_bytes()).unwrap().is_accepted());
    let wrong = text + " f\n";
    let verdict = small.recognize_reader(wrong.as_bytes()).unwrap();
    assert_eq!(verdict.rejection().unwrap().to_string(), rejection(&wrong));
}

#[test]
fn a_repair_moves_a_line() {
    let repair = parser(OUTLINE).repair("  a\nb\n").unwrap();
    assert_eq!(repair.text(), "a\nb\n");
    assert_eq!(repair.edits()[0].byte_range(), 0..2);
}

#[test]
fn generated_texts_are_read_back_by_the_grammar_and_by_its_conversion() {
    let original = parser(OUTLINE);
    let converted = parser(&read(OUTLINE).to_string());
    let slice = original.generator().unwrap().of_length(8).unwrap();
    let sentences = Vec::from_iter(slice.sentences().map(Result::unwrap));
    assert!(sentences.iter().any(|tokens| tokens.text().contains("\n    ")));
    for tokens in sentences {
        let text = tokens.text();
        assert_eq!(original.parse(text).unwrap().tokens().len(), 8, "{text:?}");
        assert_eq!(shaped(&converted, text), shaped(&original, text));
    }
}

#[test]
fn a_wrong_directive_gets_an_error_at_its_place() {
    for (text, beginning) in [
        ("%indent A B\nS -> A", "1:12: expected a name"),
        ("%indent A B A\nS -> A", "1:13: `A` is named twice"),
        ("%indent A B C\nS -> A\nB -> 'b'", "3:6: `%indent` makes `B` a terminal"),
        ("%brackets '(' ')'\nS -> 'a'", "1:11: `%brackets` means nothing without"),
        ("%indent A B C\n%brackets '('\nS -> A", "2:14: expected a quoted terminal"),
        ("%indent A B C\n%brackets '|' '|'\nS -> A", "2:11: `|` cannot both"),
    ] {
        let error = text.parse::<Grammar>().unwrap_err().to_string();
        assert!(error.starts_with(beginning), "{text:?}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_text_is_fed_as_it_is_parsed_and_mended_into_a_sentence(text in "(a|b|\n|\n | |\t|\\(|\\)|#){0,14}") {
        let parser = parser(OUTLINE);
        let mut progress = parser.begin();
        let is_taken = text.chars().all(|it| progress.push(it.to_string()).unwrap());
        let is_accepted = parser.recognize(&text).unwrap().is_accepted();
        prop_assert_eq!(is_taken && progress.can_end(), is_accepted);

        let repair = parser.repair(&text).unwrap();
        prop_assert_eq!(repair.edits().is_empty(), is_accepted);
        prop_assert!(parser.recognize(repair.text()).unwrap().is_accepted(), "{:?}", repair.text());
    }
}

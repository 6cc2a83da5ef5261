//! A parse in progress.

use cyk_forest::{Cancel, Error, Limit, Limits, Progress, Split};

use crate::support::{parser, parser_with};

fn next(progress: &Progress) -> Vec<String> {
    let shown = |next: &cyk_forest::Expected<'_>| {
        format!("{}|{}", next.begun(), next.rest().unwrap_or("…"))
    };
    progress.expected().iter().map(shown).collect()
}

#[test]
fn it_says_what_is_missing_of_a_terminal() {
    let mut progress = parser("S -> 'to' 'New York' | 'top' /[0-9]+/").begin();
    assert!(progress.push("to").unwrap());
    assert_eq!(next(&progress), ["|New York", "to|p"]);
    assert!(progress.push(" New \t Y").unwrap() && !progress.can_end());
    assert_eq!(next(&progress), ["New \t Y|ork"]);
    assert!(!progress.push("x").unwrap() && !progress.push(["to"]).unwrap());
    assert!(progress.push("ork").unwrap() && progress.can_end());
}

#[test]
fn a_piece_may_end_inside_a_line_end_an_accent_or_a_comment() {
    let mut progress = parser("%ignore /<[^>]*>/\nS -> /[a-zé]+/ /\\n/ '.'").begin();
    for piece in ["\u{FEFF}", "cafe", "\u{301}<", "?", ">\r", "\n", "."] {
        assert!(progress.push(piece).unwrap(), "{piece:?}");
    }
    let tree = progress.forest().unwrap().tree().unwrap();
    assert!(tree.leaves().map(|leaf| leaf.text()).eq(["cafe\u{301}", "\r\n", "."]));
    assert_eq!(tree.root().byte_range(), 3..15);
}

#[test]
fn text_and_tokens_can_be_mixed() {
    for split in [Split::Auto, Split::Exact] {
        let parser = parser_with("S -> ('ab' | /[0-9]+/)*", split);
        let id = parser.grammar().terminal("ab").unwrap().terminal_id().unwrap();
        let mut progress = parser.begin();
        assert!(progress.push("a").unwrap() && progress.push("b").unwrap());
        let mark = progress.mark();
        assert!(
            progress.push(["42"]).unwrap()
                && progress.push([id]).unwrap()
                && progress.push("7").unwrap()
        );
        assert_eq!(progress.forest().unwrap().tree().unwrap().to_string(), "(S ab 42 ab 7)");
        progress.rewind(mark).unwrap();
        assert_eq!(progress.forest().unwrap().tokens().text(), "ab");
    }
}

#[test]
fn a_mark_that_has_been_taken_back_is_refused() {
    let parser = parser("S -> 'a'*");
    let mut progress = parser.begin();
    let start = progress.mark();
    progress.push("a").unwrap();
    let later = progress.mark();
    progress.rewind(start).unwrap();
    progress.push("a a").unwrap();
    assert_eq!(progress.rewind(later), Err(Error::StaleMark));
    assert_eq!(progress.rewind(parser.begin().mark()), Err(Error::StaleMark));
    assert_eq!(progress.forest().unwrap().tokens().len(), 2);
}

#[test]
fn an_error_leaves_it_as_it_was() {
    let (parser, cancel) = (parser("S -> S S | 'a'"), Cancel::new());
    let limits = Limits::default().with(Limit::Memory, 60_000).with_cancel(&cancel);
    let mut progress = parser.with_limits(limits).begin();
    assert!(progress.push("aaaaaaaaaa").unwrap());
    assert!(matches!(progress.push("a".repeat(500)), Err(Error::Limit(_))));
    cancel.cancel();
    assert_eq!(progress.push("a"), Err(Error::Cancelled));
    let mut progress = progress.with_limits(Limits::default());
    assert!(progress.push("a").unwrap());
    assert_eq!(progress.forest().unwrap().count().unwrap(), 16796u32);
    drop(progress);
    assert_eq!(parser.parse("a".repeat(11)).unwrap().count().unwrap(), 16796u32);
}

/// These are long enough for wide sets, chains and checkpoints to be dropped and made again.
#[test]
fn going_back_works_on_long_input() {
    let cases = [
        ("L -> 'a' M | 'c'\nM -> L", "a", 3000, "c"),
        ("S -> A 'c'\nA -> A A | 'a'", "a", 90, "c"),
        ("S -> /a[^c]*c/", "a", 3000, "c"),
    ];
    for ((grammar, round, rounds, last), split) in
        cases.into_iter().flat_map(|c| [(c, Split::Auto), (c, Split::Exact)])
    {
        let mut progress = parser_with(grammar, split).begin();
        let mut marks = Vec::new();
        for _ in 0..rounds {
            assert!(progress.push(round).unwrap() && !progress.can_end());
            marks.push(progress.mark());
        }
        for &mark in marks.iter().rev().step_by(rounds / 7) {
            progress.rewind(mark).unwrap();
            assert!(progress.push(round.repeat(20)).unwrap() && !progress.can_end());
            assert!(progress.push(last).unwrap() && progress.can_end(), "{grammar}");
            assert!(!progress.push(round).unwrap());
        }
    }
}

#[test]
fn it_can_move_between_threads() {
    fn shared<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let mut progress = shared(parser("S -> 'a' 'b'").begin());
    progress.push("a").unwrap();
    assert_eq!(std::thread::spawn(move || next(&progress)).join().unwrap(), ["|b"]);
}

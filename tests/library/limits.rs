//! Each limit gives its own typed error, and work can be cancelled.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use cyk_forest::grammar::{Form, GrammarErrorKind};
use cyk_forest::notation::Reader;
use cyk_forest::{BigUint, Cancel, Error, GrammarError, Limit, LimitError, Limits};
use cyk_forest::{ParseError, Parser};

use crate::support::{doubling, parser, read};
use crate::{Height, rejection};

const PAIRS: &str = "S -> S S | 'a'";

fn under(limits: Limits, text: &str) -> Result<Parser, GrammarError> {
    Parser::builder(&read(text)).limits(limits).build()
}

fn limited(limit: Limit, value: u64, text: &str) -> Parser {
    under(Limits::default().with(limit, value), text).unwrap()
}

/// An error of any stage that may come of a limit.
trait Stop: Debug + ToString {
    fn limit(&self) -> Option<LimitError>;
}

impl Stop for Error {
    fn limit(&self) -> Option<LimitError> {
        if let Error::Limit(error) = self { Some(*error) } else { None }
    }
}

impl Stop for ParseError {
    fn limit(&self) -> Option<LimitError> {
        if let ParseError::Failed(error) = self { error.limit() } else { None }
    }
}

impl Stop for GrammarError {
    fn limit(&self) -> Option<LimitError> {
        if let GrammarErrorKind::Limit(error) = self.kind() { Some(error) } else { None }
    }
}

#[track_caller]
fn assert_stops<T>(result: Result<T, impl Stop>, limit: Limit) {
    let error = result.err().expect("it is past the limit");
    assert_eq!(error.limit().map(|error| error.limit()), Some(limit), "{error:?}");
    let message = error.to_string();
    assert!(message.contains(" limit ") && message.contains(&format!("with(Limit::{limit:?}")));
}

#[test]
fn every_fill_keeps_to_the_memory_limit() {
    let (parser, long) = (limited(Limit::Memory, 50_000, PAIRS), "a".repeat(2_000));
    assert_stops(parser.parse(&long), Limit::Memory);
    assert_stops(parser.recognize(&long), Limit::Memory);
    assert_stops(parser.chart(&long), Limit::Memory);
    assert_stops(parser.table(&long), Limit::Memory);
    assert_stops(parser.find(&long), Limit::Memory);
    assert_stops(parser.next_terminals(&long), Limit::Memory);
    assert_stops(parser.tokenize("a ".repeat(20_000)), Limit::Memory);
    assert_eq!(parser.parse("a a a a").unwrap().count().unwrap(), 5u32);
}

#[test]
fn an_endless_ranking_ends_at_a_limit() {
    let forest = limited(Limit::Memory, 50_000, "S -> S [0.5] | 'a'").parse("a").unwrap();
    assert_stops(forest.best().unwrap().last().unwrap(), Limit::Memory);
}

#[test]
fn nesting_is_allowed_up_to_the_limit() {
    let reader = Reader::new().limits(Limits::default().with(Limit::Nesting, 50));
    let nested = |levels| format!("S -> {}'a'{}", "(".repeat(levels), ")".repeat(levels));
    assert!(reader.read(&nested(50)).is_ok());
    assert_stops(reader.read(&nested(51)), Limit::Nesting);
}

#[test]
fn repeats_and_automata_are_refused_before_they_are_expanded() {
    assert_stops(Reader::new().read("S -> 'a'{4000000000}"), Limit::Expansion);
    let huge = read("S -> (('a'{1000}){1000}){1000}");
    assert_stops(Parser::new(&huge), Limit::Expansion);
    assert_stops(huge.convert(Form::Cnf, &Limits::default()), Limit::Expansion);
    let limits = Limits::default().with(Limit::Expansion, 10_000);
    assert_stops(under(limits, "S -> ('a' | 'b')* 'a' ('a' | 'b'){40}"), Limit::Expansion);
}

#[test]
fn a_count_is_allowed_up_to_the_limit_on_digits() {
    let forest = parser(&doubling(80, "| B\nB ->")).parse("").unwrap();
    assert!(forest.is_ambiguous());
    assert_stops(forest.count(), Limit::Digits);
    assert_stops(forest.nth(&BigUint::ZERO), Limit::Digits);

    let count =
        |digits| limited(Limit::Digits, digits, PAIRS).parse("a".repeat(40)).unwrap().count();
    assert_eq!(count(21).unwrap().to_string().len(), 21);
    assert_stops(count(20), Limit::Digits);
}

#[test]
fn a_tree_is_allowed_up_to_the_limit_on_nodes() {
    let forest = parser(&doubling(80, "")).parse("").unwrap();
    assert_eq!(forest.count().unwrap(), 1u32);
    assert_eq!(forest.fold(&mut Height).unwrap(), 81);
    assert_stops(forest.tree(), Limit::TreeNodes);
    assert_stops(forest.nth(&BigUint::ZERO), Limit::TreeNodes);
    assert_stops(forest.best().unwrap().next().unwrap(), Limit::TreeNodes);

    let tree = |nodes| limited(Limit::TreeNodes, nodes, PAIRS).parse("a a a").unwrap().tree();
    assert_eq!(tree(8).unwrap().nodes().len(), 8);
    assert_stops(tree(7), Limit::TreeNodes);
}

#[test]
fn every_picture_and_drawing_keeps_to_its_limit() {
    let sentence = "a".repeat(30);
    let parser = limited(Limit::Picture, 50, PAIRS);
    let forest = parser.parse(&sentence).unwrap();
    assert_stops(forest.dot(), Limit::Picture);
    assert_stops(forest.dot_ambiguous_only(), Limit::Picture);
    assert_stops(forest.tree().unwrap().dot(), Limit::Picture);
    assert_stops(parser.table(&sentence).unwrap().dot(), Limit::Picture);

    let parser = limited(Limit::Output, 500, PAIRS);
    let tree = parser.parse(&sentence).unwrap().tree().unwrap();
    let table = parser.table(&sentence).unwrap();
    assert_stops(tree.drawing(80), Limit::Output);
    assert_stops(tree.leftmost_derivation().into_text(), Limit::Output);
    assert_stops(table.drawing(), Limit::Output);
    assert_stops(table.latex(), Limit::Output);
    assert_stops(table.back_pointer_list(), Limit::Output);
}

#[test]
fn no_limit_can_be_raised_past_what_indices_hold() {
    let highest = |limit| Limits::default().with(limit, u64::MAX).get(limit);
    assert_eq!(highest(Limit::Memory), 16 << 30);
    assert_eq!(highest(Limit::TreeNodes), 1 << 30);
}

#[test]
fn a_parse_and_each_question_to_its_forest_can_be_cancelled() {
    let cancel = Cancel::new();
    let parser = under(Limits::default().with_cancel(&cancel), PAIRS).unwrap();
    let tokens = parser.tokenize("a".repeat(100)).unwrap();
    let forest = parser.parse(&tokens).unwrap();
    cancel.cancel();
    assert!(matches!(parser.parse(&tokens), Err(ParseError::Failed(Error::Cancelled))));
    let errors = [
        parser.tokenize("a".repeat(100)).err(),
        parser.recognize(&tokens).err(),
        parser.table(&tokens).err(),
        forest.count().err(),
        forest.tree().err(),
        forest.nodes().err(),
        forest.best().err(),
        forest.log_total().err(),
        forest.fold(&mut Height).err(),
        forest.explain().err(),
    ];
    assert_eq!(errors, [const { Some(Error::Cancelled) }; 10]);
}

#[test]
fn a_search_for_a_better_start_keeps_to_the_limit_on_memory() {
    let better_start = |memory| {
        let parser = limited(Limit::Memory, memory, "One -> 'a'\nMany -> Many Many | One");
        let rejection = rejection(&parser, &"a".repeat(400));
        rejection.better_start().map(|start| start.name().to_owned())
    };
    assert_eq!(better_start(1 << 30).as_deref(), Some("Many"));
    assert_eq!(better_start(1 << 16), None);
}

#[test]
fn work_on_a_grammar_can_be_cancelled() {
    let cancel = Cancel::new();
    let limits = Limits::default().with_cancel(&cancel);
    cancel.cancel();
    let errors = [
        read(PAIRS).analyze(&limits).err(),
        read(PAIRS).convert(Form::Cnf, &limits).err(),
        under(limits.clone(), "S -> 'a'*").err(),
        under(limits.clone(), "%left '+'\nE -> E '+' E | 'n'").err(),
        Reader::new().limits(limits).read("S ::= [a-z]+ - 'if'").err(),
    ];
    let kinds = errors.map(|error| error.map(|error| error.kind()));
    assert_eq!(kinds, [Some(GrammarErrorKind::Cancelled); 5]);
}

#[test]
fn brackets_meet_their_limit_before_they_are_written() {
    let forest = parser(&doubling(40, "")).parse("").unwrap();
    let Err(Error::Limit(error)) = forest.brackets() else { panic!() };
    assert_eq!(error.limit(), Limit::TreeNodes);
    let forest = limited(Limit::TreeNodes, 4, "S -> 'a'*").parse("a a a a").unwrap();
    assert!(forest.brackets().is_err());
}

#[test]
fn a_long_rejection_is_explained_without_a_second_parse() {
    let cancel = Cancel::new();
    let limits = Limits::default().with(Limit::Memory, 6 << 20).with_cancel(&cancel);
    let parser = under(limits, "S -> S X | X\nX -> '(' S ')' | 'a'").unwrap();
    let verdict = parser.recognize("(a)a".repeat(100_000) + ")").unwrap();
    cancel.cancel();
    let rejection = verdict.rejection().unwrap();
    assert_eq!(rejection.to_string(), "1:400001: expected '(', 'a' or the end, found ')'");
    assert!(verdict.chart_bytes() < 1 << 20);
}

#[test]
fn cancelling_stops_a_long_explanation_and_spares_a_short_one() {
    let cancel = Cancel::new();
    let parser = under(Limits::default().with_cancel(&cancel), PAIRS).unwrap();
    let short = rejection(&parser, "a b");
    cancel.cancel();
    assert_eq!((short.failure(), short.expected().len()), (None, 1));

    // Each look at this switch is slow, which makes the work long on any machine.
    let is_over = Arc::new(AtomicBool::new(false));
    let seen = Arc::clone(&is_over);
    let slow = Cancel::when(move || {
        let is_over = seen.load(Ordering::Relaxed);
        std::thread::sleep(Duration::from_millis(if is_over { 300 } else { 0 }));
        is_over
    });
    let parser = under(Limits::default().with_cancel(&slow), PAIRS).unwrap();
    let long = rejection(&parser, &("a ".repeat(20) + "b"));
    is_over.store(true, Ordering::Relaxed);
    assert_eq!(long.failure(), Some(&Error::Cancelled));
    assert!(long.to_string().contains("unexpected 'b'; what was expected is not known"));
}

#[test]
fn shaping_and_latex_can_be_limited() {
    let tree = parser("S -> 'a'*").parse("a".repeat(100_000)).unwrap().tree().unwrap();
    assert_eq!(tree.try_latex().unwrap(), tree.latex());
    assert_eq!(tree.try_shaped().unwrap(), tree.shaped());
    let tight =
        tree.with_limits(Limits::default().with(Limit::Memory, 0).with(Limit::Output, 1000));
    assert!(matches!(tight.try_latex(), Err(Error::Limit(_))));
    assert!(matches!(tight.try_shaped(), Err(Error::Limit(_))));
}

#[cfg(feature = "antlr")]
#[test]
fn antlrs_first_tree_needs_no_more_room_than_the_chart() {
    let parser = limited(Limit::Memory, 4 << 20, "grammar g; t: 'i' t ('e' t)? | 'x';");
    let tree = parser.parse("i".repeat(300) + "x" + &"ex".repeat(150)).unwrap().tree().unwrap();
    // Each `e` goes with the nearest `i`, so the outer 150 have none.
    let expected = "(t i ".repeat(300) + "(t x)" + &" e (t x))".repeat(150) + &")".repeat(150);
    assert_eq!(tree.to_string(), expected);
}

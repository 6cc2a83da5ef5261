//! Parsers, forests and iterators in a program with several threads and requests.

use cyk_forest::grammar::Form;
use cyk_forest::{Cancel, Error, Limit, Limits, Notation, Split};

use crate::support::parser;

#[test]
fn threads_that_share_a_parser_get_the_answers_of_one_thread() {
    let shared = parser("E -> E '+' E | /[0-9]+/ | '(' E ')'");
    let answers = |first: usize| {
        let answer = |n: usize| {
            let text = format!("({}7){}", "12+".repeat(n % 23), "+".repeat(n % 2));
            let forest = shared.parse(text).map_err(|error| error.to_string())?;
            Ok((forest.count().unwrap(), forest.tree().unwrap().to_string()))
        };
        (first..first + 100).map(answer).collect::<Vec<Result<_, String>>>()
    };
    let together = std::thread::scope(|scope| {
        [0, 1, 2, 3, 4, 5].map(|n| scope.spawn(move || answers(n))).map(|t| t.join().unwrap())
    });
    assert_eq!(together, [0, 1, 2, 3, 4, 5].map(answers));
    assert_eq!(together[0][4].as_ref().unwrap().0, 14u32);
}

#[test]
fn cancelling_one_request_leaves_the_others_alone() {
    let (parser, cancel) = (parser("S -> S S | 'a'"), Cancel::new());
    let request = parser.with_limits(Limits::default().with_cancel(&cancel));
    let (forest, generator) = (request.parse("aaaa").unwrap(), request.generator().unwrap());
    let (table, slice) = (request.table("aaaa").unwrap(), generator.of_length(4).unwrap());
    cancel.cancel();

    assert!(matches!(request.tokenize("a"), Err(Error::Cancelled)));
    assert_eq!(parser.parse("aaaa").unwrap().count().unwrap(), 5u32);
    let fresh = Limits::default;
    assert_eq!(forest.tree(), Err(Error::Cancelled));
    assert_eq!(forest.with_limits(fresh()).trees().map(Result::unwrap).count(), 5);
    assert_eq!(table.forest().unwrap().tree(), Err(Error::Cancelled));
    assert!(table.with_limits(fresh()).forest().unwrap().tree().is_ok());
    assert!(generator.of_length(4).is_err() && generator.with_limits(fresh()).of_length(4).is_ok());
    assert_eq!(slice.count(), Err(Error::Cancelled));
    assert_eq!(slice.with_limits(fresh()).count().unwrap(), 5u32);
    let tree = parser.parse("aa").unwrap().tree().unwrap();
    assert!(tree.with_limits(fresh().with(Limit::Output, 3)).drawing(80).is_err());
}

#[test]
fn iterators_can_own_their_forest_and_move_to_another_thread() {
    let forest = || parser("S -> S S [0.5] | 'a'").parse("aaaa").unwrap();
    let (trees, mut best) = (forest().into_trees(), forest().into_best().unwrap());
    best.next();
    assert_eq!(std::thread::spawn(move || (trees.count(), best.count())).join().unwrap(), (5, 4));
}

#[test]
fn the_iterators_of_a_cell_outlive_it() {
    let table = parser("S -> A 'b'\nA -> 'a'").table("a b").unwrap();
    let names: Vec<_> = table.cells().flat_map(|cell| cell.symbols()).map(|s| s.name()).collect();
    assert_eq!(names, ["A", "S"]);
    let pointers = || table.cells().flat_map(|cell| cell.back_pointers());
    assert_eq!(pointers().flat_map(|pointer| pointer.children()).count(), 3);
    assert_eq!(pointers().flat_map(|pointer| pointer.split_points()).collect::<Vec<_>>(), [1]);
}

#[test]
fn a_share_is_known_for_every_node_of_the_same_parse() {
    let forest = parser("S -> S S | 'a' | 'b' E\nE ->").parse("a b a b a").unwrap();
    let shares = forest.shares().unwrap();
    for node in forest.nodes().unwrap() {
        let part = node.subforest();
        assert_eq!(shares.of(part.root()), shares.of(node));
        let (inner, inside) = (part.shares().unwrap(), Vec::from_iter(part.nodes().unwrap()));
        for other in forest.nodes().unwrap() {
            assert_eq!(inner.of(other) > 0.0, inside.contains(&other), "{other:?} in {node:?}");
        }
    }
}

#[test]
fn the_greatest_number_is_a_width_or_a_length_like_any_other() {
    let parser = parser("S -> A | 'a'\nA -> 'a'");
    let forest = parser.parse("a").unwrap();
    let cause = &forest.explain().unwrap()[0];
    assert_eq!(cause.drawing(usize::MAX), cause.drawing(1000));
    assert!(cause.drawing(0).is_ok());
    assert_eq!(forest.tree().unwrap().drawing(usize::MAX), forest.tree().unwrap().drawing(1000));
    let generator = parser.generator().unwrap();
    assert_eq!(generator.shortest_lengths(usize::MAX).unwrap(), [1]);
    assert!(generator.of_length(usize::MAX).unwrap().is_empty());
    assert_eq!(parser.search_ambiguity().max_length(usize::MAX).count(), 1);
}

#[test]
fn every_name_reads_back() {
    assert!(Notation::ALL.iter().all(|&notation| notation.name().parse() == Ok(notation)));
    assert!(Split::ALL.iter().all(|&split| split.name().to_uppercase().parse() == Ok(split)));
    assert!(Form::ALL.iter().all(|&form| form.name().parse() == Ok(form)));
    let error = "ebnf\n".parse::<Notation>().unwrap_err().to_string();
    assert!(error.starts_with(r"`ebnf\n` is not a notation; the choices are cfg, textbook"));
}

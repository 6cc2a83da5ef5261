//! A grammar, a line `---`, and a sentence: parse it, count it, and ask the forest everything.

#![no_main]

use cyk_forest::{BigUint, Count, Error, Forest, ParseError, Parser, Split};
use cyk_forest_fuzz::{grammar_and_sentence, small_limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((grammar, sentence)) = grammar_and_sentence(bytes) else { return };
    let split = [Split::Auto, Split::Exact, Split::Words, Split::Chars, Split::Bytes][bytes.len() % 5];
    let builder = Parser::builder(&grammar).limits(small_limits()).split(split).wildcard("_");
    let Ok(parser) = builder.sentential(bytes.len() % 7 == 0).build() else { return };
    let is_accepted = parser.recognize(&sentence).map(|verdict| verdict.is_accepted());
    match parser.parse(&sentence) {
        Ok(forest) => {
            assert_ne!(is_accepted, Ok(false));
            let _ = ask(&forest).and_then(|count| compare(&parser, &forest, count));
            let _ = narrow(&forest, bytes.len());
        }
        Err(ParseError::Rejected(rejection)) => {
            assert_ne!(is_accepted, Ok(true));
            assert!(!rejection.to_string().contains('\n'));
            let _ = rejection.hint();
        }
        Err(_) => {}
    }
});

fn compare(parser: &Parser, forest: &Forest, count: Count) -> Result<(), Error> {
    let table = parser.table(forest.tokens())?;
    assert_eq!(table.forest().expect("it is accepted").count()?, count);
    let _ = (table.dot(), table.drawing());
    Ok(())
}

/// The trees with some node and those without it are all the trees.
fn narrow(forest: &Forest, pick: usize) -> Result<(), Error> {
    let picked = forest.nodes()?.cycle().nth(pick).expect("a forest has a node");
    let with = forest.require(|node| node == picked)?.expect("some tree has it");
    let without = forest.filter(|it| it.node() != picked)?;
    let without = without.as_ref().map_or(Ok(BigUint::ZERO.into()), ask)?;
    let sum = ask(&with)?.finite().zip(without.finite()).map(|(one, other)| one + other);
    assert_eq!(sum.as_ref(), forest.count()?.finite());
    with.filter(|it| it.children().len() != pick % 4)?.iter().try_for_each(|left| ask(left).map(drop))
}

fn ask(forest: &Forest) -> Result<Count, Error> {
    let count = forest.count()?;
    assert_eq!(forest.is_ambiguous(), count != 1u32);
    let trees = forest.trees().take(4).collect::<Result<Vec<_>, _>>()?;
    assert!(!trees.is_empty());
    for (index, tree) in trees.iter().enumerate() {
        assert!(!trees[..index].contains(tree));
        if let Count::Finite(count) = &count {
            assert_eq!(BigUint::from(trees.len()), count.clone().min(4u32.into()));
            assert_eq!(&forest.nth(&index.into())?, tree);
        }
        assert!(tree.leaves().all(|leaf| !leaf.byte_range().is_empty()));
        tree.drawing(60)?;
        tree.shaped().drawing(60)?;
    }
    for cause in forest.explain()?.iter().take(3) {
        cause.drawing(60)?;
    }
    let _ = (forest.dot(), forest.dot_ambiguous_only(), forest.shares());
    let _ = forest.best().map(|best| best.take(4).count());
    Ok(count)
}

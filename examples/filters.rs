//! Three ways to narrow a forest down: by longest match, by a bracket, and by outside scores.

use std::error::Error;
use std::ops::Range;

use cyk_forest::forest::{Judgement, Node};
use cyk_forest::{Forest, Parser, Split};

fn show(title: &str, forest: Option<Forest>) -> Result<(), Box<dyn Error>> {
    let forest = forest.ok_or("no tree is left")?;
    let best = forest.best()?.next().ok_or("a forest has a tree")??.shaped();
    println!("{title}: {} left, and the best is {best}", forest.count()?);
    Ok(())
}

/// Stands in for a model that scores each span. This one likes those in the middle.
fn span_score(span: Range<usize>) -> f64 {
    -(span.start as f64 + span.end as f64 - 9.0).abs()
}

fn main() -> Result<(), Box<dyn Error>> {
    let grammar = "Text -> (Word | ~' ')+ \n Word -> /[a-z]/+".parse()?;
    let words = Parser::builder(&grammar).split(Split::Exact).build()?.parse("to be")?;
    let goes_on = |word: Node<'_>| {
        words.tokens().text()[word.byte_range().end..].starts_with(char::is_alphabetic)
    };
    show("longest match", words.filter(|it| it.symbol().name() != "Word" || !goes_on(it.node()))?)?;

    let grammar = "%collapse E \n E -> E ~'-' E | /[0-9]/";
    let sums = Parser::new(&grammar.parse()?)?.parse("1 - 2 - 3 - 4 - 5")?;
    show("with (2 - 3)", sums.require(|node| node.text() == "2 - 3")?)?;
    show("scored", sums.filter(|it| Judgement::Score(span_score(it.span())))?)
}

//! Scores that depend only on a node's symbol and span, as those of a neural model do.

use std::ops::Range;

use super::candidate::{HIGHEST_SCORE, Judgement};
use crate::chart::{CellId, Meaning};
use crate::forest::Forest;
use crate::grammar::Symbol;
use crate::util::narrow;
use crate::{Error, Result};

impl Forest {
    /// The same trees, with `score(nonterminal, span)` added to the logarithm of their weight at every
    /// node. That is a [filter](Self::filter) which sees no rule, and costs only the chart's cells. It
    /// may be asked about a span that no tree has.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a a a")?;
    /// let scored = forest.score_spans(|_, span| if span == (1..3) { 2.0 } else { 0.0 })?;
    /// assert_eq!(scored.best()?.next().unwrap()?.to_string(), "(S (S a) (S (S a) (S a)))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a score is not a number or is infinitely high, or at the memory limit.
    pub fn score_spans<'f>(
        &'f self,
        mut score: impl FnMut(Symbol<'f>, Range<usize>) -> f64,
    ) -> Result<Forest, Error> {
        let (store, whole) = (self.store(), self.span());
        let nonterminal = |cell: CellId| match self.tables().meanings[store.production(cell)] {
            Meaning::Node(symbol, _) => Some(self.grammar().symbol(symbol)),
            _ => None,
        };
        let mut empties = store.column(0).map(CellId).filter_map(nonterminal);
        // An empty cell stands at many places, so only a filter can give it a score for each.
        if empties.any(|symbol| (whole.start..=whole.end).any(|at| score(symbol, at..at) != 0.0)) {
            let scored = self.filter(|it| match it.symbol().is_terminal() {
                true => Judgement::Keep,
                false => Judgement::Score(score(it.symbol(), it.span())),
            })?;
            return Ok(scored.expect("a score takes no tree away"));
        }
        self.check_room(store.len() * size_of::<f64>() + self.chart.scores.bytes())?;
        let mut added = vec![0.0; store.len()];
        for end in whole.start + 1..=whole.end {
            self.limits().check_cancel()?;
            for cell in store.column(narrow(end)).map(CellId) {
                let span = store.start(cell) as usize..end;
                let Some(symbol) = nonterminal(cell).filter(|_| span.start >= whole.start) else {
                    continue;
                };
                added[cell] = score(symbol, span.clone());
                if added[cell].is_nan() || added[cell] >= HIGHEST_SCORE {
                    return Err(Error::BadWeight { symbol: symbol.name().to_owned(), span });
                }
            }
        }
        Ok(self.with_scores(self.chart.scores.raised_by(added)))
    }
}

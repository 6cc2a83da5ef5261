//! The leftmost longest matches in a text, without the others.
//!
//! With `E -> E '+' E | 'n'`, every stretch from one `n` to another is a match, so a chart of all
//! matches is quadratic. Here a recogniser lets a match begin anywhere only until it has found one.
//! It reads on while anything that has begun can go on, keeps the leftmost longest, and starts afresh
//! at the end of that. A second fill then makes the cells of just those stretches.

use std::ops::Range;

use super::open_leaves::OpenLeaves;
use crate::chart::fill::predict::Predicted;
use crate::chart::fill::recurrence::Fill;
use crate::chart::store::CellId;
use crate::util::narrow;
use crate::{Result, Tokens};

/// What was read past a match is read again. After so many times the text, one chart of all matches
/// is likely to be quicker.
const MOST_PASSES: usize = 4;

impl Fill<'_, false> {
    /// The spans of the matches, unless finding them this way takes too long.
    pub(crate) fn find_longest(&mut self, tokens: &Tokens) -> Result<Option<Vec<Range<u32>>>> {
        let mut leaves = OpenLeaves::default();
        let (root, last) = (self.everywhere, narrow(tokens.len()));
        let (mut spans, mut best, mut end) = (Vec::new(), None::<Range<u32>>, 0);
        for _ in 0..MOST_PASSES * (tokens.len() + 1000) {
            let is_stuck = best.is_some() && self.reached < end;
            if end == last || is_stuck && leaves.is_empty() {
                let Some(found) = best.take() else { return Ok(Some(spans)) };
                end = spans.push_mut(found).end;
                self.column.rewind(end);
                self.waiting.rewind(end);
                self.chains.rewind(end);
                leaves.clear();
                (self.everywhere, self.waiting.predicted, self.reached) = (root, root, end);
                self.add_column(end, &[], &[], &mut leaves)?;
                continue;
            }
            end += 1;
            self.last_root = best.as_ref().map_or(end, |best| best.start);
            let ahead = self.look_ahead(tokens, end);
            let behind = if is_stuck { &[] } else { tokens.lexemes(end as usize - 1) };
            self.add_column(end, behind, ahead, &mut leaves)?;
            let store = &self.column.store;
            let roots = store
                .column(end)
                .map(CellId)
                .filter(|&cell| self.tables.makes_start(store.production(cell)));
            if let Some(start) =
                roots.map(|cell| store.start(cell)).min().filter(|&it| it <= self.last_root)
            {
                best = Some(start..end);
                (self.everywhere, self.waiting.predicted) = (Predicted::NONE, Predicted::NONE);
            }
        }
        Ok(None)
    }
}

impl Fill<'_, true> {
    /// Fills each of these spans as if it were a whole sentence. They are in order, and apart.
    pub(crate) fn run_spans(&mut self, tokens: &Tokens, spans: &[Range<u32>]) -> Result<()> {
        let mut leaves = OpenLeaves::default();
        let root =
            self.waiting.predictions.with(Predicted::NONE, self.tables.start_number, self.tables);
        let mut spans = spans.iter().peekable();
        for end in 1..=narrow(tokens.len()) {
            let is_inside = spans.peek().is_some_and(|span| span.start < end);
            let is_over = spans.next_if(|span| span.end == end).is_some();
            let mut ahead = self.look_ahead(tokens, end);
            if is_over {
                ahead = &[];
                self.column.lookahead.expect(ahead);
                self.column.lookahead.expect_end();
            }
            if spans.peek().is_some_and(|span| span.start == end) {
                self.waiting.predicted = root;
            }
            let behind = if is_inside { tokens.lexemes(end as usize - 1) } else { &[] };
            self.add_column(end, behind, ahead, &mut leaves)?;
            if is_over {
                leaves.clear();
            }
        }
        self.check()
    }
}

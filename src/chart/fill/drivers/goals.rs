//! Choosing the way through a sentence that suits a goal.

use super::engine::{Engine, Outcome};
use super::stepwise::Stepwise;
use crate::chart::fill::recurrence::Goal;
use crate::chart::store::Store;
use crate::util::narrow;
use crate::{Limits, Result, Tokens};

impl Engine {
    /// Fills a chart with back-pointers.
    pub(crate) fn fill(
        &self,
        tokens: &Tokens,
        limits: &Limits,
        goal: Goal,
    ) -> Result<(Outcome, Store)> {
        let new_fill = |goal: Goal| {
            let mut fill = self.new_fill::<true>(goal, tokens.len(), limits.clone());
            fill.longest_shared = u32::from(!tokens.is_weighted());
            fill
        };
        let mut fill = match goal {
            Goal::Parse => {
                let mut chart = Stepwise::for_tokens(self, tokens, limits.clone());
                chart.read_sentence(tokens)?;
                return chart.into_store(tokens);
            }
            Goal::Longest => {
                let mut search = self.new_fill(goal, tokens.len(), limits.clone());
                let spans = search.find_longest(tokens)?;
                self.keep_buffers(&mut search);
                let Some(spans) = spans else { return self.fill(tokens, limits, Goal::Stretches) };
                let mut fill = new_fill(Goal::Chart);
                fill.run_spans(tokens, &spans)?;
                fill
            }
            _ => {
                let mut fill = new_fill(goal);
                fill.fill_every_cell(tokens)?;
                fill
            }
        };
        let root = self.tables.root(&fill.column.store, narrow(tokens.len()));
        Ok(self.hand_on(&mut fill, root))
    }
}

//! Going through the columns of a whole sentence. Each comes from the memo if that knows it, and
//! otherwise from the recurrence.

use crate::chart::fill::recurrence::{Fill, Goal};
use crate::util::narrow;
use crate::{Result, Tokens};

/// The columns of a shorter sentence are too seldom alike for a memo.
const FEWEST_FOR_MEMO: u32 = 128;

impl<const RECORD: bool> Fill<'_, RECORD> {
    /// Fills the chart of a whole sentence.
    pub(crate) fn run(&mut self, tokens: &Tokens) -> Result<()> {
        let (last, mut end) = (narrow(tokens.len()), 1);
        let must_begin_sentence = matches!(self.goal, Goal::Parse | Goal::Chart);
        self.begin(tokens.len());
        self.longest_shared = u32::from(!tokens.is_weighted());
        let remembers =
            self.goal == Goal::Parse && !tokens.is_weighted() && last >= FEWEST_FOR_MEMO;
        let mut memo =
            remembers.then(|| self.aids.memos[usize::from(RECORD)].take().unwrap_or_default());
        if let Some(memo) = &mut memo {
            memo.begin(tokens, &self.column.store, &mut self.waiting);
        }
        while end <= last {
            let is_alive = self.reached == end - 1 || !must_begin_sentence;
            if !is_alive && self.long_leaves.is_empty() {
                break;
            }
            let has_long_leaves = !self.long_leaves.is_empty();
            let mut memo = memo.as_deref_mut().filter(|_| !self.chains.are_taken);
            if let Some(memo) = memo.as_mut().filter(|_| !has_long_leaves) {
                // The limits are checked at the same steps as without it, so the chart is the same.
                let steps = (&mut self.steps, self.next_check);
                end = memo.play(tokens, end, steps, &mut self.column, &mut self.waiting);
                self.reached = end - 1;
            }
            let (ahead, steps) = (self.look_ahead(tokens, end), self.steps);
            self.column.open(end);
            // If the last token was of no use, only a longer terminal that began earlier can go on.
            self.scan(if is_alive { tokens.lexemes(end as usize - 1) } else { &[] }, end);
            self.combine_all()?;
            let is_plain = self.column.is_plain() && !has_long_leaves && !self.chains.are_taken;
            let watcher = memo.as_mut().filter(|_| is_plain);
            let lesson = watcher.and_then(|it| it.watch(tokens, &self.column, &self.waiting));
            self.wait(ahead)?;
            if let Some(memo) = memo {
                memo.learn(
                    lesson,
                    (self.steps - steps) as u32,
                    &self.column.store,
                    &mut self.waiting,
                );
            }
            end += 1;
        }
        if memo.is_some() {
            self.aids.memos[usize::from(RECORD)] = memo;
        }
        self.check()
    }
}

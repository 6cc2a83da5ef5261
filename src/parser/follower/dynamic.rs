//! Following a text as Lark's dynamic lexer does: every expected terminal that matches is taken.
//!
//! The recogniser gets a column for each offset at which such a terminal ends. Most of these lead
//! nowhere, so the [paths](super::paths) are then cut down to those that get farthest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::paths::{Cut, Edge, Paths};
use super::state::Follower;
use crate::input::{Lexeme, OwnBytes, Text, TokenList, Tokens};
use crate::lexer::{Match, Modes, Purpose};
use crate::util::{Lists, narrow};
use crate::{Error, Limits, Result};

/// What is kept from one point to the next, for the sake of its memory.
#[derive(Debug, Default)]
struct Buffers {
    /// The offsets at which a terminal can begin after a point, in order.
    starts: Vec<usize>,
    matches: Vec<Match>,
    lexemes: Vec<Lexeme>,
    /// Whether the text ends inside something that is skipped.
    can_go_on: bool,
}

impl Follower {
    /// The tokens of a whole text. After the place where it goes wrong, they are the plain split.
    pub(crate) fn split_dynamically(mut self, text: Text, limits: &Limits) -> Result<Tokens> {
        self.text = text;
        let paths = self.explore(&mut Buffers::default(), limits)?;
        let Cut { bytes, lexemes, wildcards, own_bytes } = paths.cut();
        let mut list = TokenList::new(bytes, lexemes, wildcards);
        (list.own_bytes, list.plain_split) = (own_bytes, Some(self.lexer.split));
        let text = std::mem::take(&mut self.text);
        self.lexer.split_rest(list, text, (paths.reach, Modes::default()), limits)
    }

    /// Makes tokens of the text from `offset` on, and says whether a sentence can begin so. Later
    /// text can change any of them, so none is settled.
    pub(super) fn follow_every_match(&mut self, limits: &Limits) -> Result<bool> {
        let (first, buffers) = (self.position(), &mut Buffers::default());
        let paths = self.explore(buffers, limits)?;
        let Cut { bytes, lexemes, wildcards, own_bytes } = paths.cut();
        let mut by_last = Vec::new();
        for (token, starting) in (0..).zip(lexemes.iter()) {
            by_last.extend(starting.iter().map(|&lexeme| (token + lexeme.length - 1, lexeme)));
        }
        let by_last = Lists::grouped(bytes.len(), &by_last);
        self.chart.truncate(first);
        for (token, bytes) in bytes.into_iter().enumerate() {
            self.chart.look_ahead(lexemes.get(token), limits)?;
            by_last.get(token).clone_into(&mut self.leaves);
            let is_wildcard = wildcards.binary_search(&token).is_ok();
            self.add_token(bytes.start as usize..bytes.end as usize, is_wildcard, limits)?;
        }
        let moved = |own: OwnBytes| OwnBytes { position: first + own.position, ..own };
        self.own_bytes.extend(own_bytes.into_iter().map(moved));
        self.offset = paths.reach;
        Ok(!self.is_stuck() || buffers.can_go_on || !self.unfinished.is_empty())
    }

    fn explore(&mut self, buffers: &mut Buffers, limits: &Limits) -> Result<Paths> {
        let (mut paths, mut offset) = (Paths::default(), self.offset);
        let (mut open, mut arriving) = (BinaryHeap::<Reverse<Edge>>::new(), Vec::<Edge>::new());
        let mut is_empty_sentence = false;
        for point in 0.. {
            paths.arrivals.push(arriving.drain(..));
            let reach = self.find_matches(offset, buffers, limits)?;
            if reach > paths.reach {
                paths.reach = reach;
                paths.finals.clear();
            }
            paths.finals.extend((reach == paths.reach).then_some(point));
            // No lexeme can stand for a text that is all skipped, so that is the way of last resort.
            if reach == self.text.cleaned().len() && paths.finals[0] == 0 {
                self.chart.look_at_everything(limits)?;
                is_empty_sentence =
                    if self.chart.can_end() { point == 0 } else { is_empty_sentence };
            }
            self.open_edges(point, buffers, &mut open, limits)?;
            // Cutting the paths takes room for each edge three times more.
            let edges = open.len() + 4 * paths.arrivals.values().len();
            self.check(edges * size_of::<Edge>(), limits)?;

            let Some(&Reverse(Edge { end, .. })) = open.peek() else { break };
            while open.peek().is_some_and(|next| next.0.end == end) {
                arriving.extend(open.pop().map(|next| next.0));
            }
            // Where a terminal could also begin later and end the same, Lark takes the longer text.
            arriving.dedup_by_key(|edge| (edge.from, edge.terminal));
            let leaf =
                |edge: &Edge| Lexeme { terminal: edge.terminal, length: point + 1 - edge.from };
            self.chart.push(arriving.iter().map(leaf));
            offset = end as usize;
        }
        if is_empty_sentence {
            paths.finals.truncate(1);
        }
        Ok(paths)
    }

    /// Finds the matches after a point and after each run of skipped text there. Returns the end of
    /// the longest such run.
    fn find_matches(
        &mut self,
        offset: usize,
        buffers: &mut Buffers,
        limits: &Limits,
    ) -> Result<usize> {
        let Buffers { starts, matches, can_go_on, .. } = buffers;
        matches.clear();
        starts.clear();
        starts.push(offset);
        let mut done = 0;
        while let Some(&start) = starts.get(done) {
            let (text, known) = (self.text.cleaned(), matches.len());
            (done, self.offset) = (done + 1, start);
            if start == text.len() {
                break;
            }
            self.lexer.add_matches(&mut self.scanner, text, start, matches);
            for &found in matches[known..].iter().filter(|found| found.purpose == Purpose::Ignored)
            {
                if let Some(end) = self.lexer.confirm(found, text)?
                    && let Err(index) = starts.binary_search(&end)
                {
                    starts.insert(index, end);
                }
            }
            if !self.scanner.at_horizon.is_empty() {
                *can_go_on |= self.look_at_end(limits)?.can_go_on;
            }
        }
        Ok(self.offset)
    }

    /// Adds an edge for each of the matches after the latest point that the sentence expects.
    fn open_edges(
        &mut self,
        from: u32,
        Buffers { matches, lexemes, .. }: &mut Buffers,
        open: &mut BinaryHeap<Reverse<Edge>>,
        limits: &Limits,
    ) -> Result<(), Error> {
        lexemes.clear();
        lexemes.extend(matches.iter().flat_map(|&found| self.lexer.lexemes_of(found)));
        lexemes.sort_unstable();
        lexemes.dedup();
        self.chart.look_ahead(lexemes, limits)?;
        let is_expected = |lexeme: &Lexeme| self.chart.expects(self.chart.len(), lexeme.terminal);
        for &found in matches.iter() {
            for Lexeme { terminal, .. } in self.lexer.lexemes_of(found).filter(is_expected) {
                let Some(end) = self.lexer.confirm(found, self.text.cleaned())? else { break };
                let (start, is_wildcard) =
                    (narrow(found.start), found.purpose == Purpose::Wildcard);
                open.push(Reverse(Edge { end: narrow(end), from, terminal, start, is_wildcard }));
            }
        }
        Ok(())
    }
}

//! Following a text as Lark's dynamic lexer does: every expected terminal that matches is taken.
//!
//! Mostly that is one terminal, or several over the same text, which make a token. Otherwise the
//! ways part. The chart then gets a column for each offset at which a terminal ends, until the ways
//! meet again. Most lead nowhere, so the [paths](super::paths) are cut down to those that get
//! farthest, and the chart goes back and reads just their tokens.
//!
//! Where a line's end is both a terminal and ignored, each one in a run of them can come after any
//! earlier one, which would take quadratic time. But a way that takes one such line end and skips
//! the next could as well skip the first and take the next. So from a point inside a run, only the
//! next few are tried. No sentence is lost by that, and no shape of tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::notes::{Buffers, Stretched};
use super::paths::{Cut, Edge, Paths};
use super::state::{Extent, Follower};
use crate::Result;
use crate::grammar::Sym;
use crate::input::{Lexeme, OwnBytes};
use crate::lexer::{Match, Purpose};
use crate::util::narrow;

/// How many more of its own terminal a point inside a run can skip.
const MOST_SKIPPED: usize = 16;

/// A terminal that can also be skipped, up to an offset.
#[derive(Clone, Copy)]
struct Run {
    terminal: Sym,
    end: usize,
}

impl<const RECORD: bool> Follower<'_, RECORD> {
    /// Reads from `offset` to where all ways meet again, and says whether they do.
    pub(super) fn follow_every_match(&mut self, text: &str) -> Result<bool> {
        let reach = self.find_edges(text, self.offset, 0, None)?;
        if self.must_wait() {
            self.wait(reach == text.len());
            return Ok(false);
        }
        let Buffers { lexemes, edges, .. } = &mut self.buffers;
        let Some(&Edge { start, end, .. }) = edges.first() else {
            self.offset = reach;
            return Ok(false);
        };
        if reach >= end as usize || edges.iter().any(|edge| (edge.start, edge.end) != (start, end))
        {
            return self.follow_ways(text, reach);
        }
        lexemes.retain(|lexeme| edges.iter().any(|edge| edge.terminal == lexeme.terminal));
        let is_wildcard = edges.iter().any(|edge| edge.is_wildcard);
        self.offset = end as usize;
        self.track.add(start as usize..self.offset, lexemes, is_wildcard)?;
        Ok(true)
    }

    fn must_wait(&self) -> bool {
        self.at_end.is_unsettled && matches!(self.extent, Extent::Settled(_))
    }

    /// The same, where the ways part. From `offset`, text can be skipped up to `reach`.
    fn follow_ways(&mut self, text: &str, reach: usize) -> Result<bool> {
        let bookmark = self.track.chart.bookmark();
        let (paths, do_meet) = self.explore(text, reach)?;
        self.track.chart.go_back(&bookmark);
        if self.must_wait() {
            self.wait(paths.reach == text.len());
            return Ok(false);
        }
        let Cut { bytes, lexemes, wildcards, own_bytes } = paths.cut();
        let (chart, list) = (&mut self.track.chart, &mut self.track.list);
        let first = list.len();
        let stretch = paths.finals[0] == 0 && !bytes.is_empty();
        for lexeme in if stretch { chart.last_leaves() } else { Vec::new() } {
            let position = first.checked_sub(lexeme.length as usize);
            let more = narrow(bytes.len());
            self.stretched.extend(position.map(|position| Stretched { position, lexeme, more }));
        }
        chart.read_lattice(&lexemes, stretch)?;
        for (token, bytes) in bytes.into_iter().enumerate() {
            let is_wildcard = wildcards.binary_search(&token).is_ok();
            let bytes = bytes.start as usize..bytes.end as usize;
            list.push(bytes, lexemes.get(token), is_wildcard, chart.limits())?;
        }
        let moved = |own: OwnBytes| OwnBytes { position: first + own.position, ..own };
        list.own_bytes.extend(own_bytes.into_iter().map(moved));
        self.offset = paths.reach;
        Ok(do_meet)
    }

    /// Follows all ways from the edges that have been found, and says whether they meet again.
    fn explore(&mut self, text: &str, mut reach: usize) -> Result<(Paths, bool)> {
        let mut paths = Paths::default();
        let mut open = BinaryHeap::<Reverse<Edge>>::new();
        let mut arriving = Vec::<Edge>::new();
        let mut leaves = Vec::new();
        // By point: the end of the run that it is inside of.
        let mut runs = vec![None];
        let is_first = self.track.chart.len() == 0;
        let mut is_empty_sentence = false;
        paths.arrivals.push([]);
        for point in 0.. {
            paths.note_reach(point, reach);
            let chart = &mut self.track.chart;
            // No lexeme can stand for a text that is all skipped, so that is the way of last resort.
            if is_first && reach == text.len() && paths.finals[0] == 0 && chart.end_if(true)? {
                is_empty_sentence = point == 0;
            }
            open.extend(self.buffers.edges.drain(..).map(Reverse));
            // Cutting the paths takes room for each edge three times more.
            let edges = open.len() + 4 * paths.arrivals.values().len();
            chart.limits().check_room(chart.bytes() + edges * size_of::<Edge>())?;

            let Some(&Reverse(Edge { end, .. })) = open.peek() else { break };
            arriving.clear();
            while open.peek().is_some_and(|next| next.0.end == end) {
                arriving.extend(open.pop().map(|next| next.0));
            }
            // Where a terminal could also begin later and end the same, Lark takes the longer text.
            arriving.dedup_by_key(|edge| (edge.from, edge.terminal));
            paths.arrivals.push(arriving.iter().copied());
            if open.is_empty() && paths.reach < end as usize {
                paths.note_reach(point + 1, end as usize);
                return Ok((paths, true));
            }
            let leaf =
                |edge: &Edge| Lexeme { terminal: edge.terminal, length: point + 1 - edge.from };
            leaves.clear();
            leaves.extend(arriving.iter().map(leaf));
            chart.look_ahead(&self.buffers.lexemes)?;
            chart.push(&leaves, true);
            let run = Run { terminal: arriving[0].terminal, end: paths.reach };
            let skips_as_far = |point: u32| {
                paths.finals.binary_search(&point).is_ok() || runs[point as usize] == Some(run.end)
            };
            let is_in_run =
                arriving.iter().all(|it| it.terminal == run.terminal && skips_as_far(it.from));
            runs.push(is_in_run.then_some(run.end));
            reach = self.find_edges(text, end as usize, point + 1, is_in_run.then_some(run))?;
        }
        if is_empty_sentence {
            paths.finals.truncate(1);
        }
        Ok((paths, false))
    }

    /// Finds an edge for each expected terminal that matches after a point, or after a run of skipped
    /// text there. Returns the end of the longest such run.
    fn find_edges(
        &mut self,
        text: &str,
        offset: usize,
        from: u32,
        run: Option<Run>,
    ) -> Result<usize> {
        let reach = self.find_matches(text, offset, run)?;
        let Buffers { matches, lexemes, edges, .. } = &mut self.buffers;
        lexemes.clear();
        lexemes.extend(matches.iter().flat_map(|&found| self.lexer.lexemes_of(found)));
        lexemes.sort_unstable();
        lexemes.dedup();
        self.track.chart.keep_expected(lexemes)?;
        edges.clear();
        let is_expected = |lexeme: &Lexeme| lexemes.binary_search(lexeme).is_ok();
        for &found in matches.iter() {
            for Lexeme { terminal, .. } in self.lexer.lexemes_of(found).filter(is_expected) {
                self.at_end.is_unsettled |= self.lexer.sight(found) >= self.scanner.horizon;
                let Some(end) = self.lexer.confirm(found, text)? else { break };
                let is_wildcard = found.purpose == Purpose::Wildcard;
                self.at_end.can_go_on |= end == text.len();
                edges.push(Edge {
                    end: narrow(end),
                    from,
                    terminal,
                    start: narrow(found.start),
                    is_wildcard,
                });
            }
        }
        Ok(reach)
    }

    /// The same for all matches, expected or not.
    fn find_matches(&mut self, text: &str, offset: usize, run: Option<Run>) -> Result<usize> {
        self.buffers.matches.clear();
        self.buffers.starts.clear();
        self.buffers.starts.push(offset);
        let mut done = 0;
        let mut skipped = 0;
        while let Some(&start) = self.buffers.starts.get(done).filter(|&&start| start < text.len())
        {
            let Buffers { starts, matches, .. } = &mut self.buffers;
            let known = matches.len();
            self.lexer.add_matches(&mut self.scanner, text, start, matches);
            for &found in matches[known..].iter().filter(|found| found.purpose == Purpose::Ignored)
            {
                self.at_end.is_unsettled |= self.lexer.sight(found) >= self.scanner.horizon;
                if let Some(end) = self.lexer.confirm(found, text)?
                    && let Err(index) = starts.binary_search(&end)
                {
                    starts.insert(index, end);
                }
            }
            if let Some(run) = run {
                let is_own = |found: &Match| {
                    found.purpose == Purpose::Terminal(run.terminal)
                        && self.lexer.sight(*found) < run.end
                };
                skipped += usize::from(matches[known..].iter().any(is_own));
            }
            self.look_at_end(text, start)?;
            if skipped > MOST_SKIPPED {
                return Ok(start);
            }
            done += 1;
        }
        Ok(self.buffers.starts[self.buffers.starts.len() - 1])
    }
}

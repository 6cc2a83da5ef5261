//! All the ways to cut a text into terminals, as tokens and lexemes over them.
//!
//! Each offset at which some terminal ends is a *point*, and each terminal an edge between two
//! points. The text between two neighbouring points is a token. So if `if x` can also be the one
//! name `ifx`, there are the tokens `if` and `x`, and the name is a lexeme over both.

use std::ops::Range;

use crate::grammar::Sym;
use crate::input::{Lexeme, OwnBytes};
use crate::util::{Lists, narrow};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    /// The offset after its last byte.
    pub(super) end: u32,
    pub(super) from: u32,
    pub(super) terminal: Sym,
    /// The offset of its first byte, past what is skipped after its point.
    pub(super) start: u32,
    pub(super) is_wildcard: bool,
}

#[derive(Debug, Default)]
pub(super) struct Paths {
    /// By point: the edges that lead to it. The ways part at point 0.
    pub(super) arrivals: Lists<Edge>,
    /// The farthest offset that any way has come to.
    pub(super) reach: usize,
    /// The points from which all up to that offset can be skipped, in order.
    pub(super) finals: Vec<u32>,
}

/// The tokens of some paths. Positions count from the first.
#[derive(Debug, Default)]
pub(super) struct Cut {
    pub(super) bytes: Vec<Range<u32>>,
    /// By token: the lexemes that start there.
    pub(super) lexemes: Lists<Lexeme>,
    pub(super) wildcards: Vec<usize>,
    pub(super) own_bytes: Vec<OwnBytes>,
}

impl Paths {
    /// Notes that text can be skipped from the latest point up to an offset.
    pub(super) fn note_reach(&mut self, point: u32, reach: usize) {
        if reach > self.reach {
            self.reach = reach;
            self.finals.clear();
        }
        self.finals.extend((reach == self.reach).then_some(point));
    }

    /// The ways that lead to a final point. Those points all become the last position.
    pub(super) fn cut(&self) -> Cut {
        let mut goes_on = vec![false; self.arrivals.len()];
        let is_final = |point: usize| self.finals.binary_search(&narrow(point)).is_ok();
        for point in (0..goes_on.len()).rev() {
            if goes_on[point] || is_final(point) {
                self.arrivals.get(point).iter().for_each(|edge| goes_on[edge.from as usize] = true);
            }
        }
        let (mut positions, mut tokens) = (Vec::with_capacity(goes_on.len()), 0);
        for &is_kept in &goes_on {
            positions.push(tokens);
            tokens += u32::from(is_kept);
        }

        // Each edge under the position at which it starts, with that at which it ends.
        let mut edges = Vec::with_capacity(self.arrivals.values().len());
        let mut bytes = vec![0..0; tokens as usize];
        let mut add = |point: usize, to: u32| {
            for &edge in self.arrivals.get(point) {
                edges.push((positions[edge.from as usize], (to, edge)));
                bytes[to as usize - 1].end = edge.end;
            }
        };
        (0..goes_on.len())
            .filter(|&point| goes_on[point])
            .for_each(|point| add(point, positions[point]));
        self.finals.iter().for_each(|&point| add(point as usize, tokens));

        let mut cut = Cut::default();
        let mut lexemes: Vec<Lexeme> = Vec::new();
        let edges = Lists::grouped(bytes.len(), &edges);
        for (token, edges) in bytes.iter_mut().zip(edges.iter()) {
            let starts =
                edges.iter().map(|(_, edge)| edge.start).filter(|&start| start < token.end);
            token.start = starts.max().unwrap_or(token.end);
        }
        for (position, edges) in edges.iter().enumerate() {
            lexemes.clear();
            for &(to, Edge { end, terminal, start, is_wildcard, .. }) in edges {
                let lexeme = Lexeme { terminal, length: to - narrow(position) };
                if to == tokens && self.finals.len() > 1 && lexemes.contains(&lexeme) {
                    continue;
                }
                lexemes.push(lexeme);
                if (start, end) != (bytes[position].start, bytes[to as usize - 1].end) {
                    let bytes = start as usize..end as usize;
                    cut.own_bytes.push(OwnBytes { position, lexeme, bytes });
                }
                if is_wildcard && cut.wildcards.last() != Some(&position) {
                    cut.wildcards.push(position);
                }
            }
            cut.lexemes.push(lexemes.iter().copied());
        }
        Cut { bytes, ..cut }
    }
}

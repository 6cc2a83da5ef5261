//! The subset construction of [`Patterns`], which tells the texts apart that terminals match.

use super::patterns::{Patterns, plainest};
use crate::grammar::{NfaNode, Sym};
use crate::util::{Interner, Letters, Lists};
use crate::{Limits, Result};

/// The class that a node reads, and the node after it.
pub(super) fn reads(node: NfaNode) -> Option<(usize, u32)> {
    if let NfaNode::Read(class, next) = node { Some((class.index(), next)) } else { None }
}

/// One character for each set of classes that share some, the plainest first; and by class, the
/// numbers of those in it.
pub(super) fn partition(patterns: &Patterns, limits: &Limits) -> Result<(Vec<char>, Lists<u32>)> {
    let classes = patterns.classes.iter().map(|class| &class[..]);
    let Letters { ranges, of_class } = Letters::new(classes, plainest, limits)?;
    Ok((ranges.iter().map(|letter| plainest(letter).1).collect(), of_class))
}

/// Visits the states from some entries, breadth first and in the order of their numbers. Each is
/// given as the terminals that it accepts, and its edges: a letter, and the next state. `letters`
/// is by class. No terminal matches the empty text, so the first state accepts none.
pub(super) fn walk(
    patterns: &mut Patterns,
    letters: &Lists<u32>,
    entries: Vec<u32>,
    limits: &Limits,
    mut visit: impl FnMut(Vec<Sym>, &[(u32, u32)]),
) -> Result<()> {
    let mut states = Interner::default();
    let first = patterns.nfa.closure(entries);
    let reading = first.iter().filter(|&&at| reads(patterns.nfa.nodes[at as usize]).is_some());
    states.intern(&reading.copied().collect::<Vec<_>>());
    let (mut state, mut edge_count) = (0, 0);
    while (state as usize) < states.len() {
        limits.check_memory(states.bytes() + edge_count * size_of::<(u32, u32)>())?;
        let (mut tied, mut moves) = (Vec::new(), Vec::new());
        for node in states.get(state).iter().map(|&at| patterns.nfa.nodes[at as usize]) {
            match node {
                NfaNode::Accept(terminal) => tied.push(Sym(terminal)),
                NfaNode::Read(class, next) => {
                    moves.extend(letters.get(class.index()).iter().map(|&letter| (letter, next)));
                }
                NfaNode::Fork(..) => {}
            }
        }
        moves.sort_unstable();
        let mut edges = Vec::new();
        for run in moves.chunk_by(|a, b| a.0 == b.0) {
            let next = patterns.nfa.closure(run.iter().map(|&(_, next)| next).collect());
            edges.push((run[0].0, states.intern(&next).0));
        }
        edge_count += edges.len();
        visit(tied, &edges);
        state += 1;
    }
    Ok(())
}

/// Each set of terminals that alone match some text, after the shortest such text.
pub(super) fn ties(mut patterns: Patterns, limits: &Limits) -> Result<Vec<(String, Vec<Sym>)>> {
    let (characters, letters) = partition(&patterns, limits)?;
    let entries = patterns.entries.values().copied().collect();
    let mut sets = Interner::default();
    // By state: the state and the character that first led to it.
    let mut sources: Vec<Option<(usize, char)>> = vec![None];
    let (mut found, mut state) = (Vec::new(), 0);
    walk(&mut patterns, &letters, entries, limits, |tied, edges| {
        if !tied.is_empty() && sets.intern(&tied).1 {
            let path = std::iter::successors(sources[state], |&(at, _)| sources[at]);
            let backwards: Vec<char> = path.map(|(_, character)| character).collect();
            found.push((backwards.iter().rev().collect(), tied));
        }
        for &(letter, next) in edges {
            if next as usize == sources.len() {
                sources.push(Some((state, characters[letter as usize])));
            }
        }
        state += 1;
    })?;
    Ok(found)
}

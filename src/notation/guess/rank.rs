//! Reading a text in several ways, to find the one that it supports.
//! [`doubt`](crate::notation::syntax::doubt) describes how.

use std::cmp::Ordering;

use crate::grammar::{Grammar, GrammarError, GrammarErrorKind, Place};
use crate::notation::syntax::doubt::{Doubts, Question};

/// What came of reading a text once.
pub(crate) struct Reading {
    pub(crate) grammar: Result<Grammar, GrammarError>,
    pub(crate) doubts: Doubts,
}

/// The stronger reading is the greater.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    FailedAt(Option<Place>),
    Read(std::cmp::Reverse<(bool, usize)>),
}

pub(crate) fn strength(grammar: &Result<Grammar, GrammarError>) -> Strength {
    match grammar {
        Ok(grammar) => Strength::Read(std::cmp::Reverse(grammar.weakness())),
        Err(error) => Strength::FailedAt(error.place()),
    }
}

/// Whether reading stopped for a cause that no other reading would mend.
pub(crate) fn is_stopped(error: &GrammarError) -> bool {
    matches!(error.kind(), GrammarErrorKind::Limit(_) | GrammarErrorKind::Cancelled)
}

/// Reads with the likely answers, and then once more for each question that came up. A text that
/// raises none is read once.
pub(crate) fn strongest(read: impl Fn(Doubts) -> Reading) -> Result<Grammar, GrammarError> {
    let mut best = read(Doubts::default());
    let (mut reversed, mut tried, mut open) = (Vec::new(), Vec::<Question>::new(), Vec::new());
    while let Some(question) =
        best.doubts.asked.iter().map(|asked| asked.question).find(|q| !tried.contains(q))
        && !best.grammar.as_ref().is_err_and(is_stopped)
    {
        tried.push(question);
        let other = read(Doubts::reversing(&[&reversed[..], &[question]].concat()));
        match strength(&other.grammar).cmp(&strength(&best.grammar)) {
            Ordering::Greater => {
                reversed.push(question);
                best = other;
            }
            Ordering::Equal => open.push(question),
            Ordering::Less => {}
        }
    }
    let Reading { grammar, doubts } = best;
    let mut grammar = grammar?;
    let unsettled = doubts.asked.into_iter().filter(|asked| open.contains(&asked.question));
    grammar.add_warnings(unsettled.map(|asked| asked.warning).chain(doubts.warnings));
    Ok(grammar)
}

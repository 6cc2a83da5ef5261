//! What a Python function has said of a forest's parts, so that a pickle needs no function.
//!
//! An answer is filed under a fingerprint of the question's names and spans, because a later release
//! may ask in another order. Precedence and filters can make several nodes of one symbol and span,
//! and those get their answers in turn.

use std::collections::VecDeque;
use std::hash::Hasher;

use cyk_forest::forest::{Candidate, Judgement, Node};
use fnv::FnvHasher;
use rustc_hash::FxHashMap;

/// An answer is a score, or one of these values, which no score can have.
const REJECTED: f64 = f64::INFINITY;
const DEPENDS_ON_CHILDREN: f64 = f64::NAN;

/// Each question's fingerprint and its answer, in eight bytes each, the lowest first.
#[derive(Default)]
pub struct Answers(pub Vec<u8>);

impl Answers {
    pub fn note_judgement(
        &mut self,
        candidate: &Candidate<'_>,
        saw_children: bool,
        judgement: Judgement,
    ) {
        let answer = match judgement {
            Judgement::Reject => REJECTED,
            Judgement::Score(score) => score,
            _ => 0.0,
        };
        if saw_children {
            self.note(of_candidate(candidate, &[]), DEPENDS_ON_CHILDREN);
            self.note(!of_candidate(candidate, candidate.children()), answer);
        } else {
            self.note(of_candidate(candidate, &[]), answer);
        }
    }

    pub fn note_wish(&mut self, node: Node<'_>, is_wanted: bool) {
        self.note(fingerprint([node], 0), if is_wanted { 0.0 } else { REJECTED });
    }

    fn note(&mut self, question: u64, answer: f64) {
        self.0.extend(question.to_le_bytes());
        self.0.extend(answer.to_le_bytes());
    }
}

/// Gives stored answers again. Each method gives `None` for a question that was never asked.
pub struct Replay(FxHashMap<u64, VecDeque<f64>>);

impl Replay {
    pub fn new(answers: &[u8]) -> Replay {
        let mut by_question = FxHashMap::<u64, VecDeque<f64>>::default();
        for &[question, answer] in answers.as_chunks::<8>().0.as_chunks().0 {
            by_question
                .entry(u64::from_le_bytes(question))
                .or_default()
                .push_back(f64::from_le_bytes(answer));
        }
        Replay(by_question)
    }

    pub fn judgement(&mut self, candidate: &Candidate<'_>) -> Option<Judgement> {
        let mut answer = self.take(of_candidate(candidate, &[]))?;
        if answer.is_nan() {
            answer = self.take(!of_candidate(candidate, candidate.children()))?;
        }
        Some(match answer {
            REJECTED => Judgement::Reject,
            0.0 => Judgement::Keep,
            score => Judgement::Score(score),
        })
    }

    pub fn is_wanted(&mut self, node: Node<'_>) -> Option<bool> {
        Some(self.take(fingerprint([node], 0))? != REJECTED)
    }

    /// The last answer stays, since a question may be asked more often than it was.
    fn take(&mut self, question: u64) -> Option<f64> {
        let answers = self.0.get_mut(&question)?;
        if answers.len() > 1 { answers.pop_front() } else { answers.front().copied() }
    }
}

fn of_candidate(candidate: &Candidate<'_>, children: &[Node<'_>]) -> u64 {
    let rule = candidate.rule().map_or(0, |rule| rule.index() + 1);
    fingerprint([candidate.node()].into_iter().chain(children.iter().copied()), rule)
}

/// It is the same on every machine, and must stay so in every release.
fn fingerprint<'f>(nodes: impl IntoIterator<Item = Node<'f>>, rule: usize) -> u64 {
    let mut hasher = FnvHasher::default();
    for node in nodes {
        let name = node.symbol().name();
        for number in [rule, node.span().start, node.span().end, node.is_leaf().into(), name.len()]
        {
            hasher.write(&(number as u32).to_le_bytes());
        }
        hasher.write(name.as_bytes());
    }
    hasher.finish()
}

//! What a comparison tells.

use super::blame::Blame;
use crate::grammar::Rule;
use crate::{Count, Forest, Grammar, Rejection, Tokens};

/// The result of [comparing](super::Comparer) two grammars. It is one of three answers: they
/// [differ](Self::differs), they are [proved](Self::is_proved) equal, or neither is known and there is
/// no difference [up to some length](Self::checked_length). Every method takes constant time.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(super) witnesses: [Option<Witness>; 2],
    pub(super) count_difference: Option<CountDifference>,
    pub(super) is_within: [bool; 2],
    pub(super) is_proved: bool,
    pub(super) checked_length: Option<usize>,
    pub(super) remarks: Vec<String>,
}

impl Comparison {
    /// Whether a sentence was found on which the grammars differ.
    pub fn differs(&self) -> bool {
        self.witnesses.iter().any(Option::is_some) || self.count_difference.is_some()
    }

    /// Whether it is proved that no text of any length tells them apart.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// A text that only the first grammar accepts.
    pub fn only_first(&self) -> Option<&Witness> {
        self.witnesses[0].as_ref()
    }

    /// A text that only the second grammar accepts.
    pub fn only_second(&self) -> Option<&Witness> {
        self.witnesses[1].as_ref()
    }

    /// If [trees](super::Comparer::trees) were compared: a sentence of both grammars that has more of
    /// them in one.
    pub fn count_difference(&self) -> Option<&CountDifference> {
        self.count_difference.as_ref()
    }

    /// Whether it is proved that the second grammar has every sentence of the first. With a lexer,
    /// that is said of lists of tokens: a longer terminal of the second may still cut a text otherwise.
    pub fn is_first_within_second(&self) -> bool {
        self.is_within[0]
    }

    /// The same the other way round.
    pub fn is_second_within_first(&self) -> bool {
        self.is_within[1]
    }

    /// The length up to which the grammars agree on every list of tokens. `None` if that is not even
    /// known of the empty one.
    pub fn checked_length(&self) -> Option<usize> {
        self.checked_length
    }

    /// What else was tried, and what the answer takes for granted, in words.
    pub fn remarks(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.remarks.iter().map(String::as_str)
    }
}

/// A text that one parser has accepted and the other rejected. [`Comparer`](super::Comparer) has an
/// example.
#[derive(Clone, Debug)]
pub struct Witness {
    forest: Forest,
    rejection: Rejection,
    /// The grammar that rejects it.
    other: Grammar,
    blame: Blame,
    given: Given,
    pub(super) is_shortest: bool,
}

/// How the parsers were given a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Given {
    AsText,
    AsTokens,
}

impl Witness {
    pub(super) fn new(
        forest: Forest,
        rejection: Rejection,
        other: &Grammar,
        given: Given,
    ) -> Witness {
        let tree = forest.tree().ok();
        let blame = tree.map(|tree| Blame::new(&tree, &rejection, other)).unwrap_or_default();
        Witness { forest, rejection, other: other.clone(), blame, given, is_shortest: false }
    }

    /// The text, as the grammar that accepts it has split it.
    pub fn tokens(&self) -> &Tokens {
        self.forest.tokens()
    }

    /// Its parses in that grammar.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// Where the other grammar gives up.
    pub fn rejection(&self) -> &Rejection {
        &self.rejection
    }

    /// A few rules of its first tree to look at. Where the grammars are versions of one, they are
    /// those that the other lacks. Otherwise they are around that place, the innermost first.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        self.blame.own.iter().map(|&rule| self.forest.grammar().rule(rule))
    }

    /// A few rules that only the other grammar has for the same nonterminals.
    pub fn other_rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        self.blame.others.iter().map(|&rule| self.other.rule(rule))
    }

    /// Whether it is known that no shorter list of tokens is only in that grammar.
    pub fn is_shortest(&self) -> bool {
        self.is_shortest
    }

    /// Whether the parsers differ on its text. If not, they differ only on the list of its tokens,
    /// and the other lexer cuts the text in another way: `++` as `+` twice, for example.
    pub fn differs_as_text(&self) -> bool {
        self.given == Given::AsText
    }
}

/// A sentence that has different numbers of trees in two grammars.
/// [`Comparer::trees`](super::Comparer::trees) has an example.
#[derive(Clone, Debug)]
pub struct CountDifference {
    pub(super) forests: [Forest; 2],
    pub(super) counts: [Count; 2],
}

impl CountDifference {
    /// The sentence, as the first grammar has split it.
    pub fn tokens(&self) -> &Tokens {
        self.forests[0].tokens()
    }

    /// Its parses in the first and the second grammar.
    pub fn forests(&self) -> [&Forest; 2] {
        self.forests.each_ref()
    }

    /// How many those are.
    pub fn counts(&self) -> [&Count; 2] {
        self.counts.each_ref()
    }
}

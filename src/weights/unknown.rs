//! Weights for an unknown word that may stand for any terminal of a treebank's grammar.
//!
//! With equal weights, such a word is best taken for the likeliest word of some tag, such as a full
//! stop. But a tag takes new words about as often as it took words that were seen only once, and
//! those are the ones with its least weight. So one of them is made to stand for them all.

use crate::chart::Tables;
use crate::grammar::{Rule, Sym};
use crate::input::{EdgeWeight, Lexeme};
use crate::{Parser, Result, Tokens};

/// A grammar is taken to be a treebank's if so many words have the least weight of one tag.
const FEWEST_RARE_WORDS: usize = 50;
/// The weight of every other terminal, which keeps its trees behind all the rest.
const UNLIKELY: f64 = 1e-12;

/// By symbol: the weight of an unknown word as that terminal. Empty if it is no treebank's grammar.
pub(crate) fn unknown_weights(tables: &Tables) -> Vec<f64> {
    let (grammar, mentions) = (&tables.grammar, tables.mentions());
    let word_of = |rule: Rule<'_>| match rule.data().body.plain() {
        Some(&[only]) if grammar.is_terminal(only) => Some((only, rule.data().weight?)),
        _ => None,
    };
    let mut weights = vec![UNLIKELY; grammar.symbol_count()];
    let mut most_rare_words = 0;
    for tag in grammar.nonterminals() {
        let words = tag.rules().filter_map(word_of).filter(|it| it.1 > 0.0);
        let least = words.clone().map(|it| it.1).fold(f64::INFINITY, f64::min);
        let rare: Vec<Sym> = words.filter(|it| it.1 == least).map(|it| it.0).collect();
        most_rare_words = most_rare_words.max(rare.len());
        // One word is the least likely even of a tag that takes no new ones.
        if let Some(&stand_in) = rare.iter().skip(1).find(|&&word| mentions[word] == 1) {
            weights[stand_in] = (rare.len() - 1) as f64;
        }
    }
    if most_rare_words >= FEWEST_RARE_WORDS { weights } else { Vec::new() }
}

impl Parser {
    /// The tokens with weights on their unknown words, if they have any that need them.
    pub(crate) fn weigh_unknown(&self, tokens: &Tokens) -> Result<Option<Tokens>> {
        let (lexemes, weights) = (self.lexer.unknown_lexemes(), &self.lexer.unknown_weights);
        if weights.is_empty() || tokens.is_weighted() {
            return Ok(None);
        }
        let is_unknown = |&it: &usize| tokens.lexemes(it) == lexemes && !tokens.is_wildcard(it);
        let mut edges = Vec::new();
        for position in (0..tokens.len()).filter(is_unknown) {
            let weighed = |&lexeme: &Lexeme| EdgeWeight {
                position,
                lexeme,
                weight: weights[lexeme.terminal],
            };
            edges.extend(lexemes.iter().map(weighed));
            self.limits.check_memory(size_of_val(&edges[..]))?;
        }
        Ok((!edges.is_empty()).then(|| tokens.clone().with_weights(edges)))
    }
}

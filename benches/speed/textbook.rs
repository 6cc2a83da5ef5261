//! CYK as a textbook has it: Chomsky normal form, a full triangle, every rule at every split.

use std::collections::HashMap;

use cyk_forest::grammar::Form;
use cyk_forest::{Grammar, Limits};

use crate::Outcome;

/// A rule's index and a split point.
type BackPointer = (u32, u32);

pub struct Textbook {
    nonterminals: usize,
    start: usize,
    words: Vec<(usize, String)>,
    pairs: Vec<[usize; 3]>,
}

impl Textbook {
    pub fn new(grammar: &Grammar) -> Outcome<Textbook> {
        let grammar = grammar.convert(Form::Cnf, &Limits::default())?;
        let numbers: HashMap<_, usize> = grammar.nonterminals().zip(0..).collect();
        let (mut words, mut pairs) = (Vec::new(), Vec::new());
        for rule in grammar.rules() {
            match Vec::from_iter(rule.rhs())[..] {
                [word] => words.push((numbers[&rule.lhs()], word.name().to_owned())),
                [left, right] => pairs.push([rule.lhs(), left, right].map(|s| numbers[&s])),
                _ => {}
            }
        }
        Ok(Textbook { nonterminals: numbers.len(), start: numbers[&grammar.start()], words, pairs })
    }

    /// Whether some tokens are a sentence, and the back-pointers by start, end and nonterminal.
    pub fn parse(&self, tokens: &[&str]) -> (bool, Vec<Vec<BackPointer>>) {
        let n = tokens.len();
        let at = |start: usize, end: usize, symbol: usize| {
            (start * n + end - 1) * self.nonterminals + symbol
        };
        let mut chart: Vec<Vec<BackPointer>> = vec![Vec::new(); n * n * self.nonterminals];
        for (start, token) in tokens.iter().enumerate() {
            for (rule, (lhs, _)) in (0..).zip(&self.words).filter(|(_, (_, word))| word == token) {
                chart[at(start, start + 1, *lhs)].push((rule, 0));
            }
        }
        for length in 2..=n {
            for (start, end) in (0..).zip(length..=n) {
                for split in start + 1..end {
                    for (rule, &[lhs, left, right]) in (0..).zip(&self.pairs) {
                        if !chart[at(start, split, left)].is_empty()
                            && !chart[at(split, end, right)].is_empty()
                        {
                            chart[at(start, end, lhs)].push((rule, split as u32));
                        }
                    }
                }
            }
        }
        (!chart[at(0, n, self.start)].is_empty(), chart)
    }
}

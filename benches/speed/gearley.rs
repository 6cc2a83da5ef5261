//! gearley, given the same rules and building its own packed forest.

use std::collections::{HashMap, HashSet};

use cfg::{ContextFreeRef, Symbol};
use cyk_forest::{Grammar, grammar};
use earley_omnitool::forest::Bocage;
use earley_omnitool::grammar::{Grammar as Rules, InternalGrammar};
use earley_omnitool::recognizer::Recognizer;

use crate::Outcome;

/// The forest is given this much room beforehand.
const NODES_PER_TOKEN: usize = 16;

pub struct Gearley {
    grammar: InternalGrammar,
    terminals: HashMap<String, Symbol>,
}

impl Gearley {
    pub fn new(grammar: &Grammar) -> Outcome<Gearley> {
        let mut rules = Rules::new();
        let all = grammar.nonterminals().chain(grammar.terminals());
        let symbols: HashMap<grammar::Symbol<'_>, Symbol> =
            all.map(|symbol| (symbol, rules.sym())).collect();
        for rule in grammar.rules() {
            if !rule.is_plain() {
                return Err(format!("gearley takes no operators, as in `{rule}`").into());
            }
            let rhs: Vec<Symbol> = rule.rhs().map(|symbol| symbols[&symbol]).collect();
            rules.rule(symbols[&rule.lhs()]).rhs(rhs);
        }
        rules.set_start(symbols[&grammar.start()]);
        let useful = rules.binarize().make_proper();
        // Scanning a terminal that no useful rule has is a panic there.
        let used: HashSet<Symbol> = useful.rules().flat_map(|rule| rule.rhs.to_vec()).collect();
        let terminals = grammar.terminals().map(|t| (t.name().to_owned(), symbols[&t]));
        let terminals = terminals.filter(|(_, symbol)| used.contains(symbol)).collect();
        Ok(Gearley { grammar: InternalGrammar::from_proper_binarized_grammar(useful), terminals })
    }

    /// None if a word is no terminal.
    pub fn tokenize(&self, sentence: &str) -> Option<Vec<Symbol>> {
        sentence.split_whitespace().map(|word| self.terminals.get(word).copied()).collect()
    }

    /// Whether the tokens are a sentence, and their forest.
    pub fn parse(&self, tokens: &[Symbol]) -> (bool, Bocage<&InternalGrammar>) {
        let forest = Bocage::with_capacities(&self.grammar, NODES_PER_TOKEN * tokens.len(), 0);
        let mut recognizer = Recognizer::new(&self.grammar, forest);
        for (position, &token) in (0..).zip(tokens) {
            recognizer.begin_earleme();
            recognizer.lookahead_hint(tokens.get(position as usize + 1).copied());
            recognizer.scan(token, position);
            if !recognizer.end_earleme() {
                return (false, recognizer.forest);
            }
        }
        (recognizer.is_finished(), recognizer.forest)
    }
}

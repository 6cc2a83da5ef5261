//! `--require` and `--forbid`.

use cyk_forest::forest::Node;
use cyk_forest::grammar::{Place, Symbol};
use cyk_forest::{Error, Forest, Grammar, Rejection};

use crate::arguments::SentenceArgs;
use crate::arguments::node::NodeArg;
use crate::output::{Failure, Result};

/// Why a sentence has no forest.
#[derive(Debug)]
pub enum Refusal {
    Rejected(Rejection),
    /// It has trees, but the options leave none.
    RuledOut {
        message: String,
        position: usize,
        place: Place,
    },
}

#[derive(Debug)]
struct Condition<'r> {
    written: &'r NodeArg,
    symbol: Symbol<'r>,
    is_required: bool,
}

/// The nodes that trees must have or lack.
#[derive(Debug)]
pub struct Narrowing<'r>(Vec<Condition<'r>>);

impl<'r> Narrowing<'r> {
    pub fn new(args: &'r SentenceArgs, grammar: &'r Grammar) -> Result<Self> {
        let mut conditions = Vec::new();
        for (nodes, is_required) in [(&args.require, true), (&args.forbid, false)] {
            for written in nodes {
                conditions.push(Condition {
                    written,
                    symbol: symbol_of(written, grammar)?,
                    is_required,
                });
            }
        }
        Ok(Narrowing(conditions))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Fails if there is any condition, for a command that has no one forest to narrow.
    pub fn refuse(&self, command: &str) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        Err(Failure::new(format!(
            "--require and --forbid choose among the trees of a whole sentence, which `{command}` does not show"
        )))
    }

    pub fn apply(&self, mut forest: Forest) -> Result<Result<Forest, Refusal>, Error> {
        for (index, &Condition { written, symbol, is_required }) in self.0.iter().enumerate() {
            let is_it = |node: Node<'_>| node.span() == written.span && node.symbol() == symbol;
            let narrowed = match is_required {
                true => forest.require(is_it)?,
                false => forest.filter(|it| !is_it(it.node()))?,
            };
            let Some(narrowed) = narrowed else {
                let which = if is_required { "no" } else { "every" };
                let left = if index > 0 { " that the other conditions leave" } else { "" };
                let message = format!("{which} tree{left} has {written}");
                let position = written.span.start.min(forest.tokens().len());
                let place = forest.tokens().place(position);
                return Ok(Err(Refusal::RuledOut { message, position, place }));
            };
            forest = narrowed;
        }
        Ok(Ok(forest))
    }
}

fn symbol_of<'g>(written: &NodeArg, grammar: &'g Grammar) -> Result<Symbol<'g>> {
    let name = &written.symbol;
    grammar.nonterminal(name).or_else(|| grammar.terminal_called(name)).ok_or_else(|| {
        let message = format!("the grammar has no symbol `{name}`, which {written} names");
        let error = grammar.with_start(name).err();
        let hints = error.iter().flat_map(|error| error.hints());
        hints.fold(Failure::new(message), Failure::with_hint)
    })
}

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
        let condition = |(written, is_required): (&'r NodeArg, bool)| {
            let name = &written.symbol;
            let symbol =
                grammar.nonterminal(name).or_else(|| grammar.terminal(name)).ok_or_else(|| {
                    let hints = grammar
                        .with_start(name)
                        .err()
                        .map(|e| Vec::from_iter(e.hints().map(str::to_owned)));
                    let failure = Failure::new(format!(
                        "the grammar has no symbol `{name}`, which {written} names"
                    ));
                    hints.unwrap_or_default().into_iter().fold(failure, Failure::with_hint)
                })?;
            Ok(Condition { written, symbol, is_required })
        };
        let (required, forbidden) = (args.require.iter(), args.forbid.iter());
        let all = required.map(|node| (node, true)).chain(forbidden.map(|node| (node, false)));
        all.map(condition).collect::<Result<_, _>>().map(Narrowing)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Fails if there is any condition, for a command that has no one forest to narrow.
    pub fn refuse(&self, command: &str) -> Result<()> {
        let message = || {
            format!(
                "--require and --forbid choose among the trees of a whole sentence, which `{command}` does not show"
            )
        };
        if self.is_empty() { Ok(()) } else { Err(Failure::new(message())) }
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
                return Ok(Err(Refusal::RuledOut {
                    message,
                    position,
                    place: forest.tokens().place(position),
                }));
            };
            forest = narrowed;
        }
        Ok(Ok(forest))
    }
}

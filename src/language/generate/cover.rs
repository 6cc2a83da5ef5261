//! A few sentences that use every rule and branch between them.
//!
//! Each link of the network has a shortest sentence that takes it. Those are tried from the longest
//! down, since a long one uses much on its way. A sentence is kept if the parser reads its text, and
//! the trees use something new.

use std::cmp::Reverse;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::Generator;
use crate::forest::Coverage;
use crate::grammar::{Link, RuleId, Split, Sym, Vertex};
use crate::language::bounds::UNBOUNDED;
use crate::language::join::join;
use crate::language::outline::Role;
use crate::{Error, Forest, Limit, ParseError, Result, Tokens};

/// If the lexer reads a sentence in another way, so many other texts are tried for its tokens.
const OTHER_TEXTS: usize = 3;

/// A place that a sentence is to pass: a link, or without one the end of a rule.
#[derive(Clone, Copy)]
struct Target {
    point: Vertex,
    link: Option<Link>,
    owner: Sym,
}

impl Generator {
    /// A few sentences whose trees use every rule and [branch](Coverage) that it can reach, the shortest
    /// first. The parser has read the text of each. Also gives their coverage, which tells what is left.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> 'go' ('left' | 'right') 'twice'? | 'stop'".parse()?)?;
    /// let (sentences, coverage) = parser.generator()?.cover()?;
    /// assert!(sentences.iter().map(|it| it.text()).eq(["stop", "go right", "go left twice"]));
    /// assert_eq!(coverage.unused().count(), 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the memory limit.
    pub fn cover(&self) -> Result<(Vec<Tokens>, Coverage), Error> {
        let mut sentences = Vec::new();
        let mut limits = self.limits().clone();
        let coverage = self.cover_with(|tokens| {
            limits.take(tokens.bytes())?;
            sentences.push(tokens);
            Ok(())
        })?;
        sentences.sort_by_key(Tokens::len);
        Ok((sentences, coverage))
    }

    /// The same, where each sentence goes to `take` as soon as it is made.
    pub(in crate::language) fn cover_with(
        &self,
        mut take: impl FnMut(Tokens) -> Result<()>,
    ) -> Result<Coverage> {
        let coverage = Coverage::new(self.parser.grammar());
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for target in self.targets() {
            self.limits().check_cancel()?;
            if !self.may_gain(target, &coverage) {
                continue;
            }
            let terminals = self.terminals_through(target);
            for attempt in 0..=OTHER_TEXTS {
                let tokens = self.text_of(&terminals, (attempt > 0).then_some(&mut rng))?;
                let Some(forest) = self.read_back(&tokens)? else { continue };
                if coverage.add_if_new(&forest)? {
                    take(tokens)?;
                    break;
                } else if forest.tokens().len() == terminals.len()
                    && self.parser.grammar().lexicon().is_none()
                {
                    break;
                }
            }
        }
        Ok(coverage)
    }

    /// Those with the longest sentences come first.
    fn targets(&self) -> Vec<Target> {
        let (outline, bounds) = (&self.layout.outline, &self.layout.bounds);
        let tables = &self.parser.engine.tables;
        let first_state = 2 * tables.resolved.grammar.symbol_count();
        let mut targets = Vec::new();
        for (point, &owner) in (first_state..).map(Vertex::new).zip(&tables.automata.owner) {
            let owner = tables.resolved.symbol_origin(owner);
            let links = outline.network.links(point).iter().copied().map(Some);
            let end = outline.network.accepts[point].then_some(None);
            targets.extend(links.chain(end).map(|link| Target { point, link, owner }));
        }
        let length = |target: &Target| {
            let parts = Link::parts(target.link).map(|part| bounds.shortest[part as usize].length);
            parts.fold(bounds.contexts[target.point].length, usize::saturating_add)
        };
        targets.retain(|it| {
            length(it) < UNBOUNDED && self.limits().check(Limit::TreeNodes, length(it)).is_ok()
        });
        // Precedence makes copies of a nonterminal. The one with the shortest context decides their turn.
        let mut nearest = vec![UNBOUNDED; tables.grammar.symbol_count()];
        let mut copy_contexts = vec![UNBOUNDED; outline.network.len()];
        for target in &targets {
            let copy = tables.automata.owner[target.point.index() - first_state];
            let start = tables.automata.start[copy]
                .map_or(target.point, |it| Vertex::new(first_state + it.index()));
            copy_contexts[target.point] = bounds.contexts[start].length;
            nearest[target.owner] = nearest[target.owner].min(copy_contexts[target.point]);
        }
        targets
            .sort_by_key(|it| (copy_contexts[it.point] - nearest[it.owner], Reverse(length(it))));
        targets
    }

    /// Whether it leads to the end of a rule that is unused, or reads a symbol of a branch that is.
    fn may_gain(&self, target: Target, coverage: &Coverage) -> bool {
        let roles = &self.layout.outline.roles;
        let Some(link) = target.link else {
            let Role::State(Some(accept)) = roles[target.point] else { return false };
            return coverage.parts_of(accept.rule).next().is_some_and(|rule| rule.sentences() == 0);
        };
        let (Role::Terminal(symbol) | Role::Nonterminal(symbol)) = roles[link.child] else {
            return false;
        };
        let lacks = |&rule: &RuleId| {
            coverage.parts_of(rule).any(|it| it.sentences() == 0 && it.branch_has(symbol))
        };
        self.parser.grammar().rules_of(target.owner).iter().any(lacks)
    }

    fn terminals_through(&self, target: Target) -> Vec<Sym> {
        let (before, after) = self.layout.bounds.around(target.point);
        let inside = Link::parts(target.link).map(Vertex);
        self.layout.shortest_terminals(before.into_iter().chain(inside).chain(after))
    }

    /// With the plainest text for each terminal, or with random ones.
    fn text_of(&self, terminals: &[Sym], mut rng: Option<&mut ChaCha8Rng>) -> Result<Tokens> {
        let text = |&terminal: &Sym| match &mut rng {
            Some(rng) => self.examples.random(&self.parser, terminal, rng),
            None => Ok(self.examples.plainest(terminal).clone()),
        };
        let texts: Vec<_> = terminals.iter().map(text).collect::<Result<_>>()?;
        join(&self.parser, &Vec::from_iter(&texts))
    }

    fn read_back(&self, tokens: &Tokens) -> Result<Option<Forest>> {
        let parsed = match self.parser.lexer.split {
            Split::Bytes => self.parser.parse(tokens),
            _ => self.parser.parse(tokens.text()),
        };
        match parsed {
            Ok(forest) => Ok(Some(forest)),
            Err(ParseError::Rejected(_) | ParseError::Failed(Error::CostlyMatch { .. })) => {
                Ok(None)
            }
            Err(ParseError::Failed(error)) => Err(error),
        }
    }
}

//! A few sentences that use every rule and branch between them.
//!
//! Each rule and branch has a shortest sentence that uses it. Those are tried from the longest down,
//! since a long one uses much on its way. A sentence is kept if the parser reads its text, and the
//! trees use something new.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::Generator;
use crate::forest::{Coverage, Part};
use crate::grammar::{Split, Sym, Vertex};
use crate::language::bounds::UNBOUNDED;
use crate::language::join::join;
use crate::language::outline::{Outline, Role};
use crate::{Error, Forest, Limit, ParseError, Result, Tokens};

/// If the lexer reads a sentence in another way, so many other texts are tried for its tokens.
const OTHER_TEXTS: usize = 3;

/// A sentence to try for a part: the shortest that comes to a point, and has these children from there.
struct Target<'c> {
    part: Part<'c>,
    point: Vertex,
    children: Vec<Vertex>,
    /// The length of the shortest context of the nonterminal's copy that the point is in.
    context: usize,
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
        for target in self.targets(&coverage)? {
            self.limits().check_cancel()?;
            if target.part.sentences() > 0 {
                continue;
            }
            let (before, after) = self.layout.bounds.around(target.point);
            let whole = before.into_iter().chain(target.children).chain(after);
            let terminals = self.layout.shortest_terminals(whole);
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
    fn targets<'c>(&self, coverage: &'c Coverage) -> Result<Vec<Target<'c>>> {
        let (outline, bounds) = (&self.layout.outline, &self.layout.bounds);
        let tables = &self.parser.engine.tables;
        let first_state = 2 * tables.resolved.grammar.symbol_count();
        let lengths = self.shortest_by_symbol();
        let mut limits = self.limits().clone();
        let mut targets = Vec::new();
        let mut seen = FxHashSet::default();
        for (end, &copy) in (first_state..).map(Vertex::new).zip(&tables.automata.owner) {
            let Role::State(Some(accept)) = outline.roles[end] else { continue };
            let Some(start) = tables.automata.start[copy] else { continue };
            let start = Vertex::new(first_state + start.index());
            let context = bounds.contexts[start].length;
            let is_new = seen.insert((start, accept.rule));
            for part in coverage.parts_of(accept.rule).take(if is_new { usize::MAX } else { 1 }) {
                let way = match part.cheapest_row(|symbol| lengths[symbol]) {
                    Some(row) => self.follow(start, &row).map(|children| (start, children)),
                    None => Some((end, Vec::new())),
                };
                let Some((point, children)) = way else { continue };
                limits.take(size_of::<Target<'_>>() + size_of_val(&children[..]))?;
                targets.push(Target { part, point, children, context });
            }
        }
        let length = |it: &Target<'_>| {
            bounds.contexts[it.point].length.saturating_add(self.sum(&it.children))
        };
        let fits = |length| length < UNBOUNDED && limits.check(Limit::TreeNodes, length).is_ok();
        targets.retain(|it| fits(length(it)));
        // Precedence makes copies of a nonterminal. The one with the shortest context goes first.
        let mut nearest = vec![UNBOUNDED; tables.grammar.symbol_count()];
        let owner = |target: &Target<'_>| target.part.rule().lhs().id;
        for target in &targets {
            nearest[owner(target)] = nearest[owner(target)].min(target.context);
        }
        targets.sort_by_cached_key(|it| (it.context - nearest[owner(it)], Reverse(length(it))));
        Ok(targets)
    }

    /// By symbol of the user's: the length of its shortest word.
    fn shortest_by_symbol(&self) -> Vec<usize> {
        let mut lengths = vec![UNBOUNDED; self.parser.grammar().symbol_count()];
        for (role, tree) in self.layout.outline.roles.iter().zip(&self.layout.bounds.shortest) {
            if let Role::Terminal(symbol) | Role::Nonterminal(symbol) = *role {
                lengths[symbol] = lengths[symbol].min(tree.length);
            }
        }
        lengths
    }

    /// The length of the shortest words of some vertices together.
    fn sum(&self, vertices: &[Vertex]) -> usize {
        let lengths = vertices.iter().map(|&vertex| self.layout.bounds.shortest[vertex].length);
        lengths.fold(0, usize::saturating_add)
    }

    /// The copies of some symbols that lead from a point to the end of a rule, if any do.
    fn follow(&self, start: Vertex, row: &[Sym]) -> Option<Vec<Vertex>> {
        let Outline { network, roles, .. } = &self.layout.outline;
        // The end of the text makes no child.
        let row = row.iter().filter(|&&it| Some(it) != self.parser.grammar().end_symbol());
        // After each symbol: the points that are reached, each with the point before it and the child.
        let mut steps = vec![BTreeMap::from([(start, None)])];
        for &symbol in row {
            let mut reached = BTreeMap::new();
            for &point in steps.last()?.keys() {
                for link in network.links(point) {
                    if matches!(roles[link.child], Role::Terminal(it) | Role::Nonterminal(it) if it == symbol)
                    {
                        reached.entry(link.target).or_insert(Some((point, link.child)));
                    }
                }
            }
            steps.push(reached);
        }
        let mut point = *steps.last()?.keys().find(|&&point| network.accepts[point])?;
        let mut children = Vec::new();
        while let Some((before, child)) = steps.pop()?[&point] {
            children.push(child);
            point = before;
        }
        children.reverse();
        Some(children)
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

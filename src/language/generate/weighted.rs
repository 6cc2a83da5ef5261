//! Trees at random by their weights: each split is as likely as its share of the total weight.

use std::sync::Arc;

use rand::Rng;

use super::{Generator, Slice};
use crate::grammar::{Link, Vertex};
use crate::language::outline::Role;
use crate::language::table::{FillOrder, LengthCell, Table};
use crate::util::{Magnitude, Term, solve};
use crate::{Error, Result, Tree};

/// The splits of a cell, and the weight of each cell, among the trees that are drawn from.
trait Weighed {
    fn total(&self, cell: LengthCell) -> Magnitude;
    fn splits(&self, cell: LengthCell) -> impl Iterator<Item = [LengthCell; 2]>;
}

/// All trees. A vertex has just one cell, which goes by its shortest length.
struct AnyLength {
    generator: Generator,
    totals: Vec<Magnitude>,
}

impl AnyLength {
    fn cell(&self, vertex: Vertex) -> LengthCell {
        LengthCell { vertex, length: self.generator.layout.bounds.shortest[vertex].length }
    }
}

impl Weighed for AnyLength {
    fn total(&self, cell: LengthCell) -> Magnitude {
        self.totals[cell.vertex]
    }

    fn splits(&self, cell: LengthCell) -> impl Iterator<Item = [LengthCell; 2]> {
        let links = self.generator.layout.outline.network.links(cell.vertex).iter();
        links.map(|&Link { child, target }| [self.cell(child), self.cell(target)])
    }
}

struct OneLength {
    slice: Slice,
    totals: Table<Magnitude>,
}

impl Weighed for OneLength {
    fn total(&self, cell: LengthCell) -> Magnitude {
        self.totals.get(cell)
    }

    fn splits(&self, cell: LengthCell) -> impl Iterator<Item = [LengthCell; 2]> {
        self.slice.splits(cell)
    }
}

impl Generator {
    /// Trees of any length without end, each drawn with its share of the weight of all trees as its
    /// probability. There are none if that weight is zero. It costs a system of equations of the
    /// grammar's size, and each tree then the rules of its own nodes.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let generator = Parser::new(&"S -> 'a' S [0.75] | 'a' [0.25]".parse()?)?.generator()?;
    /// let mut tokens = 0;
    /// for tree in generator.samples_by_weight(ChaCha8Rng::seed_from_u64(1))?.take(1000) {
    ///     tokens += tree?.tokens().len();
    /// }
    /// assert!((3700..4300).contains(&tokens));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the weight of all trees [diverges](Error::Diverges), or at a limit.
    pub fn samples_by_weight<R: Rng>(
        &self,
        rng: R,
    ) -> Result<impl Iterator<Item = Result<Tree, Error>> + use<R>, Error> {
        let outline = &self.layout.outline;
        let totals = outline.network.totals(|point| self.ending(point), self.limits())?;
        let all = AnyLength { generator: self.clone(), totals };
        self.clone().draws([all.cell(outline.start)].into(), all, rng)
    }

    /// The weight of stopping at a vertex: that of the rule which ends there, or 1 for a token.
    fn ending(&self, vertex: Vertex) -> Magnitude {
        match self.layout.outline.roles[vertex] {
            Role::State(Some(accept)) => Magnitude::new(accept.weight.unwrap_or(1.0)),
            Role::Terminal(_) | Role::End => Magnitude::ONE,
            Role::State(None) | Role::Nonterminal(_) => Magnitude::ZERO,
        }
    }

    /// The same for a cell, where a rule can end only if no token is left.
    fn ending_of(&self, cell: LengthCell) -> Magnitude {
        let is_token = self.layout.outline.network.is_token(cell.vertex);
        if cell.length == usize::from(is_token) {
            self.ending(cell.vertex)
        } else {
            Magnitude::ZERO
        }
    }

    fn draws<W: Weighed, R: Rng>(
        self,
        roots: Arc<[LengthCell]>,
        weighed: W,
        mut rng: R,
    ) -> Result<impl Iterator<Item = Result<Tree>>> {
        let total = roots.iter().fold(Magnitude::ZERO, |sum, &root| sum + weighed.total(root));
        if total.is_infinite() {
            return Err(Error::Diverges);
        }
        let draw = move || {
            let shares = roots.iter().map(|&root| (root, weighed.total(root)));
            let root = match roots[..] {
                [only] => only,
                _ => Magnitude::draw(shares, total, &mut rng).expect("some root has a weight"),
            };
            self.build(root, &mut rng, |cell, rng| {
                let weigh = |split @ [head, tail]: [LengthCell; 2]| {
                    (Some(split), weighed.total(head) * weighed.total(tail))
                };
                let ending = (None, self.ending_of(cell));
                let choices = [ending].into_iter().chain(weighed.splits(cell).map(weigh));
                Magnitude::draw(choices, weighed.total(cell), rng).flatten()
            })
        };
        Ok(std::iter::repeat_with(draw).take(if total.is_zero() { 0 } else { usize::MAX }))
    }
}

impl Slice {
    /// The same as [`Generator::samples_by_weight`], among the trees of this slice. It costs the
    /// grammar's size times the square of the length.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let generator = Parser::new(&"S -> S S [1] | 'a' [1] | 'b' [0]".parse()?)?.generator()?;
    /// let mut trees = generator.of_length(3)?.samples_by_weight(ChaCha8Rng::seed_from_u64(1))?;
    /// assert_eq!(trees.next().unwrap()?.tokens().text(), "a a a");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the weight of those trees [diverges](Error::Diverges), or at a limit.
    pub fn samples_by_weight<R: Rng>(
        &self,
        rng: R,
    ) -> Result<impl Iterator<Item = Result<Tree, Error>> + use<R>, Error> {
        let weighed = OneLength { slice: self.clone(), totals: self.totals()? };
        self.generator.clone().draws(Arc::clone(&self.roots), weighed, rng)
    }

    fn totals(&self) -> Result<Table<Magnitude>> {
        let layout = self.layout();
        let mut totals = Table::new(layout);
        let Some(longest) = self.roots.last().map(|root| root.length) else { return Ok(totals) };
        let mut limits = self.generator.limits().clone();
        limits.take(layout.cells_up_to(longest) * size_of::<Magnitude>())?;
        let mut order = FillOrder::new(layout);
        let mut rows = vec![0; layout.outline.network.len()];
        let mut terms = Vec::new();
        while order.total <= longest {
            for leader in order.advance(layout) {
                limits.check_cancel()?;
                let members = layout.members(leader.vertex).iter();
                let cells = members.map(|&vertex| LengthCell { vertex, ..leader });
                cells.clone().enumerate().for_each(|(row, cell)| rows[cell.vertex] = row);
                let place = |it: LengthCell| (layout.leader(it) == leader).then(|| rows[it.vertex]);
                terms.clear();
                for (row, cell) in cells.clone().enumerate() {
                    let term =
                        |split| Term::new(row, Magnitude::ONE, split, place, |it| totals.get(it));
                    terms.extend(self.splits(cell).map(term));
                }
                let endings = cells.clone().map(|cell| self.generator.ending_of(cell));
                let solved = solve(endings.collect(), &terms, &limits)?;
                cells.zip(solved).for_each(|(cell, total)| totals.set(cell, total));
            }
        }
        Ok(totals)
    }
}

//! Trees at random, each as likely as its share of the total weight.

use rand::Rng;

use crate::chart::Pointer;
use crate::forest::Forest;
use crate::util::Magnitude;
use crate::{Error, Tree};

impl Forest {
    /// Trees without end, each drawn with its share of the total weight as its probability. They may
    /// go round cycles. There are none if that total is zero. It costs what
    /// [`log_total`](Self::log_total) does, and each tree then the back-pointers of its own nodes.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let forest = Parser::new(&"S -> S [0.1] | 'a' [0.9]".parse()?)?.parse("a")?;
    /// let trees = forest.samples_by_weight(ChaCha8Rng::seed_from_u64(1))?.take(1000);
    /// let flat = trees.filter(|tree| tree.as_ref().is_ok_and(|it| it.to_string() == "(S a)"));
    /// assert!((870..930).contains(&flat.count()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the total diverges, or at a limit.
    pub fn samples_by_weight<R: Rng>(
        &self,
        mut rng: R,
    ) -> Result<impl Iterator<Item = Result<Tree, Error>> + use<R>, Error> {
        let (inside, total) = self.inside()?;
        let forest = self.clone();
        let draw = move || {
            let (chart, limits) =
                (&*forest.chart, forest.limits_left().beside_more(inside.bytes()));
            forest.build_chosen(limits, (), |site, ()| {
                let weighed = |(_, it): (u32, Pointer)| {
                    (it, chart.weight(site.cell, it) * inside[it.left] * inside[it.right])
                };
                let choices = chart.store.pointers(site.cell, 0).map(weighed);
                let drawn = Magnitude::draw(choices, inside[site.cell], &mut rng);
                (drawn.expect("a cell with weight has a back-pointer with weight"), [(); 2])
            })
        };
        Ok(std::iter::repeat_with(draw).take(if total.is_zero() { 0 } else { usize::MAX }))
    }
}

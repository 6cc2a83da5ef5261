//! A tree by its index, and so a tree at random.

use num_bigint::{BigRng010, BigUint};
use num_traits::Zero;
use rand::Rng;

use crate::forest::Forest;
use crate::{Error, Tree};

impl Forest {
    /// The tree at `index` among the [`trees`](Self::trees), counted from 0. The first call
    /// counts the forest; later ones cost the back-pointers of the tree's own nodes.
    ///
    /// ```
    /// # use cyk_forest::{BigUint, Parser};
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a a a a")?;
    /// assert_eq!(forest.nth(&BigUint::from(4u32))?, forest.trees().last().unwrap()?);
    /// assert!(forest.nth(&BigUint::from(5u32)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the index is past the last tree, if there is no end of trees, or at a limit.
    pub fn nth(&self, index: &BigUint) -> Result<Tree, Error> {
        let counts = &self.counts()?.of_cell;
        let count = &counts[self.root.cell];
        if index >= count {
            return Err(Error::NoSuchTree { index: index.clone(), count: count.clone() });
        }
        let preferred = self.preferred()?;
        self.build_chosen(self.limits_left(), index.clone(), |site, mut index| {
            for (_, pointer) in preferred.pointers(&self.chart, site, 0) {
                if index.is_zero() {
                    return (pointer, Default::default());
                }
                let rights = &counts[pointer.right];
                let trees = &counts[pointer.left] * rights;
                if index < trees {
                    return (pointer, [&index / rights, index % rights]);
                }
                index -= trees;
            }
            unreachable!("an index is below the sum of its cell's products")
        })
    }

    /// One of the trees, each exactly as likely as any other. It costs what [`nth`](Self::nth) does.
    ///
    /// ```
    /// # use cyk_forest::{Parser, rand::{SeedableRng, rngs::ChaCha8Rng}};
    /// let forest = Parser::new(&"S -> S S | 'a'".parse()?)?.parse("a".repeat(50))?;
    /// let draw = |seed| forest.sample(&mut ChaCha8Rng::seed_from_u64(seed));
    /// assert_eq!(draw(1)?, draw(1)?);
    /// assert_ne!(draw(1)?, draw(2)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is no end of trees, or at a limit.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Result<Tree, Error> {
        let count = &self.counts()?.of_cell[self.root.cell];
        self.nth(&rng.random_biguint_below(count))
    }
}

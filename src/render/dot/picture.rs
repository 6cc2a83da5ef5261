//! The ways to draw a packed forest.

use super::selection::Selection;
use super::{choices, forest, graph};
use crate::{Error, Forest};

/// A picture of a [`Forest`], or of less of it. A shared node is drawn once, and an ambiguous one
/// is filled and leads to its numbered alternatives. If the forest has weights, the best tree is
/// drawn in bold.
///
/// ```
/// # use cyk_forest::Parser;
/// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n + n")?;
/// let top = forest.picture().folded().depth(1).dot()?;
/// assert!(top.contains("3 alternatives") && !top.contains("2 alternatives"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Picture<'f> {
    forest: &'f Forest,
    is_folded: bool,
    depth: usize,
}

impl Forest {
    /// The picture of the whole forest, whose methods make it smaller.
    pub fn picture(&self) -> Picture<'_> {
        Picture { forest: self, is_folded: false, depth: usize::MAX }
    }

    /// The whole [picture](Picture) as Graphviz source.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n")?;
    /// assert!(forest.dot()?.contains("2 alternatives"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot(&self) -> Result<String, Error> {
        self.picture().dot()
    }

    /// The [folded](Picture::folded) picture as Graphviz source.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let forest = Parser::new(&"E -> E '+' E | 'n'".parse()?)?.parse("n + n + n")?;
    /// assert!(forest.dot_ambiguous_only()?.contains("2 alternatives"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot_ambiguous_only(&self) -> Result<String, Error> {
        self.picture().folded().dot()
    }
}

impl Picture<'_> {
    /// Draws only the choices. Each ambiguous node is a table with one row for each alternative,
    /// above its text. An unambiguous subtree is one cell, a chain of unit rules is one table, and
    /// what all trees have above the highest choices is left out.
    pub fn folded(self) -> Self {
        Picture { is_folded: true, ..self }
    }

    /// Opens only so many levels from the top. The boxes below them show their text.
    pub fn depth(self, levels: usize) -> Self {
        Picture { depth: levels, ..self }
    }

    /// Graphviz source. It costs the size of the picture and of the unambiguous parts that it
    /// leaves out, and with weights that of the forest.
    ///
    /// # Errors
    /// At the limit on a picture's size.
    pub fn dot(self) -> Result<String, Error> {
        let selection = Selection::new(self.forest, self.is_folded, self.depth)?;
        let has_tables = self.is_folded && !selection.items[0].alternatives.is_empty();
        let paint = if has_tables { choices::paint } else { forest::paint };
        Ok(graph(|graph| paint(graph, &selection)))
    }
}

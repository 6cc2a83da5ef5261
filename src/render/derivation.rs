//! A derivation as text, or for LaTeX.

use super::{excerpt, latex};
use crate::tree::{Derivation, TreeNode};
use crate::{Error, Limit, Result};

impl Derivation<'_> {
    /// The forms on one line, as `S ⇒ A B ⇒ a B ⇒ a b`. Its length is up to quadratic in the tree.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let tree = Parser::new(&"S -> 'a' S |".parse()?)?.parse("a")?.tree()?;
    /// assert_eq!(tree.leftmost_derivation().into_text()?, "S ⇒ a S ⇒ a");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on output.
    pub fn into_text(self) -> Result<String, Error> {
        self.written(" ⇒ ", "ε", |node| {
            excerpt(if node.is_leaf() { node.text() } else { node.caption() }, usize::MAX)
        })
    }

    /// The same for a paragraph of LaTeX, which needs no package.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let tree = Parser::new(&"S -> 'a'".parse()?)?.parse("a")?.tree()?;
    /// assert_eq!(tree.leftmost_derivation().into_latex()?, r"S $\Rightarrow$ \textit{a}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on output.
    pub fn into_latex(self) -> Result<String, Error> {
        self.written(" $\\Rightarrow$ ", latex::EPSILON, |node| match node.is_leaf() {
            true => latex::token(node.text()),
            false => latex::name(node.caption()),
        })
    }

    fn written(self, arrow: &str, empty: &str, word: fn(TreeNode<'_>) -> String) -> Result<String> {
        let tree = self.tree;
        // A word takes its `String`, the least allocation, and its node in the order of rewriting.
        tree.limits.check_room(tree.nodes().len() * 72)?;
        let words: Vec<String> = tree.nodes().map(word).collect();
        let (mut form_size, mut size) = (words[0].len(), words[0].len());
        for node in self.rewritten() {
            form_size += node.children().map(|child| words[child.index()].len() + 1).sum::<usize>();
            form_size = form_size.saturating_sub(words[node.index()].len() + 1);
            size += form_size + arrow.len();
            tree.limits.check(Limit::Output, size)?;
        }
        let mut text = String::with_capacity(size);
        for form in self {
            tree.limits.check_cancel()?;
            text.push_str(if text.is_empty() { "" } else { arrow });
            let form: Vec<&str> = form.iter().map(|node| words[node.index()].as_str()).collect();
            text.push_str(&if form.is_empty() { empty.to_owned() } else { form.join(" ") });
        }
        Ok(text)
    }
}

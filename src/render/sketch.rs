//! A tree of captions, and drawing it for a terminal.

use unicode_width::UnicodeWidthStr;

use super::{LONGEST_LABEL, NULL, excerpt, missing};
use crate::tree::{Event, Tree, TreeNode};
use crate::{Error, Limit, LimitError, Limits};

/// The space between two subtrees.
const GAP: usize = 2;
/// About what a caption takes, with its text, its children and its place.
const BYTES_PER_CAPTION: usize = 160;

/// Lines of text, each written from left to right.
#[derive(Debug, Default)]
pub(super) struct Canvas {
    /// Each with its width.
    lines: Vec<(String, usize)>,
}

impl Canvas {
    pub(super) fn put(&mut self, row: usize, column: usize, text: &str) {
        if self.lines.len() <= row {
            self.lines.resize(row + 1, Default::default());
        }
        let (line, width) = &mut self.lines[row];
        line.extend(std::iter::repeat_n(' ', column.saturating_sub(*width)));
        line.push_str(text);
        *width = column.max(*width) + text.width();
    }

    pub(super) fn finish(self) -> String {
        self.lines.into_iter().map(|(line, _)| line + "\n").collect()
    }
}

/// What a caption shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Symbol,
    /// A piece of the input.
    Text,
    /// An empty rule's ε, or a null.
    Nothing,
}

#[derive(Debug)]
pub(super) struct Caption {
    pub(super) text: String,
    pub(super) role: Role,
    /// Whether the trees beside this one differ from it here.
    pub(super) differs: bool,
    pub(super) depth: usize,
    pub(super) parent: Option<usize>,
    children: Vec<usize>,
}

/// Captions, each before its descendants.
#[derive(Debug, Default)]
pub(super) struct Sketch {
    pub(super) captions: Vec<Caption>,
}

impl Sketch {
    /// Adds a caption as its parent's last child, and returns its index.
    pub(super) fn add(&mut self, parent: Option<usize>, role: Role, text: String) -> usize {
        let index = self.captions.len();
        let depth = parent.map_or(0, |parent| {
            self.captions[parent].children.push(index);
            self.captions[parent].depth + 1
        });
        let children = Vec::new();
        self.captions.push(Caption { text, role, differs: false, depth, parent, children });
        index
    }

    pub(super) fn add_epsilon(&mut self, parent: usize) {
        self.add(Some(parent), Role::Nothing, "ε".to_owned());
    }

    /// By caption: the width of its children side by side, and of its whole subtree.
    fn widths(&self) -> Vec<(usize, usize)> {
        let mut widths = vec![(0, 0); self.captions.len()];
        for (index, caption) in self.captions.iter().enumerate().rev() {
            let spaced: usize = caption.children.iter().map(|&child| widths[child].1 + GAP).sum();
            let children = spaced.saturating_sub(GAP);
            widths[index] = (children, children.max(caption.text.width()).max(1));
        }
        widths
    }

    /// The width and the height of [`top_down`](Self::top_down).
    pub(super) fn top_down_size(&self) -> (usize, usize) {
        let depth = self.captions.iter().map(|caption| caption.depth).max().unwrap_or(0);
        (self.widths()[0].1, 2 * depth + 1)
    }

    /// The root on top and the leaves in one row at the bottom, as on a blackboard.
    pub(super) fn top_down(&self) -> String {
        let widths = self.widths();
        let mut lefts = vec![0; self.captions.len()];
        for (index, caption) in self.captions.iter().enumerate() {
            let mut left = lefts[index] + (widths[index].1 - widths[index].0) / 2;
            for &child in &caption.children {
                lefts[child] = left;
                left += widths[child].1 + GAP;
            }
        }
        let mut middles = vec![0; self.captions.len()];
        for (index, caption) in self.captions.iter().enumerate().rev() {
            middles[index] = match (caption.children.first(), caption.children.last()) {
                (Some(&first), Some(&last)) => (middles[first] + middles[last]) / 2,
                _ => lefts[index] + (widths[index].1 - 1) / 2,
            };
        }

        let bottom = self.top_down_size().1 - 1;
        let mut canvas = Canvas::default();
        for (index, caption) in self.captions.iter().enumerate() {
            let (middle, width, mut row) =
                (middles[index], caption.text.width(), 2 * caption.depth);
            while caption.children.is_empty() && row < bottom {
                canvas.put(row, middle, "│");
                row += 1;
            }
            let centred = middle.saturating_sub(width.saturating_sub(1) / 2);
            canvas.put(
                row,
                centred.clamp(lefts[index], lefts[index] + widths[index].1 - width),
                &caption.text,
            );
            let stems: Vec<usize> = caption.children.iter().map(|&child| middles[child]).collect();
            if let Some(&first) = stems.first() {
                canvas.put(row + 1, first, &fork(&stems, middle));
            }
        }
        canvas.finish()
    }

    /// One line for each caption, indented by its depth. An only child that is a leaf shares its
    /// parent's line.
    pub(super) fn outline(&self, limits: &Limits) -> Result<String, LimitError> {
        let size = self.captions.iter().map(|caption| 5 * caption.depth + caption.text.len());
        limits.check(Limit::Output, size.fold(0, usize::saturating_add))?;
        let mut text = String::new();
        let mut margins: Vec<&str> = Vec::new();
        for (index, caption) in self.captions.iter().enumerate() {
            match caption.parent.map(|parent| &self.captions[parent].children[..]) {
                None => {}
                Some([_]) if caption.children.is_empty() => text.push_str("  "),
                Some(siblings) => {
                    let is_last = siblings.last() == Some(&index);
                    margins.truncate(caption.depth - 1);
                    text.push('\n');
                    text.extend(margins.iter().copied());
                    text.push_str(if is_last { "└─ " } else { "├─ " });
                    margins.push(if is_last { "   " } else { "│  " });
                }
            }
            text.push_str(&caption.text);
        }
        Ok(text + "\n")
    }
}

/// The line that joins a parent above `middle` to children below `stems`.
fn fork(stems: &[usize], middle: usize) -> String {
    let (first, last) = (stems[0], stems[stems.len() - 1]);
    let piece = |column: usize| match (column == middle, stems.binary_search(&column).is_ok()) {
        _ if first == last => '│',
        _ if column == first => '┌',
        _ if column == last => '┐',
        (true, true) => '┼',
        (true, false) => '┴',
        (false, true) => '┬',
        (false, false) => '─',
    };
    (first..=last).map(piece).collect()
}

impl Tree {
    /// A drawing for a terminal: from the top down if that fits in `width` columns, and otherwise
    /// as an indented outline. It costs the tree's size times its depth.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let tree = Parser::new(&"S -> NP 'ran'\nNP -> 'we'".parse()?)?.parse("we ran")?.tree()?;
    /// assert_eq!(tree.drawing(80)?, "  S\n┌─┴──┐\nNP   │\n│    │\nwe  ran\n");
    /// assert_eq!(tree.drawing(5)?, "S\n├─ NP  'we'\n└─ 'ran'\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// At the limit on output.
    pub fn drawing(&self, width: usize) -> Result<String, Error> {
        self.limits.check_room(self.nodes().len() * BYTES_PER_CAPTION)?;
        let bare = self.sketch("", |_| false);
        let (needed, height) = bare.top_down_size();
        if needed > width {
            drop(bare);
            return Ok(self.sketch("'", |_| false).outline(&self.limits)?);
        }
        self.limits.check(Limit::Output, needed.saturating_mul(height))?;
        Ok(bare.top_down())
    }

    pub(super) fn sketch(&self, quote: &str, differs: impl Fn(TreeNode<'_>) -> bool) -> Sketch {
        let (mut sketch, mut path) = (Sketch::default(), Vec::new());
        for event in self.walk() {
            let Event::Enter(node) = event else {
                path.pop();
                continue;
            };
            let (role, mut text) = match node.is_leaf() {
                true if node.is_missing() => (Role::Text, missing(node.text())),
                true => {
                    (Role::Text, format!("{quote}{}{quote}", excerpt(node.text(), LONGEST_LABEL)))
                }
                false if node.is_null() => (Role::Nothing, NULL.to_owned()),
                false => (Role::Symbol, excerpt(node.caption(), LONGEST_LABEL)),
            };
            if let Some(label) = self.is_shaped().then(|| node.label()).flatten() {
                text = format!("{}:{text}", excerpt(label, LONGEST_LABEL));
            }
            let index = sketch.add(path.last().copied(), role, text);
            sketch.captions[index].differs = differs(node);
            path.push(index);
            if node.rule().is_some() && node.children().next().is_none() {
                sketch.add_epsilon(index);
            }
        }
        sketch
    }
}

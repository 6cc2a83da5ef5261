//! Writing edits into an indented text.
//!
//! An indent or a dedent has no text. To put one in or take one out is to give its line another
//! margin, and a token that is put at the start of a line needs a margin too.

use std::ops::Range;

use crate::lexer::{Layout, Line, Margins};

/// A block is so much wider than the last, unless the text shows another habit.
const USUAL_STEP: u32 = 4;
const BLANKS: [char; 2] = [' ', '\t'];

/// How a text indents its blocks.
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct Habit {
    pub(in crate::repair) step: u32,
    /// The width of a tab, if it uses those.
    tab: Option<u32>,
}

impl Habit {
    /// That by which the most lines are wider than the one before.
    pub(in crate::repair) fn of(layout: &Layout, text: &str) -> Habit {
        let mut steps = Vec::new();
        let mut last = 0;
        let mut has_tabs = false;
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let margin = &line[..line.len() - line.trim_start_matches(BLANKS).len()];
            let width = layout.width(margin);
            if width > last {
                steps.push(width - last);
            }
            has_tabs |= margin.contains('\t');
            last = width;
        }
        steps.sort_unstable();
        let commonest = steps.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len());
        let step = commonest.map_or(USUAL_STEP, |equal| equal[0]);
        Habit { step, tab: has_tabs.then_some(layout.tab) }
    }

    /// A margin of this width.
    pub(in crate::repair) fn margin(self, width: u32) -> String {
        let tabs = self.tab.map_or(0, |tab| width / tab);
        let spaces = self.tab.map_or(width, |tab| width % tab);
        "\t".repeat(tabs as usize) + &" ".repeat(spaces as usize)
    }
}

/// Where the lines of a mended text stand, while it is being written.
#[derive(Debug, Default)]
pub(super) struct Lines {
    pub(super) margins: Margins,
    /// The index of the change that ends in the margin of the line to come. That margin is written
    /// once the line's first token is known.
    pub(super) open_change: Option<usize>,
}

impl Lines {
    pub(super) fn is_at_start(&self) -> bool {
        self.margins.line != Line::Begun
    }
}

/// The blanks before an offset, as far as they lie after `floor`, and whether a line begins there.
pub(super) fn margin_before(text: &str, floor: usize, offset: usize) -> (Range<usize>, bool) {
    let start = floor + text[floor..offset].trim_end_matches(BLANKS).len();
    let before = text[..start].trim_end_matches(BLANKS);
    (start..offset, before.is_empty() || before.ends_with('\n'))
}

/// The end of the blanks at the start of some bytes.
pub(super) fn after_blanks(text: &str, bytes: Range<usize>) -> usize {
    bytes.end - text[bytes].trim_start_matches(BLANKS).len()
}

//! Where the tokens of a mended text lie in the text as it was given.

use std::ops::Range;
use std::sync::Arc;

use super::text::Text;

/// One edit. Both ranges are in cleaned text.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) old: Range<usize>,
    pub(crate) new: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// The text before it was mended.
    pub(crate) text: Arc<Text>,
    /// In the order of the text.
    pub(crate) patches: Vec<Patch>,
}

impl Origin {
    /// The last patch that begins before an offset of the mended text.
    fn patch_before(&self, offset: usize) -> Option<&Patch> {
        self.patches[..self.patches.partition_point(|patch| patch.new.start < offset)].last()
    }

    /// Whether the character at an offset of the mended text was put in.
    pub(super) fn is_new(&self, offset: usize) -> bool {
        self.patch_before(offset + 1).is_some_and(|patch| offset < patch.new.end)
    }

    /// Where a range of the mended text lies in the old one. What was put in has the place of what
    /// it replaced, which may be nothing.
    pub(super) fn old_range(&self, new: Range<usize>) -> Range<usize> {
        let after =
            |patch: &Patch, offset: usize| patch.old.end + offset.saturating_sub(patch.new.end);
        let start = match self.patch_before(new.start + 1) {
            Some(patch) if new.start < patch.new.end => patch.old.start,
            Some(patch) => after(patch, new.start),
            None => new.start,
        };
        let end = self.patch_before(new.end).map_or(new.end, |patch| after(patch, new.end));
        let within = |offset: usize| self.text.cleaned().floor_char_boundary(offset);
        within(start)..within(if new.is_empty() { start } else { end.max(start) })
    }
}

//! Going back to an earlier token.

use super::stepwise::{Before, Behind, Stepwise};
use crate::chart::fill::memo::Kind;
use crate::chart::fill::waiting::Heights;

/// A point to go back to.
#[derive(Clone, Debug)]
pub(crate) struct Bookmark {
    end: u32,
    behind: Behind,
    before: Before,
    heights: Heights,
}

impl<const RECORD: bool> Stepwise<'_, RECORD> {
    /// Makes every bookmark good, however the sentence goes on. Nothing is forgotten then.
    pub(crate) fn keep_trail(&mut self) {
        self.fill.waiting.trail = Some(Vec::new());
    }

    /// Unless a [trail](Self::keep_trail) is kept, the bookmark is good only while each token that
    /// follows is [pushed](Self::push) with leaves that go on.
    pub(crate) fn bookmark(&mut self) -> Bookmark {
        if self.fill.waiting.trail.is_none() {
            self.memo.fill_in(&mut self.fill.waiting);
        }
        let kind = self.behind.kind;
        let leaves = if kind == Kind::NONE { self.behind.leaves.clone() } else { Vec::new() };
        Bookmark {
            end: self.end,
            behind: Behind { kind, leaves },
            before: if self.filter.is_some() { self.before } else { self.size() },
            heights: self.fill.waiting.heights(),
        }
    }

    pub(crate) fn go_back(&mut self, bookmark: &Bookmark) {
        self.end = bookmark.end;
        self.before = bookmark.before;
        self.filter = None;
        self.drop_cells();
        self.fill.waiting.restore(self.end.max(1), bookmark.heights);
        self.behind.kind = bookmark.behind.kind;
        self.behind.leaves.clone_from(&bookmark.behind.leaves);
        if self.fill.chains.are_taken {
            self.behind = Behind { kind: Kind::NONE, leaves: self.last_leaves() };
        }
        self.holds = self.behind.kind == Kind::NONE;
    }
}

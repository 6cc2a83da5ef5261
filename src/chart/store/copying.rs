//! Giving a rebuilt chart the bundles of the old one, without what has died.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bundle::{Bundle, RunId};
use super::cells::Store;
use super::pointer::CellId;

/// A new cell that has the bundles of an old one.
#[derive(Clone, Debug)]
pub(in crate::chart) struct Heir {
    pub(in crate::chart) cell: CellId,
    pub(in crate::chart) end: u32,
    /// In the old store.
    pub(in crate::chart) bundles: Range<usize>,
    pub(in crate::chart) is_first_bundled: bool,
}

impl Store {
    /// `copy_of` gives the new cell for an old one with its end, if that lives.
    pub(in crate::chart) fn copy_bundles(
        &mut self,
        old: &Store,
        heirs: &[Heir],
        copy_of: impl Fn(CellId, u32) -> Option<CellId>,
    ) {
        // The cells of one label and column share their bundles.
        let mut shared = Vec::from_iter(heirs.iter().map(|heir| (heir.bundles.clone(), heir.end)));
        shared.sort_unstable_by_key(|(bundles, _)| bundles.start);
        shared.dedup();
        let mut runs = Vec::from_iter(
            shared.iter().flat_map(|it| &old.bundles[it.0.clone()]).map(|it| it.left),
        );
        runs.sort_unstable();
        runs.dedup();
        let copied = |run: RunId| Some((run, self.copy_run(old, run, &copy_of)?));
        let runs = FxHashMap::from_iter(runs.into_iter().filter_map(copied));

        let mut filed = FxHashMap::default();
        for (bundles, end) in shared {
            let living = Vec::from_iter(old.bundles[bundles.clone()].iter().filter_map(|bundle| {
                Some(Bundle {
                    left: *runs.get(&bundle.left)?,
                    right: copy_of(bundle.right, end)?,
                    ..*bundle
                })
            }));
            filed.insert(bundles.start, self.file_bundles(&living, true, &[]));
        }
        for heir in heirs {
            self.pack_mut(heir.cell).bundles = filed[&heir.bundles.start].clone();
            if heir.is_first_bundled {
                self.find_first_in_bundles(heir.cell);
            }
        }
    }

    fn copy_run(
        &mut self,
        old: &Store,
        run: RunId,
        copy_of: impl Fn(CellId, u32) -> Option<CellId>,
    ) -> Option<RunId> {
        let run = old.runs[run];
        let living = |start: u32| Some((copy_of(old.member(run, start)?, run.end)?, start));
        let members = Vec::from_iter(old.each_start(run).filter_map(living));
        let copy = self.push_run::<true>(members.first()?.1, members.last()?.1);
        self.runs[copy].end = run.end;
        self.add_members::<true>(copy, members.into_iter());
        Some(copy)
    }

    /// Notes that a cell's first back-pointer is one of its bundles, so that it counts only once.
    fn find_first_in_bundles(&mut self, cell: CellId) {
        let (first, start) = (self.first_pointer(cell), self.start(cell));
        let bundles = self.bundles[self.parts(cell).2].iter().filter(|it| it.right == first.right);
        let mut runs = bundles.map(|bundle| self.runs[bundle.left]);
        let run = runs.find(|&run| self.member(run, start) == Some(first.left));
        let pack = self.pack_mut(cell);
        pack.first.left = CellId(run.expect("its children live").origin());
        pack.is_first_bundled = true;
    }
}

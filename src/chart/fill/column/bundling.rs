//! Combining a symbol with a whole run of prefixes.
//!
//! That records one bundle in the crowd of each label that it leads to. In a dense chart the crowd
//! nearly always has the run's starts already, and nothing more is to be done.

use super::crowd::Route;
use super::{Buffers, Column, Entry, NONE, WIDE};
use crate::chart::compile::{Label, LookSet};
use crate::chart::fill::waiting::{Prefixes, Record};
use crate::chart::store::{Bundle, CellId};
use crate::grammar::State;

impl<const RECORD: bool> Column<'_, RECORD> {
    /// Does what [`derive`](Self::derive) does, for all the prefixes of a run at once. It takes the
    /// records up to the first that is not a run's, and returns the rest.
    #[inline(never)]
    pub(crate) fn derive_runs<'r>(
        &mut self,
        mut records: &'r [Record],
        right: CellId,
        split: u32,
    ) -> &'r [Record] {
        self.is_descending &= split <= std::mem::replace(&mut self.last_split, split);
        loop {
            let before = records.len();
            records = self.derive_known_runs(records, right);
            self.meetings += (before - records.len()) as u32;
            let Some((record, Prefixes::Run(left))) = records.first().map(|it| (it, it.prefixes()))
            else {
                return records;
            };
            let route = match self.buffers.routes.get(record.target.index()) {
                Some(&known) if known.stamp == self.buffers.stamp => known,
                _ => self.find_route(record.target),
            };
            for (crowd, production) in route.ways(self.tables, record.target) {
                let Some(known) = self.buffers.crowds.get_mut(crowd) else { continue };
                let bundle = Bundle { production, left, right };
                known.bundles.extend(RECORD.then_some(bundle));
                let run = self.store.runs()[left];
                match run.early & known.lacks_early != 0
                    && known.lacks_any(self.arch, run, &self.store)
                {
                    true => self.add_cells(crowd, bundle),
                    false => self.meetings += 1,
                }
            }
            records = &records[1..];
        }
    }

    /// The same, as long as it is plain that the cells exist already. In a dense chart they mostly do.
    #[inline(always)]
    fn derive_known_runs<'r>(&mut self, mut records: &'r [Record], right: CellId) -> &'r [Record] {
        let Buffers { routes, crowds, stamp, .. } = &mut self.buffers;
        let (routes, crowds, runs, stamp) =
            (&routes[..], &mut crowds[..], self.store.runs(), *stamp);
        while let [record, rest @ ..] = records
            && let Prefixes::Run(left) = record.prefixes()
            && let Some(route) = routes.get(record.target.index()).filter(|it| it.stamp == stamp)
        {
            let ways = route.ways(self.tables, record.target);
            let lacking = ways.map(|(crowd, _)| crowds.get(crowd).map_or(0, |it| it.lacks_early));
            if runs[left].early & (lacking[0] | lacking[1]) != 0 {
                break;
            }
            for (crowd, production) in ways {
                if let Some(crowd) = crowds.get_mut(crowd).filter(|_| RECORD) {
                    crowd.bundles.push(Bundle { production, left, right });
                }
            }
            records = rest;
        }
        records
    }

    #[inline(always)]
    fn find_route(&mut self, target: State) -> Route {
        let (tables, arrival) = (self.tables, &self.tables.arrivals[target]);
        let mut crowd_of = |label: Label, set: &LookSet| match self.buffers.indices[label] {
            _ if !self.lookahead.allows(set) => NONE,
            known if known.stamp == self.buffers.stamp && known.crowd != NONE => known.crowd,
            _ => self.open_crowd(label) as u32,
        };
        let completes = crowd_of(Label(arrival.symbol.0), &arrival.completes);
        let continues = crowd_of(tables.label_of(target), &arrival.continues);
        let route = Route { stamp: self.buffers.stamp, completes, continues };
        if self.buffers.routes.is_empty() {
            self.buffers.routes = vec![Route::default(); tables.arrivals.len()];
        }
        self.buffers.routes[target] = route;
        route
    }

    /// Makes the cells that a bundle reaches and that a crowd lacks.
    #[inline(never)]
    fn add_cells(&mut self, crowd: usize, bundle: Bundle) {
        let label = self.tables.label(bundle.production);
        let Column { tables, store, buffers, end, first_cell, .. } = self;
        let (crowd, known) = (&mut buffers.crowds[crowd], &mut buffers.indices[label]);
        let (run, is_prefix) = (store.runs()[bundle.left], label.0 >= tables.symbols);
        let list = if is_prefix { &mut buffers.prefixes } else { &mut buffers.agenda };
        let (listed, mut cell) = (list.len(), store.next_id());
        buffers.union_bytes += crowd.touch(run.words());
        for (word, &more) in run.words().zip(store.starts_of(run)) {
            let mut new = crowd.unite(word, more);
            buffers.united += new.count_ones() as usize;
            while new != 0 {
                let start = word as u32 * 64 + new.trailing_zeros();
                new &= new - 1;
                match crowd.get_or_insert(*end - start, *first_cell, cell) {
                    Some(known) => crowd.joined.extend(RECORD.then_some(known)),
                    None => {
                        list.push(Entry { cell, label, start });
                        cell.0 += 1;
                    }
                }
            }
        }
        if list.len() == listed {
            return;
        }
        let starts = list[listed..].iter().map(|entry| entry.start);
        crowd.shared_packs.extend(store.push_bundled::<RECORD>(bundle, starts));
        (known.lowest, known.highest) =
            (known.lowest.min(run.lowest), known.highest.max(run.highest));
        (known.latest, known.cells) = (cell.0 - 1, known.cells + (list.len() - listed) as u32);
        let combines = !tables.ordering(bundle.production).only_waits;
        self.is_agenda_mixed |= combines;
        if is_prefix {
            self.crowded |= known.cells >= WIDE;
            self.highest_start = self.highest_start.max(run.highest);
            if combines {
                buffers.agenda.extend_from_slice(&buffers.prefixes[listed..]);
            }
        }
    }
}

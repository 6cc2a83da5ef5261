//! A repair that is always found, in linear time, though it need not be the cheapest.
//!
//! At each error it tries single edits among the last few tokens, the likeliest first, and takes the
//! one after which the parse gets farthest. A text that ends too early gets its cheapest ending.

use std::collections::VecDeque;
use std::ops::Range;

use crate::chart::{Bookmark, Stepwise};
use crate::input::Lexeme;
use crate::repair::task::{Step, Task};
use crate::repair::text::source::{OfferId, Source, Spot};
use crate::{Error, Result};

/// An edit is sought at so many places up to the token that is refused, and then at more.
const NEAR_PLACES: usize = 3;
const FAR_PLACES: usize = 12;
/// An edit is good enough if so many tokens are taken after it.
const CONVINCING: usize = 64;
/// So many edits are tried at each error, however little is left of the allowance for trials.
const FEWEST_TRIALS: usize = 6;
/// That allowance, in steps of the fill: at first, and for each token that is passed.
const FIRST_ALLOWANCE: u64 = 1 << 20;
const ALLOWANCE_PER_TOKEN: u64 = 256;
/// Scoring an edit takes about as long as so many steps.
const PER_CANDIDATE: u64 = 32;
/// The limits are checked after so many tokens.
const RUN: usize = 1 << 10;

/// Where reading has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    /// At a token that is refused, or at the end.
    Offset(u32),
    Far,
}

/// What has happened at a spot.
enum Reading {
    Took(OfferId),
    Accepted,
    Stuck,
}

/// A place that the way has passed since its last edit.
struct Place {
    bookmark: Bookmark,
    spot: Spot,
    steps: usize,
}

struct Greedy<'t, 'a> {
    task: &'t mut Task<'a>,
    chart: Stepwise<'a, false>,
    way: Vec<Step>,
    recent: VecDeque<Place>,
    /// The work of all trials so far.
    spent: u64,
}

pub(super) fn mend(task: &mut Task<'_>) -> Result<Vec<Step>> {
    task.errors.clear();
    let mut greedy = Greedy::new(task);
    let mut spot = Source::START;
    while let Some(stuck) = greedy.read_on(spot)? {
        let Some((steps, edit)) = greedy.best_edit(stuck)? else {
            return if greedy.finish(stuck)? { Ok(greedy.way) } else { start_afresh(task) };
        };
        spot = greedy.apply(steps, edit)?;
        greedy.way.truncate(steps);
        greedy.way.push(edit);
    }
    Ok(greedy.way)
}

/// Only notes where the first error shows.
pub(super) fn find_first_error(task: &mut Task<'_>) -> Result<()> {
    Greedy::new(task).read_on(Source::START).map(drop)
}

/// The last resort: a cheapest sentence in place of the whole text.
pub(in crate::repair) fn start_afresh(task: &mut Task<'_>) -> Result<Vec<Step>> {
    let mut greedy = Greedy::new(task);
    let mut spot = Source::START;
    while let Some(old) = greedy.task.source.plain(spot)? {
        greedy.way.push(Step::Delete(old));
        let offer = greedy.task.source.offer(old);
        spot = greedy.task.source.spot(offer.end, offer.modes);
        greedy.tidy()?;
    }
    if greedy.finish(spot)? { Ok(greedy.way) } else { Err(Error::NoRepair) }
}

impl<'t, 'a> Greedy<'t, 'a> {
    fn new(task: &'t mut Task<'a>) -> Self {
        Greedy { chart: task.chart(), task, way: Vec::new(), recent: VecDeque::new(), spent: 0 }
    }

    /// Keeps tokens as far as it can. Returns where it is stuck, unless it has a sentence.
    fn read_on(&mut self, mut spot: Spot) -> Result<Option<Spot>> {
        self.recent.clear();
        loop {
            if self.recent.len() == FAR_PLACES {
                self.recent.pop_front();
            }
            let bookmark = self.chart.bookmark();
            self.recent.push_back(Place { bookmark, spot, steps: self.way.len() });
            self.tidy()?;
            match self.read(spot)? {
                Reading::Accepted => return Ok(None),
                Reading::Stuck => {
                    self.task.errors.push(self.task.source.offset(spot));
                    return Ok(Some(spot));
                }
                Reading::Took(offer) => {
                    self.way.push(Step::Keep(offer));
                    spot = self.task.source.offer(offer).next;
                }
            }
        }
    }

    fn tidy(&mut self) -> Result<()> {
        if self.way.len().is_multiple_of(RUN) {
            self.chart.set_limits(self.task.limits().beside_more(size_of_val(&self.way[..])));
            self.chart.tidy()?;
        }
        Ok(())
    }

    fn read(&mut self, spot: Spot) -> Result<Reading> {
        let fork = self.task.source.fork(spot)?;
        let source = &self.task.source;
        if fork.can_end && source.follows_all && self.chart.end_if(true)? {
            return Ok(Reading::Accepted);
        }
        for offer in fork.offers().filter(|&offer| self.task.allows(Step::Keep(offer))) {
            if self.chart.take(source.lexemes(offer))? {
                return Ok(Reading::Took(offer));
            }
        }
        let is_accepted = fork.can_end && self.chart.end_if(true)?;
        Ok(if is_accepted { Reading::Accepted } else { Reading::Stuck })
    }

    /// The step that gets farthest, with the number of steps before it. Only at the end of the text
    /// can there be none that gets any further.
    fn best_edit(&mut self, stuck: Spot) -> Result<Option<(usize, Step)>> {
        let refused = self.task.source.plain(stuck)?;
        // Taking out the refused token gets past it, if nothing else does.
        let mut best = refused.map(|old| (self.way.len(), Step::Delete(old)));
        let mut farthest =
            Reach::Offset(refused.map_or(u32::MAX, |_| self.task.source.offset(stuck)));
        let allowance = FIRST_ALLOWANCE + ALLOWANCE_PER_TOKEN * self.way.len() as u64;
        let first_near = self.recent.len().saturating_sub(NEAR_PLACES);
        let mut tried = 0;
        for places in [first_near..self.recent.len(), 0..first_near] {
            for (steps, edit) in self.candidates(places)? {
                let before = self.chart.work();
                let reach = self.try_edit(steps, edit)?;
                self.spent += self.chart.work() - before;
                tried += 1;
                if reach > farthest {
                    farthest = reach;
                    best = Some((steps, edit));
                }
                if farthest == Reach::Far || tried >= FEWEST_TRIALS && self.spent > allowance {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }

    /// Every other step from some recent places: the cheapest first, and among those the likeliest.
    fn candidates(&mut self, places: Range<usize>) -> Result<Vec<(usize, Step)>> {
        let mut candidates = Vec::new();
        for index in places.rev() {
            let Place { spot, steps, .. } = self.recent[index];
            self.go_back(steps)?;
            self.chart.look_at_everything()?;
            let others = self.steps_from(spot, self.way.get(steps).and_then(|step| step.old()))?;
            let task = &*self.task;
            let rank = |step: Step| (task.cost(step), task.score(&[step]), steps, step);
            candidates.extend(others.into_iter().filter(|&step| task.allows(step)).map(rank));
        }
        self.spent += PER_CANDIDATE * candidates.len() as u64;
        self.chart.limits().check_cancel()?;
        candidates.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        Ok(candidates.into_iter().map(|(_, _, steps, step)| (steps, step)).collect())
    }

    /// The steps that the chart could go on with at a spot, in place of the token that was `taken`.
    fn steps_from(&mut self, spot: Spot, taken: Option<OfferId>) -> Result<Vec<Step>> {
        let expects = |terminal| self.chart.expects(self.chart.len(), terminal);
        let source = &mut self.task.source;
        let mut steps = Vec::new();
        if source.follows_all {
            let others = source.fork(spot)?.offers().filter(|&offer| Some(offer) != taken);
            let fits = |&it: &OfferId| source.lexemes(it).iter().any(|it| expects(it.terminal));
            steps.extend(others.filter(fits).map(Step::Keep));
        }
        let insertions = source.insertions(source.modes(spot))?;
        let expected = insertions.iter().map(|it| it.0).filter(|&it| expects(it));
        steps.extend(expected.map(|new| Step::Insert(spot, new)));
        for old in source.removable(spot, taken.as_slice())? {
            steps.push(Step::Delete(old));
            let insertions = source.insertions(source.offer(old).modes)?;
            let expected = insertions.iter().map(|it| it.0).filter(|&it| expects(it));
            steps.extend(expected.map(|new| Step::Replace(old, new)));
        }
        let is_expected = |edit: &Step| edit.new_terminal().is_some_and(expects);
        steps.extend(self.task.openings(spot)?.into_iter().filter(is_expected));
        Ok(steps)
    }

    fn try_edit(&mut self, steps: usize, edit: Step) -> Result<Reach> {
        let mut spot = self.apply(steps, edit)?;
        for _ in 0..CONVINCING {
            self.spent += 1;
            match self.read(spot)? {
                Reading::Accepted => break,
                Reading::Stuck => return Ok(Reach::Offset(self.task.source.offset(spot))),
                Reading::Took(offer) => spot = self.task.source.offer(offer).next,
            }
        }
        Ok(Reach::Far)
    }

    /// Brings the chart to where the first so many steps of the way end.
    fn go_back(&mut self, steps: usize) -> Result<()> {
        // Going back makes the later bookmarks void, so only the first is used.
        let first = &self.recent[0];
        self.chart.go_back(&first.bookmark);
        for old in self.way[first.steps..steps].iter().filter_map(|step| step.old()) {
            self.chart.take(self.task.source.lexemes(old))?;
        }
        Ok(())
    }

    /// Lets the chart take one step after the first so many of the way, and returns the spot after it.
    fn apply(&mut self, steps: usize, step: Step) -> Result<Spot> {
        self.go_back(steps)?;
        if let Some(new) = step.new_terminal() {
            self.chart.take(&[Lexeme::single(new)])?;
        } else if let Step::Keep(old) = step {
            self.chart.take(self.task.source.lexemes(old))?;
        }
        self.task.spot_after(step)
    }

    /// Adds the cheapest ending at the last spot, and says whether there is one.
    fn finish(&mut self, mut spot: Spot) -> Result<bool> {
        if !self.recent.is_empty() {
            self.go_back(self.way.len())?;
        }
        self.chart.look_at_everything()?;
        let Some(ending) = self.chart.ending(&self.task.alphabet.cheapest)? else {
            return Ok(false);
        };
        for terminal in ending {
            let step = Step::Insert(spot, terminal);
            self.way.push(step);
            spot = self.task.spot_after(step)?;
        }
        Ok(true)
    }
}

//! One text that is being repaired: the steps that a way through it can take, and what they are worth.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::alphabet::{Alphabet, Word};
use super::likelihood::{Gap, Likelihood, Occurrence};
use super::text::source::{Hidden, OfferId, Source, Spot};
use crate::chart::Stepwise;
use crate::grammar::Sym;
use crate::util::narrow;
use crate::{Limits, Result, Tokens};

/// Longer words are not compared by their spelling.
const LONGEST_SPELLED: usize = 64;
/// How likely some slips are beside an omission: a token too many, and one in place of another.
const STRAY: f64 = 0.3;
const MISTAKEN: f64 = 0.04;
/// A factor on those if the token is a name, a number or the like.
const STRAY_CONTENT: f64 = 0.2;
/// The same for a misspelled literal, with a factor for each wrong letter.
const MISSPELLED: f64 = 20.0;
const PER_LETTER: f64 = 0.2;
/// An edit gets less likely with this power of its distance from an error.
const REMOTENESS: f64 = 0.3;

/// A way through the text is a list of these. All but the first are edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Keep(OfferId),
    Delete(OfferId),
    Replace(OfferId, Sym),
    Insert(Spot, Sym),
}

impl Step {
    pub(super) fn is_edit(self) -> bool {
        !matches!(self, Step::Keep(_))
    }

    /// The token of the text that it passes.
    pub(super) fn old(self) -> Option<OfferId> {
        match self {
            Step::Keep(old) | Step::Delete(old) | Step::Replace(old, _) => Some(old),
            Step::Insert(..) => None,
        }
    }

    /// The terminal that it puts in.
    pub(super) fn new_terminal(self) -> Option<Sym> {
        if let Step::Replace(_, new) | Step::Insert(_, new) = self { Some(new) } else { None }
    }
}

pub(super) struct Task<'a> {
    pub(super) alphabet: &'a Alphabet,
    pub(super) source: Source<'a>,
    pub(super) likelihood: Likelihood<'a>,
    /// The offsets at which errors have shown, in order.
    pub(super) errors: Vec<u32>,
    /// The steps after which the lexer did not read the mended text as it was meant.
    banned: FxHashSet<Step>,
    /// The terminals for which that has happened more than once.
    banned_terminals: FxHashSet<Sym>,
    limits: Limits,
}

impl<'a> Task<'a> {
    pub(super) fn new(alphabet: &'a Alphabet, tokens: &'a Tokens, limits: &Limits) -> Self {
        let source = Source::new(alphabet, tokens);
        let occurrence = |position: usize| {
            let span = position..position + 1;
            let offsets = if source.is_fixed { span } else { tokens.cleaned_range(span) };
            let word = alphabet.word_of(tokens.lexemes(position));
            Occurrence { start: narrow(offsets.start), end: narrow(offsets.end), word }
        };
        Task {
            alphabet,
            likelihood: Likelihood::new(alphabet, (0..tokens.len()).map(occurrence).collect()),
            source,
            errors: Vec::new(),
            banned: FxHashSet::default(),
            banned_terminals: FxHashSet::default(),
            limits: limits.beside(tokens.bytes()),
        }
    }

    /// Counts the words again. After its first error, a text is split better along a repair.
    pub(super) fn learn_from(&mut self, way: &[Step]) {
        let offers = way.iter().filter_map(|step| step.old()).map(|it| self.source.offer(it));
        let text = offers.map(|it| Occurrence { start: it.start, end: it.end, word: it.word });
        self.likelihood = Likelihood::new(self.alphabet, text.collect());
    }

    /// The limits for work that is done beside what it holds.
    pub(super) fn limits(&self) -> Limits {
        self.limits.beside_more(self.source.size() + self.likelihood.size())
    }

    /// A recogniser that has read nothing, and can go back.
    pub(super) fn chart(&self) -> Stepwise<'a, false> {
        let mut chart = Stepwise::new(&self.alphabet.parser.engine, 0, self.limits());
        chart.keep_trail();
        chart
    }

    pub(super) fn ban(&mut self, step: Step) {
        if let Some(terminal) = step.new_terminal()
            && self.banned.iter().any(|other| other.new_terminal() == Some(terminal))
        {
            self.banned_terminals.insert(terminal);
        }
        self.banned.insert(step);
    }

    #[inline]
    pub(super) fn allows(&self, step: Step) -> bool {
        self.banned.is_empty()
            || !self.banned.contains(&step)
                && step.new_terminal().is_none_or(|it| !self.banned_terminals.contains(&it))
    }

    /// A replacement costs as much as the dearer of its two tokens.
    pub(super) fn cost(&self, step: Step) -> u32 {
        let of_old = |old: OfferId| {
            self.source.offer(old).word.terminal().map_or(1, |it| self.alphabet.cost(it))
        };
        match step {
            Step::Keep(_) => 0,
            Step::Delete(old) => of_old(old),
            Step::Replace(old, new) => of_old(old).max(self.alphabet.cost(new)),
            Step::Insert(_, new) => self.alphabet.cost(new),
        }
    }

    pub(super) fn total_cost(&self, way: &[Step]) -> u64 {
        way.iter().map(|&step| u64::from(self.cost(step))).sum()
    }

    /// The text that a step puts in.
    pub(super) fn new_text(&self, step: Step) -> Option<Cow<'a, str>> {
        let new = step.new_terminal()?;
        let closed = step.old().and_then(|old| self.source.closed(old, new));
        Some(closed.map_or(self.alphabet.sample(new).into(), Cow::Owned))
    }

    /// The edits that give a string its opening quote at a spot.
    pub(super) fn openings(&mut self, spot: Spot) -> Result<Vec<Step>> {
        let opening = |hidden: Hidden| match hidden {
            Hidden::Tail(old, new) => Some(Step::Replace(old, new)),
            Hidden::Token(_) => None,
        };
        Ok(self.source.hidden(spot)?.into_iter().filter_map(opening).collect())
    }

    /// The words of the sentence that a way gives.
    pub(super) fn sentence(&self, way: &[Step]) -> Vec<Word> {
        let word = |&step: &Step| match step {
            Step::Keep(old) => Some(self.source.offer(old).word),
            _ => step.new_terminal().map(|new| self.alphabet.word(new)),
        };
        way.iter().filter_map(word).collect()
    }

    /// The offsets that a step passes.
    pub(super) fn offsets(&self, step: Step) -> Range<u32> {
        match step {
            Step::Insert(spot, _) => self.source.offset(spot)..self.source.offset(spot),
            Step::Keep(old) | Step::Delete(old) | Step::Replace(old, _) => {
                self.source.offer(old).start..self.source.offer(old).end
            }
        }
    }

    pub(super) fn spot_after(&mut self, step: Step) -> Result<Spot> {
        let mut modes = match step {
            Step::Keep(old) => return Ok(self.source.offer(old).next),
            Step::Delete(old) | Step::Replace(old, _) => self.source.offer(old).modes,
            Step::Insert(spot, _) => self.source.modes(spot),
        };
        if let Some(new) = step.new_terminal() {
            modes = self.source.after(modes, new)?.unwrap_or(modes);
        }
        Ok(self.source.spot(self.offsets(step).end, modes))
    }

    /// The logarithm of how likely it is that the text came from what some steps make of it.
    pub(super) fn score(&self, steps: &[Step]) -> f64 {
        let runs = steps.chunk_by(|a, b| a.is_edit() && b.is_edit());
        runs.filter(|run| run[0].is_edit()).map(|edits| self.score_of_run(edits)).sum()
    }

    fn score_of_run(&self, edits: &[Step]) -> f64 {
        let offsets = self.offsets(edits[0]).start..self.offsets(edits[edits.len() - 1]).end;
        let new = edits.iter().filter_map(|edit| edit.new_terminal());
        let words = Vec::from_iter(new.map(|terminal| self.alphabet.word(terminal)));
        let remoteness = REMOTENESS * (self.tokens_to_error(offsets.start) as f64).ln_1p();
        let gap = self.likelihood.gap(offsets);
        let slips = edits.iter().map(|&edit| self.chance_of_slip(edit, &gap).ln());
        gap.gain(&words) + slips.sum::<f64>() - remoteness
    }

    /// How far an offset is from the nearest place at which an error has shown.
    fn tokens_to_error(&self, offset: u32) -> usize {
        let next = self.errors.partition_point(|&error| error < offset);
        let nearest = self.errors[next.saturating_sub(1)..].iter().take(2);
        let position = self.likelihood.position(offset);
        nearest.map(|&error| self.likelihood.position(error).abs_diff(position)).min().unwrap_or(0)
    }

    /// How likely the slip is that an edit undoes. Most are omissions. A stray token is likelier the
    /// more frequent its word is, and people seldom write a name or a number for nothing.
    fn chance_of_slip(&self, edit: Step, gap: &Gap<'_>) -> f64 {
        let stray = |old: OfferId| {
            let word: Word = self.source.offer(old).word;
            let is_content = word.terminal().is_some_and(|it| self.alphabet.is_free_text(it));
            gap.of_word(word) * if is_content { STRAY_CONTENT } else { 1.0 }
        };
        match edit {
            Step::Keep(_) | Step::Insert(..) => 1.0,
            Step::Replace(old, new) if self.source.closed(old, new).is_some() => 1.0,
            Step::Delete(old) => STRAY * stray(old),
            Step::Replace(old, new) => {
                (MISTAKEN * stray(old)).max(self.chance_of_misspelling(old, new))
            }
        }
    }

    fn chance_of_misspelling(&self, old: OfferId, new: Sym) -> f64 {
        let written = self.source.text_of(old);
        let meant = self.alphabet.sample(new);
        let length = written.chars().count().max(meant.chars().count());
        if self.alphabet.is_free_text(new) || length > LONGEST_SPELLED {
            return 0.0;
        }
        let distance = strsim::osa_distance(&written.to_lowercase(), &meant.to_lowercase());
        // Any two short words are close, which tells only if the written one is no token at all.
        let is_unknown = self.source.offer(old).word == Word::UNKNOWN;
        let allowed = (length + usize::from(is_unknown)) / 3;
        if distance <= allowed { MISSPELLED * PER_LETTER.powi(distance as i32) } else { 0.0 }
    }
}

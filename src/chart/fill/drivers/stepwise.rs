//! A fill that is given one token at a time, and says whether the sentence can go on with it.
//!
//! A column is filled with the next token as its look-ahead. So to ask "can a `'-'` come next?", the
//! column at the end is filled with `'-'` as its look-ahead. If the answer is no and the lexer tries
//! something else, that column is dropped and filled again. Nearly always the memo knows the answer,
//! and nothing is filled until the token is taken.

use super::engine::Engine;
use crate::chart::fill::memo::{Kind, Known, Memo};
use crate::chart::fill::recurrence::{Fill, Goal};
use crate::chart::fill::waiting::ColumnIndex;
use crate::chart::store::Sizes;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::{Limits, Result};

/// The columns of a shorter sentence are too seldom alike for a memo.
const FEWEST_FOR_MEMO: usize = 128;
/// Up to so many terminals are asked about one by one, since the memo is likely to know each.
const FEW_QUESTIONS: usize = 6;

/// What the column at the end has been filled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filter {
    /// The terminals in `ahead`.
    Ahead,
    End,
    Off,
    /// An error has left it unfinished.
    Failed,
}

/// The leaves that end with a token: the lexemes of one token that its kind has, or else a list.
#[derive(Clone, Debug)]
pub(super) struct Behind {
    pub(super) kind: Kind,
    pub(super) leaves: Vec<Lexeme>,
}

/// How large the chart was before a column.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Before {
    store: Sizes,
    shortcuts: usize,
}

pub(crate) struct Stepwise<'a, const RECORD: bool> {
    pub(super) engine: &'a Engine,
    /// It is large, and a short sentence would spend much of its time moving it.
    pub(super) fill: Box<Fill<'a, RECORD>>,
    pub(super) memo: Box<Memo>,
    remembers: bool,
    /// The position after the last token. All earlier columns are finished.
    pub(super) end: u32,
    pub(super) behind: Behind,
    /// None until the column at the end has been filled.
    pub(super) filter: Option<Filter>,
    pub(super) before: Before,
    ahead: Vec<Lexeme>,
    kind_ahead: Kind,
    /// Whether some leaf has begun that does not end with the last token.
    pub(super) holds: bool,
}

impl<'a, const RECORD: bool> Stepwise<'a, RECORD> {
    /// A fill for a sentence of about so many tokens. With 0, their number is unknown.
    pub(crate) fn new(engine: &'a Engine, tokens: usize, limits: Limits) -> Self {
        let mut fill = Box::new(engine.new_fill(Goal::Parse, tokens, limits));
        let mut memo = fill.aids.memos[usize::from(RECORD)].take().unwrap_or_default();
        let remembers = !(1..FEWEST_FOR_MEMO).contains(&tokens);
        if remembers {
            memo.begin(&fill.column.store, &mut fill.waiting);
        }
        Stepwise {
            engine,
            fill,
            memo,
            remembers,
            end: 0,
            behind: Behind { kind: Kind::NONE, leaves: Vec::new() },
            filter: None,
            before: Before::default(),
            ahead: Vec::new(),
            kind_ahead: Kind::NONE,
            holds: false,
        }
    }

    /// Gives each leaf a cell of its own, which can have a weight.
    pub(super) fn weigh_leaves(&mut self) {
        self.fill.longest_shared = 0;
        self.remembers = false;
    }

    /// The number of tokens so far.
    pub(crate) fn len(&self) -> usize {
        self.fill.forgotten + self.end as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        self.fill.bytes()
    }

    /// The steps of the recurrence so far. Columns that the memo knew take none.
    pub(crate) fn work(&self) -> u64 {
        self.fill.work()
    }

    /// The most bytes that it has taken, if it has ended.
    pub(crate) fn most_bytes(&self) -> usize {
        self.fill.most_bytes
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.fill.limits
    }

    pub(crate) fn set_limits(&mut self, limits: Limits) {
        self.fill.limits = limits;
    }

    /// Tells about how many tokens there will be, and how many bytes the caller holds for them.
    pub(crate) fn set_outlook(&mut self, tokens: usize, beside: usize) {
        self.fill.length = tokens;
        self.fill.beside = beside;
    }

    /// Checks the limits, and lets a recogniser forget. Taking a known token does neither, so the
    /// caller does this after every thousand or so.
    pub(crate) fn tidy(&mut self) -> Result<()> {
        self.fill.check()?;
        self.forget_if_due();
        Ok(())
    }

    #[inline]
    fn forget_if_due(&mut self) {
        if self.fill.should_forget() && !self.holds {
            self.drop_last();
            self.memo.fill_in(&mut self.fill.waiting);
            self.fill.forget();
            self.end = self.fill.column.store.last_column() + 1;
        }
    }

    /// Whether it has a memo.
    pub(crate) fn remembers(&self) -> bool {
        self.remembers
    }

    /// What the memo knows a token with these lexemes by.
    #[inline]
    pub(crate) fn kind(&mut self, lexemes: &[Lexeme]) -> Kind {
        if self.remembers { self.memo.kind(lexemes) } else { Kind::NONE }
    }

    /// Adds a token if the memo knows that it can come next, and that no longer leaf begins with it.
    #[inline(always)]
    pub(crate) fn take_known(&mut self, kind: Kind) -> bool {
        let Known::Taken(script) = self.recall(kind) else { return false };
        if self.filter.is_some() {
            self.drop_last();
        }
        self.memo.play(script, self.end, &mut self.fill.column, &mut self.fill.waiting);
        self.behind.kind = kind;
        self.end += 1;
        true
    }

    /// Whether the memo knows that such a token cannot come next.
    #[inline(always)]
    pub(crate) fn is_known_to_refuse(&mut self, kind: Kind) -> bool {
        matches!(self.recall(kind), Known::Refused)
    }

    #[inline(always)]
    fn recall(&mut self, kind: Kind) -> Known {
        self.memo.recall(self.behind.kind, kind, self.fill.waiting.columns())
    }

    /// Whether the sentence can go on with one of these lexemes.
    pub(crate) fn would_take(&mut self, lexemes: &[Lexeme]) -> Result<bool> {
        let kind = self.kind(lexemes);
        match self.recall(kind) {
            Known::Taken(_) => Ok(true),
            Known::Refused => Ok(false),
            Known::Nothing => self.look_ahead(lexemes),
        }
    }

    /// Keeps those of some terminals that can come next.
    pub(crate) fn keep_expected(&mut self, lexemes: &mut Vec<Lexeme>) -> Result<()> {
        if lexemes.len() > FEW_QUESTIONS || lexemes.len() > 1 && self.behind.kind == Kind::NONE {
            self.look_ahead(lexemes)?;
            lexemes.retain(|lexeme| self.expects(self.len(), lexeme.terminal));
            return Ok(());
        }
        for index in (0..lexemes.len()).rev() {
            if !self.would_take(&lexemes[index..=index])? {
                lexemes.remove(index);
            }
        }
        Ok(())
    }

    /// Adds a token if the sentence can go on with it. Each lexeme covers just that token.
    pub(crate) fn take(&mut self, lexemes: &[Lexeme]) -> Result<bool> {
        let kind = self.kind(lexemes);
        if self.take_known(kind) {
            return Ok(true);
        }
        let is_taken = !self.is_known_to_refuse(kind) && self.look_ahead(lexemes)?;
        if is_taken {
            self.push(lexemes, false);
        }
        Ok(is_taken)
    }

    /// Fills the column at the end for a token at which these lexemes begin, and says whether it
    /// [expects](Self::expects) any of them.
    pub(crate) fn look_ahead(&mut self, lexemes: &[Lexeme]) -> Result<bool> {
        let is_new = self.filter != Some(Filter::Ahead) || self.ahead != lexemes;
        if is_new {
            copy_few(lexemes, &mut self.ahead);
            self.kind_ahead = self.kind(lexemes);
            self.fill_last(Filter::Ahead)?;
        }
        let is_expected = |lexeme: &&Lexeme| self.expects(self.len(), lexeme.terminal);
        let is_taken = lexemes.iter().any(|lexeme| is_expected(&lexeme));
        if is_new && self.behind.kind != Kind::NONE {
            let opens_leaf = lexemes.iter().filter(|it| it.length > 1).any(|it| is_expected(&it));
            if self.kind_ahead != Kind::NONE && !opens_leaf {
                let popped = is_taken.then(|| self.fill.passed_columns());
                let Fill { column, waiting, .. } = &*self.fill;
                self.memo.learn([self.behind.kind, self.kind_ahead], popped, column, waiting);
            }
        }
        Ok(is_taken)
    }

    /// Fills the column at the end, in place of what it was filled for before.
    pub(super) fn fill_last(&mut self, filter: Filter) -> Result<()> {
        self.drop_last();
        self.memo.fill_in(&mut self.fill.waiting);
        self.before = self.size();
        // Column 0 has no cells, so it does not depend on what comes next.
        if self.end > 0 {
            let ahead = if filter == Filter::Ahead { &self.ahead[..] } else { &[] };
            let lookahead = &mut self.fill.column.lookahead;
            lookahead.expect(ahead);
            match filter {
                Filter::End => lookahead.expect_end(),
                Filter::Off => lookahead.turn_off(),
                _ => {}
            }
            let Behind { kind, leaves } = &mut self.behind;
            if *kind != Kind::NONE {
                leaves.clear();
                leaves.extend(self.memo.lexemes(*kind).iter().filter(|it| it.length == 1));
            }
            self.filter = Some(Filter::Failed);
            self.fill.fill_column(self.end, leaves, ahead)?;
            self.fill.count_column();
        }
        self.filter = Some(filter);
        Ok(())
    }

    pub(super) fn size(&self) -> Before {
        Before { store: self.fill.column.store.sizes(), shortcuts: self.fill.chains.taken.len() }
    }

    #[inline]
    fn drop_last(&mut self) {
        if self.filter.take().is_some() && self.end > 0 {
            self.drop_cells();
            self.fill.waiting.drop_last();
        }
    }

    /// Drops the cells from the end on.
    #[inline(never)]
    pub(super) fn drop_cells(&mut self) {
        self.fill.column.rewind(self.end.max(1));
        self.fill.column.store.shrink(self.before.store);
        self.fill.chains.rewind(self.end);
        self.fill.chains.taken.truncate(self.before.shortcuts);
    }

    /// Whether a sentence can go on with a terminal at a position, where it was looked ahead for.
    /// That is the end, or where an open leaf began.
    #[inline]
    pub(crate) fn expects(&self, position: usize, terminal: Sym) -> bool {
        let column = self.column_at((position - self.fill.forgotten) as u32);
        let (records, mut first_steps) =
            self.fill.waiting.users_in(column, terminal, self.fill.tables);
        !records.is_empty() || first_steps.next().is_some()
    }

    /// The column at the end, or one of the stack.
    #[inline]
    pub(super) fn column_at(&self, position: u32) -> ColumnIndex {
        let waiting = &self.fill.waiting;
        if position == self.end && position > 0 { waiting.last } else { waiting.column(position) }
    }

    /// Adds the token that was looked ahead for, with the leaves that end with it. If others
    /// `go_on`, they keep the columns from being popped at which they began.
    pub(crate) fn push(&mut self, leaves: &[Lexeme], go_on: bool) {
        debug_assert!(self.filter == Some(Filter::Ahead) || go_on && self.filter.is_some());
        self.holds = go_on || leaves.iter().any(|leaf| leaf.length > 1);
        // If the column has just left a script, that makes it as it will be made from now on.
        if !self.holds && self.take_known(self.kind_ahead) {
            return;
        }
        if self.end > 0 {
            if self.remembers {
                let popped = if self.holds { 0 } else { self.fill.passed_columns() };
                let Fill { column, waiting, .. } = &mut *self.fill;
                waiting.last.shape = self.memo.shape_of_last(&column.store, waiting, popped);
                waiting.last.end_cell = column.store.next_id().0;
            }
            self.fill.push_column(self.holds);
        }
        self.remembers &= !self.fill.chains.are_taken;
        self.behind.kind = if self.holds { Kind::NONE } else { self.kind(leaves) };
        if self.behind.kind == Kind::NONE {
            copy_few(leaves, &mut self.behind.leaves);
        }
        self.filter = None;
        self.end += 1;
        // A leaf may be open whenever the caller tidies, but each ends here.
        self.forget_if_due();
    }

    /// The leaves that end with the last token.
    pub(crate) fn last_leaves(&self) -> Vec<Lexeme> {
        match self.behind.kind {
            Kind::NONE => self.behind.leaves.clone(),
            kind => self.memo.lexemes(kind).iter().copied().filter(|it| it.length == 1).collect(),
        }
    }

    /// Gives the memo back to the fill, which is over.
    pub(super) fn put_memo_back(&mut self) {
        self.fill.aids.memos[usize::from(RECORD)] = Some(std::mem::take(&mut self.memo));
    }
}

/// A token is nearly always one terminal, for which a call to copy memory takes too long.
#[inline(always)]
fn copy_few(lexemes: &[Lexeme], copy: &mut Vec<Lexeme>) {
    copy.clear();
    match *lexemes {
        [only] => copy.push(only),
        _ => copy.extend_from_slice(lexemes),
    }
}

impl<const RECORD: bool> Drop for Stepwise<'_, RECORD> {
    fn drop(&mut self) {
        // A chart that was handed on has left an empty store.
        if self.fill.column.store.len() > 0 {
            // The next sentence must not find a column that an error has left unfinished.
            self.drop_last();
            self.put_memo_back();
            self.engine.keep_buffers(&mut self.fill);
        }
    }
}

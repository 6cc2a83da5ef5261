//! Right-hand sides with groups and operators, put together piece by piece as a reader meets them.

use std::mem;

use crate::grammar::{
    Body, ChildMark, Draft, GrammarError, Marks, Op, Place, Result, RuleData, Silent, Sym,
    WarningKind,
};
use crate::notation::syntax::{Cursor, Doubts, syntax, unclosed};
use crate::util::narrow;
use crate::{Limit, Limits};

/// A pair of brackets, and what they do to their content.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Brackets {
    open: &'static str,
    close: &'static str,
    repeat: Option<Op>,
}

pub(crate) const GROUP: Brackets = Brackets { open: "(", close: ")", repeat: None };
pub(crate) const OPTION: Brackets =
    Brackets { open: "[", close: "]", repeat: Some(Op::Repeat { min: 0, max: Some(1) }) };
pub(crate) const REPETITION: Brackets = Brackets { open: "{", close: "}", repeat: Some(STAR) };
/// The braces of `{ x }+`, which leave the repeating to the sign after them.
pub(crate) const BRACED_GROUP: Brackets = Brackets { repeat: None, ..REPETITION };

pub(crate) const STAR: Op = Op::Repeat { min: 0, max: None };
pub(crate) const PLUS: Op = Op::Repeat { min: 1, max: None };

/// An `A - B` that waits for all rules to be known. Until then it is a sequence of `A` and `B`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exception {
    pub(crate) rule: usize,
    /// The index of that sequence among the rule's operations.
    pub(crate) op: usize,
    pub(crate) place: Place,
}

/// An open group, or the right-hand side itself.
#[derive(Debug, Default)]
struct Frame {
    opened: Option<(Brackets, Place)>,
    /// The finished alternatives.
    alternatives: usize,
    /// The operands of the current alternative.
    operands: usize,
    /// A repeat that was written before its operand.
    prefix: Option<(Op, Place)>,
    /// If that repeat makes a list: where its operand begins, and what separates the items.
    list: Option<(usize, Box<[Op]>)>,
    /// A `-`, and how many operands there are once its right one is read.
    minus: Option<(usize, Place)>,
    /// What is written on the group, and on those around it.
    mark: ChildMark,
    /// What is written before the next operand.
    next_mark: Option<(ChildMark, Place)>,
}

/// Adds rules to a draft. A reader calls [`operand`](Self::operand) and its like for each piece
/// of an alternative, then [`end`](Self::end).
#[derive(Debug)]
pub(crate) struct Rules<'l> {
    pub(crate) draft: Draft,
    pub(crate) limits: &'l Limits,
    pub(crate) doubts: Doubts,
    /// In the order of their rules and operations.
    pub(crate) exceptions: Vec<Exception>,
    ops: Vec<Op>,
    /// The silent parts of the alternative, each with the number of operations before it.
    silent: Vec<(usize, Silent, Place)>,
    /// The marks of the alternative, each with the index of its operation.
    marked: Vec<(usize, ChildMark)>,
    /// The lazy repeats of the alternative, by the indices of their operations.
    lazy: Vec<usize>,
    /// The place of each operand of the alternative, after the index of its first operation.
    operand_places: Vec<(usize, Place)>,
    /// How many operations lists have copied.
    copied: usize,
    frame: Frame,
    outer: Vec<Frame>,
    /// Where the first piece of the alternative is.
    place: Option<Place>,
}

impl<'l> Rules<'l> {
    pub(crate) fn new(limits: &'l Limits) -> Self {
        let (draft, doubts, exceptions, ops, silent, marked, frame, outer) = Default::default();
        Rules {
            draft,
            limits,
            doubts,
            exceptions,
            ops,
            silent,
            marked,
            lazy: Vec::new(),
            operand_places: Vec::new(),
            copied: 0,
            frame,
            outer,
            place: None,
        }
    }

    pub(crate) fn in_group(&self) -> bool {
        !self.outer.is_empty()
    }

    /// Whether the current alternative has nothing in it yet.
    pub(crate) fn is_blank(&self) -> bool {
        self.place.is_none()
    }

    /// Whether there is an operand that an operator could follow.
    pub(crate) fn has_operand(&self) -> bool {
        let Frame { operands, prefix, minus, .. } = self.frame;
        operands > 0
            && prefix.is_none()
            && self.frame.next_mark.is_none()
            && minus.is_none_or(|(needed, _)| needed == operands)
    }

    /// Adds operations that leave one operand.
    #[inline]
    pub(crate) fn operand(&mut self, ops: impl IntoIterator<Item = Op>, place: Place) {
        self.place.get_or_insert(place);
        self.subtract();
        let first = self.ops.len();
        self.operand_places.push((first, place));
        self.ops.extend(ops);
        if self.frame.next_mark.is_some() || self.frame.mark != ChildMark::default() {
            let mark = self.take_mark();
            self.marked.extend((first < self.ops.len()).then_some((first, mark)));
        }
        if let Some((repeat, _)) = self.frame.prefix.take() {
            self.end_prefix(repeat);
        }
        self.frame.operands += 1;
    }

    #[inline]
    pub(crate) fn name(&mut self, name: &str, place: Place) {
        let symbol = self.draft.nonterminal(name, Some(place));
        self.operand([Op::Symbol(symbol)], place);
    }

    pub(crate) fn literal(&mut self, text: &str, place: Place) {
        let op = self.draft.literal(text, Some(place));
        self.operand([op], place);
    }

    pub(crate) fn class(&mut self, ranges: &[(char, char)], place: Place) {
        let op = self.draft.class(ranges, Some(place));
        self.operand([op], place);
    }

    /// Puts a mark on the next operand.
    pub(crate) fn mark(&mut self, mark: ChildMark, place: Place) {
        self.place.get_or_insert(place);
        let earlier = self.frame.next_mark.take().map(|(earlier, _)| earlier).unwrap_or_default();
        self.frame.next_mark = Some((mark.within(&earlier), place));
    }

    /// All that is written on the operand that begins here.
    fn take_mark(&mut self) -> ChildMark {
        let own = self.frame.next_mark.take().map(|(own, _)| own).unwrap_or_default();
        own.within(&self.frame.mark)
    }

    /// Adds the empty word, which leaves a null in a shaped tree.
    pub(crate) fn null(&mut self, place: Place) {
        self.mark(ChildMark { is_null: true, ..ChildMark::default() }, place);
        self.operand([Op::Sequence(0)], place);
    }

    /// Adds a part that makes no node.
    pub(crate) fn silent(&mut self, part: Silent, place: Place) {
        self.place.get_or_insert(place);
        self.silent.push((self.ops.len(), part, place));
    }

    /// Takes the silent parts of the alternative, each with the number of leaves before it.
    fn take_silent(&mut self) -> Result<Box<[(usize, Silent)]>> {
        let is_in_row = |op: &Op| op.is_leaf() || matches!(op, Op::Sequence(_));
        let is_row =
            || self.ops.iter().all(is_in_row) && self.marked.iter().all(|(_, m)| !m.is_null);
        if let Some(&(.., place)) = self.silent.first().filter(|_| !is_row()) {
            return Err(syntax("this cannot stand in a rule with choices or repeats", place)
                .with_hint("give it a rule of its own, such as `Stop -> ';' | %end`"));
        }
        let (mut passed, mut leaves) = (0, 0);
        let count = |(before, part, _): (usize, Silent, Place)| {
            let between = &self.ops[mem::replace(&mut passed, before)..before];
            leaves += between.iter().filter(|op| op.is_leaf()).count();
            (leaves, part)
        };
        Ok(self.silent.drain(..).map(count).collect())
    }

    /// Adds words that are meant for people, and match nothing.
    pub(crate) fn prose(&mut self, written: &str, place: Place) {
        if !matches!(self.frame.prefix, Some((Op::Repeat { max: Some(0), .. }, _))) {
            let written = written.split_whitespace().collect::<Vec<_>>().join(" ");
            let message = format!("`{written}` is prose, so it matches nothing");
            self.draft.warn(WarningKind::Prose, message, Some(place));
        }
        self.operand([Op::Choice(0)], place);
    }

    /// Whether nothing has been read since the rule or the innermost group began.
    pub(crate) fn is_at_opening(&self) -> bool {
        if self.in_group() {
            self.frame.operands == 0 && self.frame.alternatives == 0
        } else {
            self.is_blank()
        }
    }

    /// Warns of a `|` that begins a line, and has nothing before it in its rule.
    pub(crate) fn warn_of_leading_bar(&mut self, place: Place) {
        let hint = "if it is only there to line up with the others, leave it out";
        self.doubts.warn("`|` is taken to follow an empty alternative", hint, place);
    }

    /// Reads an opening or closing bracket of one of these kinds, if one is here.
    pub(crate) fn bracket(&mut self, cursor: &mut Cursor<'_>, kinds: &[Brackets]) -> Result<bool> {
        let place = cursor.place();
        if let Some(&kind) = kinds.iter().find(|kind| cursor.eat(kind.open)) {
            self.open(kind, place)?;
        } else if let Some(&kind) = kinds.iter().find(|kind| cursor.eat(kind.close)) {
            self.close(kind, place)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    pub(crate) fn open(&mut self, kind: Brackets, place: Place) -> Result<()> {
        let depth = self.limits.check(Limit::Nesting, self.outer.len() + 1);
        depth.map_err(|error| GrammarError::from(error).at(place))?;
        self.place.get_or_insert(place);
        self.subtract();
        let inner =
            Frame { opened: Some((kind, place)), mark: self.take_mark(), ..Frame::default() };
        self.outer.push(mem::replace(&mut self.frame, inner));
        Ok(())
    }

    pub(crate) fn close(&mut self, kind: Brackets, place: Place) -> Result<()> {
        let Some((opened, opened_at)) = self.frame.opened else {
            return Err(syntax(format!("this `{}` closes nothing", kind.close), place)
                .with_hint(format!("add a `{}` before it, or put it in quotes", kind.open)));
        };
        if opened.close != kind.close {
            return Err(unclosed(opened.open, opened.close, opened_at));
        }
        self.end_sequence()?;
        // Each list holds its item twice, so lists within lists grow quickly.
        let size = self.limits.check(Limit::Expansion, self.copied);
        size.map_err(|error| GrammarError::from(error).at(place))?;
        let inner = mem::replace(&mut self.frame, self.outer.pop().expect("a group is open"));
        self.ops.extend((inner.alternatives > 1).then(|| Op::Choice(narrow(inner.alternatives))));
        self.operand(opened.repeat, place);
        Ok(())
    }

    /// Reads `?`, `*`, `+` or bounds such as `{2,5}`, if one is here.
    pub(crate) fn postfix(&mut self, cursor: &mut Cursor<'_>) -> Result<bool> {
        let mut after = *cursor;
        let (min, max) = match after.bump() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') if let Some(bounds) = bounds(&mut after) => bounds,
            _ => return Ok(false),
        };
        let repeat = self.repeat(min, max, cursor.place())?;
        self.apply(repeat, after.since(*cursor), cursor.place())?;
        *cursor = after;
        Ok(true)
    }

    /// Repeats the last operand, as the operator `written` asks.
    pub(crate) fn apply(&mut self, repeat: Op, written: &str, place: Place) -> Result<()> {
        self.need_operand_before(written, place)?;
        self.ops.push(repeat);
        Ok(())
    }

    /// Makes the repeat that was just applied go round as seldom as it can, in the first tree.
    pub(crate) fn make_lazy(&mut self) {
        self.lazy.push(self.ops.len() - 1);
    }

    /// Repeats the next operand.
    pub(crate) fn prefix(&mut self, min: u64, max: Option<u64>, place: Place) -> Result<()> {
        self.place.get_or_insert(place);
        match self.frame.prefix.replace((self.repeat(min, max, place)?, place)) {
            Some((_, earlier)) => Err(nothing_after("repeat", earlier)),
            None => Ok(()),
        }
    }

    /// Makes the next operand a list of so many of it, with `separator` between them.
    pub(crate) fn prefix_list(
        &mut self,
        (min, max): (u64, Option<u64>),
        separator: &[Op],
        place: Place,
    ) -> Result<()> {
        self.prefix(min, max, place)?;
        self.frame.list = Some((self.ops.len(), separator.into()));
        Ok(())
    }

    /// Adds the repeat that was written before the operand that has just ended.
    fn end_prefix(&mut self, repeat: Op) {
        let (Some((begin, separator)), Op::Repeat { min, max: max @ (None | Some(1..)) }) =
            (self.frame.list.take(), repeat)
        else {
            return self.ops.push(repeat);
        };
        let end = self.ops.len();
        self.ops.extend(separator);
        self.ops.extend_from_within(begin..end);
        self.copied += end - begin;
        let others = Op::Repeat { min: min.saturating_sub(1), max: max.map(|max| max - 1) };
        self.ops.extend([Op::Sequence(2), others, Op::Sequence(2)]);
        self.ops.extend(OPTION.repeat.filter(|_| min == 0));
    }

    /// A `-` between the last operand and the next.
    pub(crate) fn except(&mut self, place: Place) -> Result<()> {
        self.need_operand_before("-", place)?;
        self.subtract();
        self.frame.minus = Some((self.frame.operands + 1, place));
        Ok(())
    }

    /// A `-` with nothing after it. `{ x }-` is the ISO way to write one or more.
    pub(crate) fn except_empty(&mut self, place: Place) -> Result<()> {
        self.need_operand_before("-", place)?;
        if self.frame.minus.is_none() && self.ops.pop_if(|last| *last == STAR).is_some() {
            self.ops.push(PLUS);
        } else {
            self.except(place)?;
            self.literal("", place);
        }
        Ok(())
    }

    /// Joins the two sides of a `-`, now that no operator can follow the right one.
    #[inline]
    fn subtract(&mut self) {
        let operands = self.frame.operands;
        if let Some((_, place)) = self.frame.minus.take_if(|(needed, _)| *needed == operands) {
            let (rule, op) = (self.draft.rules.len(), self.ops.len());
            self.exceptions.push(Exception { rule, op, place });
            self.ops.push(Op::Sequence(2));
            self.frame.operands -= 1;
        }
    }

    fn need_operand_before(&self, operator: &str, place: Place) -> Result<()> {
        if !self.has_operand() {
            return Err(syntax(format!("there is nothing before this `{operator}`"), place)
                .with_hint("put it in quotes if it is a terminal"));
        }
        Ok(())
    }

    pub(crate) fn repeat(&self, min: u64, max: Option<u64>, place: Place) -> Result<Op> {
        if let Some(max) = max.filter(|&max| max < min) {
            return Err(syntax(
                format!("a repeat of at least {min} and at most {max} times"),
                place,
            )
            .with_hint("the smaller number comes first"));
        }
        if max.unwrap_or(min) > self.limits.get(Limit::Expansion) {
            return Err(GrammarError::from(self.limits.exceeded(Limit::Expansion)).at(place));
        }
        let count = |times: u64| narrow(times as usize);
        Ok(Op::Repeat { min: count(min), max: max.map(count) })
    }

    /// Ends one alternative of the open group.
    pub(crate) fn end_sequence(&mut self) -> Result<()> {
        self.subtract();
        if let Some((_, place)) = self.frame.prefix {
            return Err(nothing_after("repeat", place));
        }
        if let Some((_, place)) = self.frame.next_mark {
            return Err(nothing_after("mark", place));
        }
        if let Some((_, place)) = self.frame.minus {
            return Err(nothing_after("`-`", place));
        }
        let operands = mem::take(&mut self.frame.operands);
        self.ops.extend((operands != 1).then(|| Op::Sequence(narrow(operands))));
        self.frame.alternatives += 1;
        Ok(())
    }

    /// A `|`. Outside any group it ends a rule for `lhs`.
    pub(crate) fn bar(&mut self, lhs: Sym, place: Place) -> Result<()> {
        if self.in_group() {
            return self.end_sequence();
        }
        self.end(lhs, place).map(drop)
    }

    fn mention_places(&self) -> Box<[Place]> {
        let mentions =
            (0..self.ops.len()).filter(|&index| matches!(self.ops[index], Op::Symbol(_)));
        let operand = |index: usize| self.operand_places.partition_point(|it| it.0 <= index) - 1;
        mentions.map(|index| self.operand_places[operand(index)].1).collect()
    }

    /// Ends a rule for `lhs`, and lends it out. `place` is its place if it is empty.
    pub(crate) fn end(&mut self, lhs: Sym, place: Place) -> Result<&mut RuleData> {
        if let Some((kind, place)) = self.frame.opened {
            return Err(unclosed(kind.open, kind.close, place));
        }
        self.end_sequence()?;
        let waits = self.exceptions.last().is_some_and(|last| last.rule == self.draft.rules.len());
        let body = if waits { Body::Regular(self.ops[..].into()) } else { body(&self.ops) };
        let silent = self.take_silent()?;
        let marks =
            (!self.marked.is_empty()).then(|| Marks::new(&self.ops, self.marked.drain(..)).into());
        let mention_places =
            if body.plain().is_some() { Box::default() } else { self.mention_places() };
        self.ops.clear();
        self.operand_places.clear();
        let rule = self.draft.rule(lhs, body, self.place.take().or(Some(place)));
        (rule.silent, rule.marks, rule.mention_places) = (silent, marks, mention_places);
        if !self.lazy.is_empty() {
            rule.ranking_mut().lazy = mem::take(&mut self.lazy).into();
        }
        Ok(rule)
    }
}

/// Most rules are a row of symbols, which takes one allocation here.
fn body(ops: &[Op]) -> Body {
    let row = if let [row @ .., Op::Sequence(_)] = ops { row } else { ops };
    let mut symbols = Vec::with_capacity(row.len());
    for op in row {
        let Op::Symbol(symbol) = op else { return Body::from_ops(ops) };
        symbols.push(*symbol);
    }
    Body::Plain(symbols.into())
}

fn nothing_after(what: &str, place: Place) -> GrammarError {
    syntax(format!("there is nothing after this {what}"), place)
        .with_hint("a name, a terminal or a group must follow it")
}

/// The rest of `{m}`, `{m,}`, `{,n}` or `{m,n}`.
pub(crate) fn bounds(cursor: &mut Cursor<'_>) -> Option<(u64, Option<u64>)> {
    let number = |cursor: &mut Cursor<'_>| {
        cursor.skip_blanks();
        let number = cursor.number();
        cursor.skip_blanks();
        number
    };
    let min = number(cursor);
    let max = if cursor.eat(",") { number(cursor) } else { min };
    (min.or(max).is_some() && cursor.eat("}")).then_some((min.unwrap_or(0), max))
}

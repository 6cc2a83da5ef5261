//! Right-hand sides with groups and operators, put together piece by piece as a reader meets them.

use std::mem;

use super::scan::{Scanner, syntax, unclosed};
use crate::grammar::draft::Draft;
use crate::grammar::rule::{Body, Op, RuleData};
use crate::grammar::symbol::Sym;
use crate::grammar::{GrammarError, Place};
use crate::index::narrow;
use crate::limits::{Limit, Limits};

/// A pair of brackets, and what they do to their content.
#[derive(Clone, Copy, Debug)]
pub(super) struct Brackets {
    open: &'static str,
    close: &'static str,
    repeat: Option<Op>,
}

pub(super) const GROUP: Brackets = Brackets { open: "(", close: ")", repeat: None };

/// An open group, or the right-hand side itself.
#[derive(Debug, Default)]
struct Frame {
    opened: Option<(Brackets, Place)>,
    /// The finished alternatives.
    alternatives: usize,
    /// The operands of the current alternative.
    operands: usize,
}

/// Adds rules to a draft. A reader calls [`operand`](Self::operand) and its like for each piece
/// of an alternative, then [`end`](Self::end).
#[derive(Debug)]
pub(super) struct Rules<'l> {
    pub(super) draft: Draft,
    limits: &'l Limits,
    ops: Vec<Op>,
    frame: Frame,
    outer: Vec<Frame>,
    /// Where the first piece of the alternative is.
    place: Option<Place>,
}

impl<'l> Rules<'l> {
    pub(super) fn new(limits: &'l Limits) -> Self {
        let (draft, frame) = Default::default();
        Rules { draft, limits, ops: Vec::new(), frame, outer: Vec::new(), place: None }
    }

    pub(super) fn in_group(&self) -> bool {
        !self.outer.is_empty()
    }

    /// Adds operations that leave one operand.
    #[inline]
    pub(super) fn operand(&mut self, ops: impl IntoIterator<Item = Op>, place: Place) {
        self.place.get_or_insert(place);
        self.ops.extend(ops);
        self.frame.operands += 1;
    }

    #[inline]
    pub(super) fn name(&mut self, name: &str, place: Place) {
        let symbol = self.draft.nonterminal(name, Some(place));
        self.operand([Op::Symbol(symbol)], place);
    }

    pub(super) fn literal(&mut self, text: &str, place: Place) {
        let op = self.draft.literal(text, Some(place));
        self.operand([op], place);
    }

    /// Reads an opening or closing bracket of one of these kinds, if one is here.
    pub(super) fn bracket(
        &mut self,
        scanner: &mut Scanner<'_>,
        kinds: &[Brackets],
    ) -> Result<bool, GrammarError> {
        let place = scanner.place();
        if let Some(&kind) = kinds.iter().find(|kind| scanner.eat(kind.open)) {
            let depth = self.limits.check(Limit::Nesting, self.outer.len() + 1);
            depth.map_err(|error| GrammarError::from(error).at(place))?;
            self.place.get_or_insert(place);
            let inner = Frame { opened: Some((kind, place)), ..Frame::default() };
            self.outer.push(mem::replace(&mut self.frame, inner));
        } else if let Some(kind) = kinds.iter().find(|kind| scanner.eat(kind.close)) {
            self.close(kind, place)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn close(&mut self, kind: &Brackets, place: Place) -> Result<(), GrammarError> {
        let Some((opened, opened_at)) = self.frame.opened else {
            return Err(syntax(format!("this `{}` closes nothing", kind.close), place)
                .with_hint(format!("add a `{}` before it, or put it in quotes", kind.open)));
        };
        if opened.repeat != kind.repeat {
            return Err(unclosed(opened.open, opened.close, opened_at));
        }
        self.end_sequence();
        let inner = mem::replace(&mut self.frame, self.outer.pop().expect("a group is open"));
        self.ops.extend((inner.alternatives > 1).then(|| Op::Choice(narrow(inner.alternatives))));
        self.operand(kind.repeat, place);
        Ok(())
    }

    /// Reads `?`, `*`, `+` or bounds such as `{2,5}`, if one is here.
    pub(super) fn postfix(&mut self, scanner: &mut Scanner<'_>) -> Result<bool, GrammarError> {
        let mut after = *scanner;
        let (min, max) = match after.bump() {
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('{') if let Some(bounds) = bounds(&mut after) => bounds,
            _ => return Ok(false),
        };
        let (operator, place) = (after.since(*scanner), scanner.place());
        if self.frame.operands == 0 {
            return Err(syntax(format!("there is nothing for `{operator}` to repeat"), place)
                .with_hint("put it in quotes if it is a terminal"));
        }
        let repeat = self.repeat(min, max, place)?;
        self.ops.push(repeat);
        *scanner = after;
        Ok(true)
    }

    fn repeat(&self, min: u64, max: Option<u64>, place: Place) -> Result<Op, GrammarError> {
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

    fn end_sequence(&mut self) {
        let operands = mem::take(&mut self.frame.operands);
        self.ops.extend((operands != 1).then(|| Op::Sequence(narrow(operands))));
        self.frame.alternatives += 1;
    }

    /// A `|`. Outside any group it ends a rule for `lhs`.
    pub(super) fn bar(&mut self, lhs: Sym, place: Place) -> Result<(), GrammarError> {
        if self.in_group() {
            self.end_sequence();
            return Ok(());
        }
        self.end(lhs, place).map(drop)
    }

    /// Ends a rule for `lhs`, and lends it out. `place` is its place if it is empty.
    pub(super) fn end(&mut self, lhs: Sym, place: Place) -> Result<&mut RuleData, GrammarError> {
        if let Some((kind, place)) = self.frame.opened {
            return Err(unclosed(kind.open, kind.close, place));
        }
        self.end_sequence();
        let body = Body::from_ops(&self.ops);
        self.ops.clear();
        Ok(self.draft.rule(lhs, body, self.place.take().or(Some(place))))
    }
}

/// The rest of `{m}`, `{m,}`, `{,n}` or `{m,n}`.
fn bounds(scanner: &mut Scanner<'_>) -> Option<(u64, Option<u64>)> {
    let number = |scanner: &mut Scanner<'_>| {
        scanner.skip_blanks();
        let number = scanner.number();
        scanner.skip_blanks();
        number
    };
    let min = number(scanner);
    let max = if scanner.eat(",") { number(scanner) } else { min };
    (min.or(max).is_some() && scanner.eat("}")).then_some((min.unwrap_or(0), max))
}

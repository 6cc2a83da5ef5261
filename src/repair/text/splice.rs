//! Writing the edits of a way into the text, which keeps its layout and its comments.

use std::ops::Range;

use super::lines::{Lines, after_blanks, margin_before};
use super::source::{ModesId, OfferId};
use super::spacing::{Spacing, Spelling};
use crate::Result;
use crate::grammar::Split;
use crate::input::{Cleaning, Patch, Text};
use crate::repair::task::{Step, Task};

/// How much space goes round what is put in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::repair) enum Style {
    /// As in the rest of the text, and wherever two tokens would run together.
    Natural,
    /// On both sides, where the lexer skips any.
    Cautious,
    /// The same with line ends, which also stop a pattern that began before the last token.
    OwnLine,
}

/// What one edit does to the cleaned text.
#[derive(Clone, Debug)]
pub(in crate::repair) struct Change {
    /// Its index in the way.
    pub(in crate::repair) step: usize,
    /// The token that it takes out, or the place of the one that it inserts.
    pub(in crate::repair) token: Range<usize>,
    /// That, and any space that goes with it.
    pub(in crate::repair) old: Range<usize>,
    pub(in crate::repair) new: String,
    /// How much of that is space before the new token.
    indent: usize,
    /// If it only gives its line another margin: the width of that.
    pub(in crate::repair) margin: Option<u32>,
}

impl Change {
    /// One that takes out a token, and has yet to put in anything.
    fn new(step: usize, token: Range<usize>) -> Change {
        Change { step, old: token.clone(), token, new: String::new(), indent: 0, margin: None }
    }
}

/// A mended text.
pub(in crate::repair) struct Spliced {
    pub(in crate::repair) text: Text,
    pub(in crate::repair) changes: Vec<Change>,
    pub(in crate::repair) patches: Vec<Patch>,
    /// By step: where its token is meant to be in the mended text. That of a deletion is empty.
    pub(in crate::repair) meant: Vec<Range<usize>>,
}

/// A token that stays or is put in.
#[derive(Clone)]
struct Neighbour<'a> {
    spelling: Spelling<'a>,
    modes: ModesId,
    /// In the old text.
    bytes: Range<usize>,
}

struct Splicer<'t, 'a> {
    task: &'t mut Task<'a>,
    text: &'a str,
    style: Style,
    /// None if the text is not lexed.
    spacing: Option<Spacing>,
    last: Option<Neighbour<'a>>,
    /// The old text has been dealt with up to here.
    done: usize,
    /// Whether nothing stands between the last token and that.
    touches_last: bool,
    lines: Lines,
    changes: Vec<Change>,
}

pub(in crate::repair) fn splice(
    task: &mut Task<'_>,
    way: &[Step],
    style: Style,
) -> Result<Spliced> {
    let text = task.source.tokens.text();
    let spacing = (!task.source.is_fixed).then(|| Spacing::of(text, &task.likelihood.text));
    let mut splicer = Splicer {
        task,
        text,
        style,
        spacing,
        last: None,
        done: 0,
        touches_last: false,
        lines: Lines::default(),
        changes: Vec::new(),
    };
    let mut first = 0;
    for run in way.chunk_by(|a, b| a.is_edit() && b.is_edit()) {
        let next = way.get(first + run.len()).and_then(|&step| splicer.neighbour(step));
        let next = next.filter(|it| !it.bytes.is_empty() || splicer.task.source.layout.is_none());
        for (index, &step) in run.iter().enumerate() {
            match step {
                Step::Keep(old) => splicer.keep(old),
                _ if splicer.change_lines(first + index, &way[first + index..]) => {}
                _ => splicer.edit(first + index, &run[index..], next.as_ref())?,
            }
        }
        first += run.len();
    }
    let changes = splicer.changes;
    Ok(write(task, way, changes))
}

impl<'a> Splicer<'_, 'a> {
    fn bytes(&self, step: Step) -> Range<usize> {
        self.task.source.bytes(self.task.offsets(step))
    }

    fn modes(&self, step: Step) -> ModesId {
        match step {
            Step::Insert(spot, _) => self.task.source.modes(spot),
            Step::Keep(old) | Step::Delete(old) | Step::Replace(old, _) => {
                self.task.source.offer(old).modes
            }
        }
    }

    /// The token that a step leaves in the text.
    fn neighbour(&self, step: Step) -> Option<Neighbour<'a>> {
        let Task { source, alphabet, .. } = &*self.task;
        let spelling = match step {
            Step::Keep(old) => {
                Spelling { word: source.offer(old).word, text: source.text_of(old).into() }
            }
            _ => {
                let new = step.new_terminal()?;
                Spelling { word: alphabet.word(new), text: self.task.new_text(step)? }
            }
        };
        Some(Neighbour { spelling, modes: self.modes(step), bytes: self.bytes(step) })
    }

    fn keep(&mut self, old: OfferId) {
        let bytes = self.bytes(Step::Keep(old));
        self.done = self.done.max(bytes.end);
        if self.task.source.layout.is_some() {
            if !bytes.is_empty() {
                self.write_margin();
            }
            let source = &self.task.source;
            self.lines.margins.clone_from(source.margins(source.offer(old).next));
        }
        self.last = self.neighbour(Step::Keep(old));
        self.touches_last = self.task.source.layout.is_none() || !self.lines.is_at_start();
    }

    /// Gives the line to come the margin of its block, if that is still to do.
    fn write_margin(&mut self) {
        let open = self.lines.open_change.take().zip(self.task.source.layout);
        let Some((index, (_, habit))) = open else { return };
        let width = self.lines.margins.level();
        self.changes[index].new += &habit.margin(width);
        for change in self.changes[index..].iter_mut().filter(|it| it.margin.is_some()) {
            change.margin = Some(width);
        }
    }

    /// Makes the first of the remaining steps if it is about lines and margins, and says so.
    fn change_lines(&mut self, index: usize, rest: &[Step]) -> bool {
        let Some((layout, habit)) = self.task.source.layout else { return false };
        let step = rest[0];
        let new = step.new_terminal();
        let is_new_margin = new == Some(layout.indent) || new == Some(layout.dedent);
        let is_old_margin = step.old().is_some_and(|old| self.task.source.is_of_margin(old));
        let is_first_in_line = self.lines.is_at_start() && matches!(step, Step::Insert(..));
        let start_of = |step: &Step| step.old().map(|_| self.bytes(*step).start);
        let next_start =
            |steps: &[Step]| steps.iter().find_map(start_of).unwrap_or(self.text.len());
        let mut change;
        if new == Some(layout.newline) {
            let bytes = self.bytes(step);
            change = Change::new(index, bytes.start.max(self.done)..bytes.end.max(self.done));
            let limit = next_start(&rest[1..]).max(change.old.end);
            change.old.end = after_blanks(self.text, change.old.end..limit);
            change.new.push('\n');
            self.lines.open_change = Some(self.changes.len());
        } else if is_new_margin || is_old_margin || is_first_in_line {
            let start = next_start(rest).max(self.done);
            let end = if step.old().is_some() { self.bytes(step).end.max(start) } else { start };
            change = Change::new(index, start..end);
            if self.lines.open_change.is_none() {
                let floor = self.changes.last().map_or(0, |last| last.old.end);
                let (margin, begins_line) = margin_before(self.text, floor, start);
                change.old.start = margin.start;
                change.new += if begins_line { "" } else { "\n" };
                self.lines.open_change = Some(self.changes.len());
            } else {
                change.old.start = self.done;
            }
            change.margin = (is_new_margin || new.is_none()).then_some(0);
        } else {
            return false;
        }
        let is_token = new.is_some_and(|it| !layout.terminals().contains(&it));
        self.done = change.old.end;
        self.changes.push(change);
        self.last = self.neighbour(step).filter(|_| is_token);
        self.touches_last = is_token;
        if let Some(own) = self.last.clone() {
            self.write_margin();
            let is_parted = rest
                .get(1)
                .and_then(|it| it.old())
                .is_some_and(|it| !self.task.source.text_of(it).trim().is_empty());
            let change = self.changes.last_mut().expect("it has just been added");
            change.indent = change.new.len();
            change.new += &own.spelling.text;
            change.new += if is_parted { " " } else { "" };
            self.touches_last = !is_parted;
        }
        match new {
            Some(terminal) => drop(layout.admit(&mut self.lines.margins, terminal, habit.step)),
            None => self.lines.margins.align(),
        }
        true
    }

    /// Makes any other edit.
    fn edit(&mut self, index: usize, edits: &[Step], next: Option<&Neighbour<'a>>) -> Result<()> {
        if let Some((layout, habit)) = self.task.source.layout
            && let Some(terminal) = edits[0].new_terminal()
        {
            self.write_margin();
            layout.admit(&mut self.lines.margins, terminal, habit.step);
        }
        let change = self.change(index, edits, next)?;
        self.changes.push(change);
        Ok(())
    }

    /// The change for the first of some edits in a row, after which the token `next` stays.
    fn change(
        &mut self,
        index: usize,
        edits: &[Step],
        next: Option<&Neighbour<'a>>,
    ) -> Result<Change> {
        let step = edits[0];
        let bytes = self.bytes(step);
        let mut token = bytes.start.max(self.done)..bytes.end.max(self.done);
        let own = self.neighbour(step);
        if let (Step::Insert(spot, _), Some(own), Some(next)) = (step, &own, next)
            && self
                .task
                .source
                .fork(spot)?
                .offers()
                .all(|it| self.bytes(Step::Keep(it)).start >= next.bytes.start)
            && edits.iter().all(|edit| edit.old().is_none())
            && self.belongs_to_next(own, next, token.start)
        {
            token = next.bytes.start..next.bytes.start;
        }
        self.touches_last &= token.start == self.done;
        // A later edit sees to the space on its own left.
        let right = next.filter(|next| edits.len() == 1 && next.bytes.start == token.end);
        let left = self.last.clone().filter(|_| self.touches_last);
        let mut change = Change::new(index, token);
        if let Some(own) = own {
            let is_inserted = step.old().is_none();
            if let Some(left) = left {
                change.new += self.space(&left, &own, is_inserted)?;
            }
            change.indent = change.new.len();
            change.new += &own.spelling.text;
            self.touches_last = true;
            if let Some(right) = right {
                change.new += self.space(&own, right, is_inserted)?;
            }
            self.last = Some(own);
        } else if let (Some(left), Some(right)) = (left, right) {
            change.new += self.space(&left, right, false)?;
        } else if self.style == Style::Natural {
            let limit =
                edits.get(1).map(|&it| self.bytes(it).start).or(next.map(|it| it.bytes.start));
            change.old =
                self.with_needless_space(change.old, limit.unwrap_or(self.text.len()), right)?;
        }
        self.done = change.old.end;
        Ok(change)
    }

    /// Whether a token that is inserted at an offset had better stand just before the next one.
    fn belongs_to_next(&self, own: &Neighbour<'a>, next: &Neighbour<'a>, offset: usize) -> bool {
        let Some(spacing) = self.spacing.as_ref().filter(|_| self.style == Style::Natural) else {
            return false;
        };
        match &self.last {
            None => true,
            Some(_) if own.spelling.text.trim().is_empty() => false,
            Some(_) if self.text[offset..next.bytes.start].contains('\n') => {
                spacing.begins_line(&own.spelling)
            }
            Some(last) => !spacing.touch(&last.spelling, &own.spelling),
        }
    }

    /// What must come between two tokens that would touch. If one `is_new` there, also what should.
    fn space(
        &mut self,
        left: &Neighbour<'a>,
        right: &Neighbour<'a>,
        is_new: bool,
    ) -> Result<&'a str> {
        let source = &mut self.task.source;
        let separator = match source.separator(right.modes) {
            " " if self.style == Style::OwnLine => "\n",
            usual => usual,
        };
        let first = &*left.spelling.text;
        let second = &*right.spelling.text;
        let Some(spacing) = self.spacing.as_ref() else { return Ok(separator) };
        let has_space =
            first.ends_with(char::is_whitespace) || second.starts_with(char::is_whitespace);
        let is_wanted = match self.style {
            Style::Natural => is_new && !spacing.touch(&left.spelling, &right.spelling),
            Style::Cautious | Style::OwnLine => true,
        };
        let is_needed =
            source.first_token(left.modes, &[first, second].concat())? != Some(first.len());
        Ok(if is_needed || is_wanted && !has_space { separator } else { "" })
    }

    /// A deleted token with the space on one side, unless that is needed. No token begins before `limit`.
    fn with_needless_space(
        &mut self,
        token: Range<usize>,
        limit: usize,
        right: Option<&Neighbour<'a>>,
    ) -> Result<Range<usize>> {
        let is_blank = |c: char| c == ' ' || c == '\t';
        let before = &self.text[self.done..token.start];
        let after = &self.text[token.end..limit.max(token.end)];
        let with_before = self.done + before.trim_end_matches(is_blank).len()..token.end;
        let with_after =
            token.start..limit.max(token.end) - after.trim_start_matches(is_blank).len();
        let begins_line = self.last.is_none() || self.text[..with_before.start].ends_with('\n');
        let ends_line =
            self.text[with_after.end..].chars().next().is_none_or(|c| c == '\n' || c == '\r');
        if ends_line && !(begins_line && self.last.is_some()) {
            return Ok(with_before.start..with_after.end);
        } else if begins_line || with_before != token && with_after != token {
            return Ok(with_after);
        }
        let (Some(left), Some(right)) = (self.last.clone(), right) else { return Ok(token) };
        let may_touch =
            with_before.start == self.done && self.space(&left, right, true)?.is_empty();
        Ok(if may_touch { with_before } else { token })
    }
}

/// Makes the changes in the text as it was given.
fn write(task: &Task<'_>, way: &[Step], changes: Vec<Change>) -> Spliced {
    let lexer = &task.alphabet.parser.lexer;
    let old = task.source.tokens.whole_text();
    let cleaning = if task.source.is_fixed { Cleaning::Nothing } else { lexer.cleaning() };
    let uses_crlf = cleaning == Cleaning::Everything && old.given().contains("\r\n");
    let mut text = Text::default();
    let mut push = |piece: &str| {
        let start = text.cleaned().len();
        match lexer.split {
            Split::Bytes => text.push_bytes(&Vec::from_iter(piece.chars().map(|c| c as u8))),
            _ => text.push(piece, cleaning),
        }
        start..text.cleaned().len()
    };
    let kept = |bytes: Range<usize>| match bytes.start {
        _ if task.source.is_fixed => &old.cleaned()[bytes],
        // A byte-order mark stays.
        0 => old.given().get(..old.given_offset(bytes.end)).unwrap_or(old.given_at(bytes)),
        _ => old.given_at(bytes),
    };
    let mut patches: Vec<Patch> = Vec::new();
    let mut done = 0;
    for change in &changes {
        if patches.is_empty() || done < change.old.start {
            push(kept(done..change.old.start));
        }
        let new = if uses_crlf { &change.new.replace('\n', "\r\n") } else { &change.new };
        patches.push(Patch { old: change.old.clone(), new: push(new) });
        done = change.old.end;
    }
    push(if done == 0 {
        old.given_at(0..old.cleaned().len())
    } else {
        kept(done..old.cleaned().len())
    });

    let mut passed = 0;
    let place = |(index, &step): (usize, &Step)| {
        if let Some(change) = changes.get(passed).filter(|change| change.step == index) {
            let start = patches[passed].new.start + change.indent;
            passed += 1;
            return start..start + task.new_text(step).map_or(0, |new| new.len());
        }
        let bytes = task.source.bytes(task.offsets(step));
        let Some(last) = patches[..passed].last() else { return bytes };
        let moved = |offset: usize| last.new.end + offset.saturating_sub(last.old.end);
        moved(bytes.start)..moved(bytes.end)
    };
    let meant = way.iter().enumerate().map(place).collect();
    Spliced { text, changes, patches, meant }
}

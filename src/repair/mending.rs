//! From a way through a text to a repair, which the parser itself has read back.

use std::ops::Range;
use std::sync::Arc;

use super::answer::{Edit, NewToken, Repair};
use super::task::{Step, Task};
use super::text::splice::{Change, Spliced, Style, splice};
use crate::grammar::{Place, Split, Sym};
use crate::input::{EdgeWeight, Lexeme, Origin, Patch, Text, TokenList, place_after};
use crate::lexer::Given;
use crate::{Parser, Result, Tokens};

/// An edit is blamed for a text that is rejected at most so many tokens after it.
const NEAR: usize = 3;

pub(super) struct Mender<'p> {
    /// The user's parser.
    pub(super) parser: &'p Parser,
    /// The text as it was given.
    pub(super) text: Arc<Text>,
    /// Whether the sentence was given as tokens, which no lexer has to find again.
    pub(super) is_of_tokens: bool,
}

impl Mender<'_> {
    /// The repair that a way gives, or else the step to blame, if the way has any.
    pub(super) fn mend(
        &self,
        task: &mut Task<'_>,
        way: &[Step],
        sure_below: u64,
    ) -> Result<Result<Repair, Option<Step>>> {
        let mut blamed = None;
        let styles = [Style::Natural, Style::Cautious, Style::OwnLine];
        let is_checked = !task.source.follows_all;
        for style in styles.into_iter().filter(|&it| it != Style::OwnLine || is_checked) {
            let Spliced { text, changes, patches, meant } = splice(task, way, style)?;
            let given = match self.is_of_tokens {
                true => Given::Tokens(mended_tokens(task, way, text, &meant)?),
                false => Given::Text(text),
            };
            let (tokens, reached) = self.parser.with_limits(task.limits()).read_through(given)?;
            if let Some(reached) = reached {
                if style != Style::OwnLine {
                    blamed = blame(way, &meant, tokens.offset(reached));
                }
                continue;
            }
            if style != Style::Cautious && is_checked && !is_as_meant(task, &tokens, way, &meant) {
                continue;
            }
            let edits = self.edits(task, way, &changes, &tokens, &patches);
            return Ok(Ok(Repair {
                parser: self.parser.clone(),
                tokens: tokens.with_origin(Origin { text: Arc::clone(&self.text), patches }),
                edits,
                cost: task.total_cost(way),
                sure_below,
            }));
        }
        Ok(Err(blamed))
    }

    fn edits(
        &self,
        task: &Task<'_>,
        way: &[Step],
        changes: &[Change],
        mended: &Tokens,
        patches: &[Patch],
    ) -> Vec<Edit> {
        let text = self.text.cleaned();
        let mut edits = Vec::new();
        let mut place = Place::new(1, 1);
        let mut offset = 0;
        let mut inserted = 0;
        for (change, patch) in changes.iter().zip(patches) {
            let step = way[change.step];
            place = place_after(place, text, offset..change.token.start);
            offset = change.token.start;
            let position = match task.source.is_fixed {
                true => task.offsets(step).start as usize,
                false => change.step - inserted,
            };
            inserted += usize::from(step.old().is_none());
            edits.push(Edit {
                position,
                place,
                found: step.old().map(|_| text[change.token.clone()].into()),
                new: new_token(task, step),
                bytes: self.text.given_range(change.old.clone()),
                new_text: mended.whole_text().given_at(patch.new.clone()).into(),
                margin: change.margin,
                is_of_bytes: self.parser.lexer.split == Split::Bytes,
            });
        }
        edits
    }
}

fn new_token(task: &Task<'_>, step: Step) -> Option<NewToken> {
    let alphabet = task.alphabet;
    let terminal = step.new_terminal()?;
    let sample = task.new_text(step)?;
    let symbol = alphabet.parser.grammar().symbol(terminal);
    let is_one_of_many = !alphabet.is_spelled
        && alphabet.is_free_text(terminal)
        && sample == alphabet.sample(terminal)
        && !sample.trim().is_empty();
    Some(NewToken {
        terminal: if alphabet.is_spelled { &sample } else { symbol.name() }.into(),
        kind: is_one_of_many.then(|| symbol.common_name().into()),
        sample: sample.into(),
    })
}

/// Whether the mended text has the tokens that it was meant to, those of layout aside.
fn is_as_meant(task: &Task<'_>, tokens: &Tokens, way: &[Step], meant: &[Range<usize>]) -> bool {
    let is_of_layout =
        |terminal: Sym| task.source.layout.is_some_and(|it| it.0.terminals().contains(&terminal));
    let counts = |lexemes: &[Lexeme]| !lexemes.iter().any(|it| is_of_layout(it.terminal));
    let stays = |step: &Step| match *step {
        Step::Keep(old) => counts(task.source.lexemes(old)),
        _ => step.new_terminal().is_some_and(|new| !is_of_layout(new)),
    };
    let staying = way.iter().zip(meant).filter(|it| stays(it.0));
    let positions = (0..tokens.len()).filter(|&position| counts(tokens.lexemes(position)));
    let read = positions.map(|position| tokens.cleaned_range(position..position + 1));
    staying.map(|(_, bytes)| bytes.clone()).eq(read)
}

/// The step that is the likely cause if the mended text is rejected at an offset.
fn blame(way: &[Step], meant: &[Range<usize>], offset: usize) -> Option<Step> {
    let there = meant.partition_point(|bytes| bytes.end <= offset).min(way.len().checked_sub(1)?);
    let mut near = way[there.saturating_sub(NEAR)..=there].iter().rev();
    Some(near.find(|step| step.is_edit()).copied().unwrap_or(way[there]))
}

/// Given tokens with the edits made. They keep each edge that no edit falls in.
fn mended_tokens(
    task: &Task<'_>,
    way: &[Step],
    text: Text,
    meant: &[Range<usize>],
) -> Result<Tokens> {
    let old = task.source.tokens;
    let limits = task.limits();
    let mut list = TokenList::default();
    let mut first = 0;
    for run in way.chunk_by(|a, b| !a.is_edit() && !b.is_edit()) {
        let bytes = &meant[first];
        first += run.len();
        if let Some(new) = run[0].new_terminal() {
            list.push(bytes.clone(), &[Lexeme::single(new)], false, &limits)?;
        }
        if run[0].is_edit() {
            continue;
        }
        let kept =
            task.offsets(run[0]).start as usize..task.offsets(run[run.len() - 1]).end as usize;
        let moved = |offset: usize| bytes.start + (offset - old.offset(kept.start));
        for position in kept.clone() {
            let fits = |lexeme: &&Lexeme| position + lexeme.length as usize <= kept.end;
            let lexemes = Vec::from_iter(old.lexemes(position).iter().filter(fits).copied());
            for &lexeme in lexemes.iter().filter(|&&it| old.weight(position, it) != 1.0) {
                let weight = old.weight(position, lexeme);
                list.weights.push(EdgeWeight { position: list.len(), lexeme, weight });
            }
            let bytes = old.cleaned_range(position..position + 1);
            list.push(
                moved(bytes.start)..moved(bytes.end),
                &lexemes,
                old.is_wildcard(position),
                &limits,
            )?;
        }
    }
    list.weights.sort_by_key(EdgeWeight::key);
    Ok(list.finish(text, task.alphabet.parser.grammar()))
}

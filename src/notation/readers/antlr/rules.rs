//! The rules of the parser.

use super::file::Definition;
use super::pieces::{Piece, Pieces, is_token_name};
use super::tokens::{Key, Tokens};
use crate::Limits;
use crate::grammar::WarningKind;
use crate::grammar::{ChildMark, END, Fixity, Kind, Op, Place, Result};
use crate::notation::assemble::{GROUP, Rules};

/// What an alternative has outside its groups, which tells whether it is an operator.
#[derive(Debug, Default)]
struct Outline<'f> {
    /// By element: whether it is just the rule itself. Code is an element only at the beginning.
    is_operand: Vec<bool>,
    is_right_associative: bool,
    label: Option<&'f str>,
}

impl Outline<'_> {
    fn fixity(&self) -> Option<Fixity> {
        match self.is_operand[..] {
            [true, .., true] if self.is_right_associative => Some(Fixity::Right),
            [true, .., true] => Some(Fixity::Left),
            [true, _, ..] => Some(Fixity::Suffix),
            [_, .., true] => Some(Fixity::Prefix),
            _ => None,
        }
    }
}

pub(super) struct ParserRules<'f, 'r, 'l> {
    pub(super) tokens: Tokens<'f>,
    pub(super) rules: &'r mut Rules<'l>,
    pub(super) limits: Limits,
}

impl<'f> ParserRules<'f, '_, '_> {
    pub(super) fn add(&mut self, name: &str, definition: &'f Definition) -> Result<()> {
        let lhs = self.rules.draft.nonterminal(name, Some(definition.place));
        let (pieces, first) = (&mut Pieces(&definition.body), self.rules.draft.rules.len());
        let mut fixities = Vec::new();
        loop {
            let outline = self.alternative(name, pieces)?;
            let rule = self.rules.end(lhs, pieces.place())?;
            if let Some(label) = outline.label {
                rule.marks_mut().name = Some(label.into());
            }
            fixities.push(outline.fixity());
            if !pieces.eat("|") {
                break;
            }
        }
        // Without left recursion, ANTLR knows of no precedence.
        if fixities.iter().flatten().any(|&fixity| fixity != Fixity::Prefix) {
            let draft = &mut self.rules.draft;
            draft.has_ordered_operators = true;
            draft.rules[first..]
                .iter_mut()
                .zip(fixities)
                .for_each(|(rule, it)| rule.ranking_mut().fixity = it);
        }
        Ok(())
    }

    /// Reads up to a `|` outside all groups, or up to the semicolon.
    fn alternative(&mut self, own_name: &str, pieces: &mut Pieces<'f>) -> Result<Outline<'f>> {
        let mut outline = Outline::default();
        loop {
            let place = pieces.place();
            if let Some(label) = pieces.label() {
                self.rules
                    .mark(ChildMark { label: Some(label.into()), ..ChildMark::default() }, place);
            }
            if pieces.at(";") || pieces.at("|") && !self.rules.in_group() {
                return Ok(outline);
            }
            let (before, place, is_first) =
                (*pieces, pieces.place(), outline.is_operand.is_empty());
            let piece = pieces.take();
            match piece {
                &Piece::Options { is_right } if is_first && !self.rules.in_group() => {
                    outline.is_right_associative |= is_right
                }
                &Piece::Options { is_right } => self.ignore_options(is_right, place),
                Piece::Action | Piece::Predicate => {
                    outline.is_operand.extend((is_first && !self.rules.in_group()).then_some(false))
                }
                Piece::Sign("#") if !self.rules.in_group() => match pieces.peek() {
                    Piece::Name(label) => {
                        outline.label = Some(label);
                        pieces.take();
                    }
                    _ => return Err(pieces.expected("a label")),
                },
                Piece::Sign("|") => self.rules.end_sequence()?,
                Piece::Sign("(") => self.rules.open(GROUP, place)?,
                _ => {
                    self.element(piece, before, pieces)?;
                    let has_options = self.skip_options(pieces);
                    let is_repeated = self.suffix(pieces)?;
                    // With options, the rule's own name is no longer an operand to ANTLR.
                    let is_bare = !is_repeated && !has_options;
                    let is_operand =
                        is_bare && matches!(piece, Piece::Name(name) if name == own_name);
                    outline.is_operand.extend((!self.rules.in_group()).then_some(is_operand));
                }
            }
        }
    }

    /// Says whether there were any.
    fn skip_options(&mut self, pieces: &mut Pieces<'f>) -> bool {
        let &Piece::Options { is_right } = pieces.peek() else { return false };
        self.ignore_options(is_right, pieces.place());
        pieces.take();
        true
    }

    fn ignore_options(&mut self, is_right: bool, place: Place) {
        if is_right {
            let message = "`assoc` counts only at the start of an alternative, as in ANTLR";
            self.rules.draft.warn(WarningKind::Ignored, message.to_owned(), Some(place));
        }
    }

    /// Adds an element whose first or last piece has just been taken from `before`.
    fn element(
        &mut self,
        piece: &'f Piece,
        before: Pieces<'f>,
        pieces: &mut Pieces<'f>,
    ) -> Result<()> {
        let (place, draft) = (before.place(), &mut self.rules.draft);
        let symbol = match piece {
            Piece::Sign(")") => return self.rules.close(GROUP, place),
            Piece::Sign(".") => return self.any_token_but(&[], place),
            Piece::Sign("~") => return self.any_token_but(&negated(pieces)?, place),
            Piece::Name(name) if name == END => draft.intern(END, Kind::End, Some(place)),
            Piece::Name(name) if !is_token_name(name) => draft.nonterminal(name, Some(place)),
            _ => self.tokens.mentioned(
                key(piece).ok_or_else(|| before.expected("an element"))?,
                place,
                draft,
            ),
        };
        self.rules.operand([Op::Symbol(symbol)], place);
        Ok(())
    }

    fn any_token_but(&mut self, excluded: &[Key<'f>], place: Place) -> Result<()> {
        let terminals = self.tokens.all_but(excluded, &mut self.rules.draft);
        self.limits.spend(terminals.len()).map_err(|error| error.at(place))?;
        if terminals.is_empty() {
            self.rules.operand([Op::Choice(0)], place);
            return Ok(());
        }
        // As a group, so that a label goes to each of them.
        self.rules.open(GROUP, place)?;
        for (index, terminal) in terminals.into_iter().enumerate() {
            if index > 0 {
                self.rules.end_sequence()?;
            }
            self.rules.operand([Op::Symbol(terminal)], place);
        }
        self.rules.close(GROUP, place)
    }

    fn suffix(&mut self, pieces: &mut Pieces<'f>) -> Result<bool> {
        let place = pieces.place();
        let Some((min, max, is_lazy)) = pieces.suffix() else { return Ok(false) };
        self.rules.apply(Op::Repeat { min, max }, "repeat", place)?;
        if is_lazy {
            self.rules.make_lazy();
        }
        Ok(true)
    }
}

fn key(piece: &Piece) -> Option<Key<'_>> {
    match piece {
        Piece::Name(name) if is_token_name(name) => Some(Key::Name(name)),
        Piece::Literal(points) => Some(Key::Literal(points)),
        _ => None,
    }
}

/// Takes the tokens after a `~`.
fn negated<'f>(pieces: &mut Pieces<'f>) -> Result<Vec<Key<'f>>> {
    let (is_group, mut keys) = (pieces.eat("("), Vec::new());
    while keys.is_empty() || is_group && pieces.eat("|") {
        keys.push(key(pieces.peek()).ok_or_else(|| pieces.expected("a token after `~`"))?);
        pieces.take();
        if let Piece::Options { .. } = pieces.peek() {
            pieces.take();
        }
    }
    if is_group && !pieces.eat(")") { Err(pieces.expected("`|` or `)`")) } else { Ok(keys) }
}

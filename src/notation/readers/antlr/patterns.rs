//! The body of a lexer rule: what it matches, and its commands.

use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces};
use super::sets;
use crate::grammar::{END, GrammarError, Pattern, Place, Result};
use crate::notation::syntax::{deeper, syntax, unclosed};
use crate::util::any_character;
use crate::util::negated;

#[derive(Clone, Copy, Debug)]
pub(super) struct Command<'p> {
    pub(super) name: &'p str,
    pub(super) argument: Option<&'p str>,
    pub(super) place: Place,
}

pub(super) struct Body<'p, 'n> {
    pub(super) pieces: Pieces<'p>,
    /// The lexer's rules, by name.
    pub(super) numbers: &'n FxHashMap<&'p str, u32>,
    pub(super) is_caseless: bool,
}

pub(super) fn literal(points: &[u32], is_caseless: bool) -> Pattern {
    let one = |&point: &u32| Pattern::One(sets::range(point, point, is_caseless));
    Pattern::sequence(points.iter().map(one).collect())
}

impl<'p> Body<'p, '_> {
    pub(super) fn read(mut self) -> Result<(Pattern, Vec<Command<'p>>)> {
        let (alternatives, mut commands) = (self.alternatives(0)?, Vec::new());
        if self.pieces.at("->") && alternatives.len() > 1 {
            return Err(misplaced(self.pieces.place()));
        }
        while self.pieces.eat(if commands.is_empty() { "->" } else { "," }) {
            let (place, name) = (self.pieces.place(), self.name("a command")?);
            let argument =
                self.pieces.eat("(").then(|| self.name("a name or a number")).transpose()?;
            if argument.is_some() && !self.pieces.eat(")") {
                return Err(self.pieces.expected("`)`"));
            }
            commands.push(Command { name, argument, place });
        }
        match commands.first() {
            _ if self.pieces.at(";") => Ok((Pattern::choice(alternatives), commands)),
            Some(command) if self.pieces.at("|") => Err(misplaced(command.place)),
            _ => Err(self.pieces.expected("`;`")),
        }
    }

    fn name(&mut self, what: &str) -> Result<&'p str> {
        let Piece::Name(name) = self.pieces.peek() else { return Err(self.pieces.expected(what)) };
        self.pieces.take();
        Ok(name)
    }

    fn alternatives(&mut self, depth: usize) -> Result<Vec<Pattern>> {
        let (mut alternatives, mut parts) = (Vec::new(), Vec::new());
        loop {
            self.pieces.label();
            match self.pieces.peek() {
                Piece::Action | Piece::Predicate | Piece::Options { .. } => {
                    _ = self.pieces.take();
                }
                Piece::Sign("|" | ")" | ";" | "->") => {
                    alternatives.push(Pattern::sequence(std::mem::take(&mut parts)));
                    if !self.pieces.eat("|") {
                        return Ok(alternatives);
                    }
                }
                _ => {
                    let part = self.atom(depth)?;
                    parts.push(match self.pieces.suffix() {
                        Some((min, max, is_lazy)) => {
                            Pattern::Repeat { part: Box::new(part), min, max, is_lazy }
                        }
                        None => part,
                    });
                }
            }
        }
    }

    fn atom(&mut self, depth: usize) -> Result<Pattern> {
        let (before, place) = (self.pieces, self.pieces.place());
        Ok(match self.pieces.take() {
            Piece::Literal(low) if self.pieces.eat("..") => match (&low[..], self.pieces.take()) {
                (&[low], Piece::Literal(high)) if matches!(high[..], [high] if low <= high) => {
                    Pattern::One(sets::range(low, high[0], self.is_caseless))
                }
                _ => return Err(syntax("a range goes from one character to a higher one", place)),
            },
            Piece::Literal(points) => literal(points, self.is_caseless),
            Piece::Set(inside) => Pattern::One(sets::set(inside, place, self.is_caseless)?),
            Piece::Sign(".") => Pattern::One(any_character()),
            Piece::Sign("~") => {
                let Pattern::One(mut class) = self.atom(deeper(depth, place)?)? else {
                    return Err(syntax(
                        "only single characters and sets of them can follow `~`",
                        place,
                    ));
                };
                class = negated(&class);
                Pattern::One(class)
            }
            Piece::Sign("(") => {
                let alternatives = self.alternatives(deeper(depth, place)?)?;
                if self.pieces.at("->") {
                    return Err(misplaced(self.pieces.place()));
                } else if !self.pieces.eat(")") {
                    return Err(unclosed("(", ")", place));
                }
                Pattern::choice(alternatives)
            }
            Piece::Name(name) if name == END => Pattern::End,
            Piece::Name(name) => {
                let number = self.numbers.get(name.as_str());
                Pattern::Call(
                    *number.ok_or_else(|| {
                        syntax(format!("`{name}` is not a rule of the lexer"), place)
                    })?,
                )
            }
            _ => return Err(before.expected("an element")),
        })
    }
}

fn misplaced(place: Place) -> GrammarError {
    syntax("commands must stand at the end of a rule with one alternative", place)
        .with_hint("put the alternatives in parentheses, with the commands after them")
}

//! What the memo knows tokens and waiting columns by.

use crate::chart::fill::predict::Predicted;
use crate::chart::fill::waiting::{Record, Shape, Waiting};
use crate::chart::store::{CellId, Store};
use crate::grammar::{State, Sym};
use crate::input::Lexeme;
use crate::util::{Interner, narrow};

/// A column with more records has no shape, and a token with more lexemes has no kind.
const MOST_PARTS: usize = 64;

/// Tokens with the same lexemes are of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Kind(pub(crate) u16);

impl Kind {
    /// For a token that the memo does not know.
    pub(crate) const NONE: Kind = Kind(u16::MAX);
}

#[derive(Debug, Default)]
pub(crate) struct Shapes {
    /// What a column predicts, and then five numbers for each record.
    shapes: Interner<u32>,
    kinds: Interner<Lexeme>,
    /// By terminal: the kind of a token that is just this, once it is known.
    of_terminal: Vec<Kind>,
    description: Vec<u32>,
}

impl Shapes {
    /// The kind of a token. A new one is added only if there `is_room`.
    #[inline]
    pub(crate) fn kind(&mut self, lexemes: &[Lexeme], is_room: bool) -> Kind {
        let &[Lexeme { terminal, length: 1 }] = lexemes else {
            return self.find_kind(lexemes, is_room);
        };
        if self.of_terminal.get(terminal.index()).is_none_or(|&known| known == Kind::NONE) {
            self.of_terminal.resize(self.of_terminal.len().max(terminal.index() + 1), Kind::NONE);
            self.of_terminal[terminal] = self.find_kind(lexemes, is_room);
        }
        self.of_terminal[terminal]
    }

    fn find_kind(&mut self, lexemes: &[Lexeme], is_room: bool) -> Kind {
        if lexemes.len() > MOST_PARTS {
            return Kind::NONE;
        }
        let is_room = is_room && self.kinds.len() < usize::from(Kind::NONE.0);
        self.kinds.find_or_add(lexemes, is_room).map_or(Kind::NONE, |number| Kind(number as u16))
    }

    pub(crate) fn lexemes(&self, kind: Kind) -> &[Lexeme] {
        self.kinds.get(kind.0.into())
    }

    /// The shape that the last column has once it has popped so many, given how far `back` from its
    /// end each cell is. A new one is added only if there `is_room`.
    pub(crate) fn of_last(
        &mut self,
        store: &Store,
        waiting: &Waiting,
        popped: usize,
        back: impl Fn(CellId) -> u32,
        is_room: bool,
    ) -> Option<Shape> {
        let records = waiting.records(waiting.last);
        if records.len() > MOST_PARTS {
            return None;
        }
        self.description.clear();
        self.description.push(waiting.last.predicted.0);
        for record in records {
            let prefix = record.lone_prefix()?;
            let state = store.production(prefix);
            let depth = narrow(waiting.depth(store.start(prefix)) - popped);
            self.description.extend([
                record.symbol.0,
                record.target.0,
                back(prefix),
                state.0,
                depth,
            ]);
        }
        self.shapes.find_or_add(&self.description, is_room).map(Shape)
    }

    /// What a column of some shape predicts, and its records, given the id after its last cell.
    pub(crate) fn contents(
        &self,
        shape: Shape,
        end_cell: u32,
    ) -> (Predicted, impl Iterator<Item = Record>) {
        let description = self.shapes.get(shape.0);
        let record = move |&[symbol, target, back, ..]: &[u32; 5]| {
            Record::of_one(Sym(symbol), State(target), CellId(end_cell - back))
        };
        (Predicted(description[0]), description[1..].as_chunks().0.iter().map(record))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.shapes.bytes() + self.kinds.bytes()
    }
}

//! What the memo knows tokens and waiting columns by.

use crate::chart::fill::predict::Predicted;
use crate::chart::fill::waiting::{Prefixes, Record, Shape, Waiting};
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
    /// For a token at which a longer terminal begins, and one that there is no room for.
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
        if lexemes.len() > MOST_PARTS || lexemes.iter().any(|lexeme| lexeme.length > 1) {
            return Kind::NONE;
        }
        let is_room = is_room && self.kinds.len() < usize::from(Kind::NONE.0);
        self.kinds.find_or_add(lexemes, is_room).map_or(Kind::NONE, |number| Kind(number as u16))
    }

    /// Gives the column at the top of the stack its shape. A new one is added only if there `is_room`.
    pub(crate) fn name_top(&mut self, store: &Store, waiting: &mut Waiting, is_room: bool) {
        let (top, end_cell) = (waiting.top(), store.next_id().0);
        let records = &waiting.records()[top.first_record as usize..];
        if records.len() > MOST_PARTS {
            return;
        }
        self.description.clear();
        self.description.push(top.predicted.0);
        for record in records {
            let Prefixes::One(prefix) = record.prefixes() else { return };
            let (state, depth) = (store.production(prefix), waiting.depth(store.start(prefix)));
            let (symbol, target, back) = (record.symbol, record.target, end_cell - prefix.0);
            self.description.extend([symbol.0, target.0, back, state.0, narrow(depth)]);
        }
        if let Some(number) = self.shapes.find_or_add(&self.description, is_room) {
            waiting.name_top(Shape(number), end_cell);
        }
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

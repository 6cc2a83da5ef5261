//! A cell's first back-pointer in 32 bits.
//!
//! A child is nearly always one of the first cells, which are shared, or one of the last. So it is
//! written as its id or as its distance, whichever is smaller, with one bit to say which. The
//! production takes as many bits as the grammar needs, and the two children share the rest. A
//! back-pointer that does not fit is kept in a table, and the word holds its index.

use super::pointer::{CellId, Pointer, Production};

/// Marks a word that holds an index.
const INDEX: u32 = 1 << 31;
/// Marks the index of a pack.
const PACK: u32 = INDEX | 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word(u32);

/// A word that means the same for any cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::chart) struct Template(Word);

impl Template {
    pub(in crate::chart) fn childless(production: Production) -> Template {
        Template(Coding::childless(production))
    }

    #[inline(always)]
    pub(super) fn word(self) -> Word {
        self.0
    }
}

/// Where a cell's first back-pointer is.
pub(super) enum Home {
    InWord,
    Spilled(usize),
    Pack(usize),
}

impl Word {
    #[inline(always)]
    pub(super) fn spilled(index: usize) -> Word {
        Word(INDEX | index as u32)
    }

    #[inline(always)]
    pub(super) fn pack(index: usize) -> Word {
        Word(PACK | index as u32)
    }

    #[inline(always)]
    pub(super) fn home(self) -> Home {
        match self.0 {
            0..INDEX => Home::InWord,
            INDEX..PACK => Home::Spilled((self.0 - INDEX) as usize),
            PACK.. => Home::Pack((self.0 - PACK) as usize),
        }
    }
}

/// How one grammar's words are divided. The production is in the lowest bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Coding {
    production_mask: u32,
    child_mask: u32,
    right_shift: u32,
    left_shift: u32,
}

impl Coding {
    pub(super) fn new(productions: usize) -> Coding {
        let production_bits = productions.next_power_of_two().ilog2().min(31);
        let child_bits = (31 - production_bits) / 2;
        Coding {
            production_mask: (1 << production_bits) - 1,
            child_mask: (1 << child_bits) - 1,
            right_shift: production_bits,
            left_shift: production_bits + child_bits,
        }
    }

    /// The word for a back-pointer without children, which always fits.
    #[inline(always)]
    pub(super) fn childless(production: Production) -> Word {
        Word(production.0)
    }

    /// The word for a back-pointer of `cell`, if it fits.
    #[inline(always)]
    pub(super) fn encode(self, cell: CellId, pointer: Pointer) -> Option<Word> {
        let code = |child: CellId| (2 * child.0).min(2 * (cell.0 - child.0) + 1);
        self.join(pointer.production, [code(pointer.left), code(pointer.right)])
    }

    #[inline(always)]
    fn join(self, production: Production, [left, right]: [u32; 2]) -> Option<Word> {
        let word = production.0 | right << self.right_shift | left << self.left_shift;
        (left | right <= self.child_mask).then_some(Word(word))
    }

    /// A word with ids for the children that are shared, and distances for the others.
    pub(super) fn template(
        self,
        cell: CellId,
        pointer: Pointer,
        is_shared: impl Fn(CellId) -> bool,
    ) -> Option<Template> {
        let code = |child: CellId| match is_shared(child) {
            true => Some(2 * child.0),
            false => Some(2 * cell.0.checked_sub(child.0)? + 1),
        };
        self.join(pointer.production, [code(pointer.left)?, code(pointer.right)?]).map(Template)
    }

    /// Gives a template whose left cell is `NOTHING` another, if that fits.
    #[inline(always)]
    pub(super) fn with_left(
        self,
        cell: CellId,
        template: Template,
        left: CellId,
    ) -> Option<Template> {
        let code = 2 * (cell.0 - left.0) + 1;
        (code <= self.child_mask).then_some(Template(Word(template.0.0 | code << self.left_shift)))
    }

    #[inline(always)]
    pub(super) fn production(self, word: Word) -> Production {
        Production(word.0 & self.production_mask)
    }

    #[inline(always)]
    pub(super) fn decode(self, cell: CellId, word: Word) -> Pointer {
        let child = |code: u32| {
            CellId(if code & 1 == 0 { code / 2 } else { cell.0.wrapping_sub(code / 2) })
        };
        Pointer {
            production: self.production(word),
            left: child(word.0 >> self.left_shift),
            right: child(word.0 >> self.right_shift & self.child_mask),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_back_pointer_comes_back_whole_or_does_not_fit() {
        // With 11 bits for the production, a child is one of the first or the last 512 cells.
        let (coding, cell) = (Coding::new(2000), CellId(100_000));
        let children = [0, 511, 512, 99_488, 99_489, 99_999];
        for (left, right) in children.iter().flat_map(|&a| children.map(|b| (a, b))) {
            let pointer =
                Pointer { production: Production(1999), left: CellId(left), right: CellId(right) };
            let fits = [left, right].iter().all(|child| !(512..=99_488).contains(child));
            let word = coding.encode(cell, pointer);
            assert!(word.is_none_or(|word| matches!(word.home(), Home::InWord)));
            assert_eq!(word.map(|word| coding.decode(cell, word)), fits.then_some(pointer));
        }
    }
}

//! A back-pointer, and the cells that it leads to.

use crate::grammar::Sym;
use crate::util::index_type;

index_type!(
    /// A cell of one chart.
    CellId
);

index_type!(
    /// What a back-pointer makes: a leaf, a longer prefix of a rule, or a whole rule.
    /// [`Tables`](crate::chart::Tables) tells which.
    Production
);

impl CellId {
    /// Stands in for a missing child: the prefix before a rule's first child, the child of an
    /// empty rule, and both children of a leaf.
    pub(crate) const NOTHING: CellId = CellId(0);

    /// The leaf of a terminal over one token.
    #[inline(always)]
    pub(in crate::chart) fn leaf(terminal: Sym) -> CellId {
        CellId(terminal.0 + 1)
    }
}

/// A back-pointer. Its split point is where the right cell starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Pointer {
    pub(crate) production: Production,
    /// The prefix of the rule, before the split point.
    pub(crate) left: CellId,
    /// The symbol after the split point.
    pub(crate) right: CellId,
}

impl Pointer {
    /// It has no children and the weight 1, so a cell gives it just its own score.
    pub(crate) const NEUTRAL: Pointer =
        Pointer { production: Production(0), left: CellId::NOTHING, right: CellId::NOTHING };

    pub(in crate::chart) fn childless(production: Production) -> Pointer {
        Pointer { production, left: CellId::NOTHING, right: CellId::NOTHING }
    }
}

//! Symbols and rules in what users store. They go by their names, since a later release may number
//! the same grammar differently.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Grammar, Kind, RuleId, Sym};
use crate::util::{Packer, Unpacker};

/// The symbols or rules that something uses, numbered in the order of their first use.
pub(crate) type Used<T> = IndexSet<T, FxBuildHasher>;

/// Tells apart the symbols that can have one name. These numbers never change.
fn code(kind: &Kind) -> usize {
    match kind {
        Kind::Nonterminal => 0,
        Kind::Literal => 1,
        Kind::Pattern | Kind::Class(_) => 2,
        Kind::Caseless | Kind::AnyCase => 3,
        Kind::Placeholder(_) => 4,
        Kind::Token(token) if token.literal.is_some() && token.is_quoted => 5,
        Kind::Token(_) | Kind::End | Kind::Layout => 6,
    }
}

impl Grammar {
    pub(crate) fn pack_symbol(&self, packer: &mut Packer, symbol: Sym) {
        let data = self.symbol_data(symbol);
        packer.numbers([symbol.index(), code(&data.kind)]);
        packer.text(&data.name);
    }

    pub(crate) fn unpack_symbol(&self, unpacker: &mut Unpacker<'_>) -> Option<Sym> {
        let index = unpacker.number()?;
        let kind = unpacker.number()?;
        let name = unpacker.text()?;
        let is_in_place = self
            .data()
            .symbols()
            .get(index)
            .is_some_and(|it| &*it.name == name && code(&it.kind) == kind);
        if is_in_place {
            Some(Sym::new(index))
        } else {
            self.data().find(name, |it| code(it) == kind)
        }
    }

    pub(crate) fn pack_rule(&self, packer: &mut Packer, rule: RuleId) {
        let data = self.rule_data(rule);
        packer.number(rule.index());
        self.pack_symbol(packer, data.lhs);
        packer.list(Vec::from_iter(data.body.symbols()), |packer, it| self.pack_symbol(packer, it));
    }

    pub(crate) fn unpack_rule(&self, unpacker: &mut Unpacker<'_>) -> Option<RuleId> {
        let index = RuleId::new(unpacker.number()?);
        let rules = self.rules_of(self.unpack_symbol(unpacker)?);
        let symbols = unpacker.list(|unpacker| self.unpack_symbol(unpacker))?;
        let in_place = rules.binary_search(&index).is_ok().then_some(&index);
        let fits =
            |&&rule: &&RuleId| self.rule_data(rule).body.symbols().eq(symbols.iter().copied());
        in_place.into_iter().chain(rules).find(fits).copied()
    }
}

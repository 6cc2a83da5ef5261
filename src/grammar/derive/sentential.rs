//! The grammar of a grammar's sentential forms.

use crate::grammar::{Body, Grammar, Kind};

impl Grammar {
    /// This grammar with one more rule for each nonterminal, which derives its name as a token.
    pub(crate) fn with_placeholders(&self) -> Grammar {
        let mut draft = self.data().clone();
        for symbol in self.nonterminals() {
            let placeholder = draft.intern(symbol.name(), Kind::Placeholder(symbol.id), None);
            draft.rule(symbol.id, Body::Plain([placeholder].into()), None);
        }
        draft.finish_derived(self.start)
    }
}

//! Names in capitals that have no rules, because the author's lexer makes them.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::draft::Draft;
use crate::Split;
use crate::grammar::analysis::circuit::Circuit;
use crate::grammar::analysis::is_finite;
use crate::grammar::{Kind, Sym, SymbolData, Warning, WarningKind};
use crate::util::shortened;

/// Whether a name is written as the tokens of a lexer are: `NUM`, but not `S` or `Expr`.
pub(crate) fn is_like_token(name: &str) -> bool {
    name.matches(char::is_uppercase).nth(1).is_some() && !name.contains(char::is_lowercase)
}

impl Draft {
    /// Makes such names terminals, if the grammar derives little or nothing without them. Gives the
    /// start symbol as it then is. `chosen` is the user's split, if there is one.
    pub(crate) fn read_token_names(
        &mut self,
        start: Option<Sym>,
        chosen: Option<Split>,
    ) -> Option<Sym> {
        let mut has_rules = vec![false; self.symbols().len()];
        self.rules.iter().for_each(|rule| has_rules[rule.lhs] = true);
        let lacking = self.symbols().iter().zip(has_rules).filter(|&(_, has_rules)| !has_rules);
        let names = lacking.map(|(symbol, _)| symbol).filter(|it| it.kind == Kind::Nonterminal);
        let tokens = IndexSet::<&str, FxBuildHasher>::from_iter(
            names.map(|it| &*it.name).filter(|name| is_like_token(name)),
        );
        let root = start.or(self.rules.first().map(|rule| rule.lhs))?;
        let Some(&first) = tokens.first().filter(|_| !tokens.contains(&*self.symbols()[root].name))
        else {
            return start;
        };

        let (mut other, renewed) =
            self.with_renewed_symbols(|SymbolData { name, kind, place }, draft| {
                let is_token = *kind == Kind::Nonterminal && tokens.contains(&**name);
                draft.intern(name, if is_token { Kind::Literal } else { kind.clone() }, *place)
            });
        let without = Yield::of(self, root);
        let with = Yield::of(&other, renewed[root]);
        let gains_much = with.parts > 0 && 2 * without.parts <= with.parts;
        if !gains_much && without.is_finite == with.is_finite {
            return start;
        }
        let place = self
            .find(first, |kind| *kind == Kind::Nonterminal)
            .and_then(|it| self.symbols()[it].place);
        let listed = Vec::from_iter(tokens.iter().map(|name| format!("`{name}`"))).join(", ");
        let message = match tokens.len() {
            1 => format!("{listed} has no rules, and is taken as a terminal"),
            _ => format!(
                "these have no rules, and are taken as terminals: {}",
                shortened(&listed, 120)
            ),
        };
        let hint = "in the input, write each by its name; to match other text, give it a rule";
        other.warnings.push(Warning::new(WarningKind::Reading, message, place).with_hint(hint));
        // Without a class, the rules are about tokens, between which there is white space.
        if !other.symbols().iter().any(|it| matches!(it.kind, Kind::Class(_))) {
            other.lexing.split = chosen.unwrap_or(Split::Auto);
        }
        *self = other;
        start.map(|start| renewed[start])
    }
}

/// How much a grammar derives.
struct Yield {
    /// The symbols, sequences, choices and repeats that some sentence uses.
    parts: usize,
    is_finite: bool,
}

impl Yield {
    fn of(draft: &Draft, start: Sym) -> Yield {
        let circuit =
            Circuit::new(draft.symbols(), draft.rules.iter().map(|it| (it.lhs, it.body.ops())));
        let productive = circuit.productive();
        let useful = circuit.useful(start, &productive);
        let parts = useful.iter().filter(|&&is_useful| is_useful).count();
        Yield { parts, is_finite: is_finite(&circuit, &productive, &useful) }
    }
}

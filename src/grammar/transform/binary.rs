//! New symbols for parts of rules: pairs, and terminals.

use rustc_hash::FxHashMap;

use super::plain::{Plain, PlainRule};
use crate::grammar::{Result, Sym};
use crate::util::Magnitude;

/// Cuts the `wanted` rules down to two symbols, with one new symbol for each different ending.
pub(super) fn binarize(plain: &mut Plain, wanted: impl Fn(&[Sym]) -> bool) -> Result<()> {
    let mut pairs: FxHashMap<[Sym; 2], Sym> = FxHashMap::default();
    for PlainRule { lhs, mut rhs, weight } in std::mem::take(&mut plain.rules) {
        if wanted(&rhs) {
            while let [_, .., left, right] = rhs[..]
                && let Some(&known) = pairs.get(&[left, right])
            {
                rhs.splice(rhs.len() - 2.., [known]);
            }
            // They are made from the right, but numbered from the left, as they are read.
            let helpers: Vec<Sym> = (2..rhs.len()).map(|_| plain.helper(lhs)).collect();
            for helper in helpers.into_iter().rev() {
                let pair: Vec<Sym> = rhs.splice(rhs.len() - 2.., [helper]).collect();
                pairs.insert([pair[0], pair[1]], helper);
                plain.add(helper, pair, Magnitude::ONE)?;
            }
        }
        plain.add(lhs, rhs, weight)?;
    }
    Ok(())
}

/// Replaces each terminal that does not stand alone by a new symbol that derives it. The first
/// `kept` symbols of each rule stay.
pub(super) fn separate(plain: &mut Plain, kept: usize) -> Result<()> {
    let mut stand_ins: Vec<Option<Sym>> = vec![None; plain.symbol_count()];
    for PlainRule { lhs, mut rhs, weight } in std::mem::take(&mut plain.rules) {
        if rhs.len() > 1 {
            for symbol in &mut rhs[kept..] {
                if plain.is_terminal(*symbol) && stand_ins[*symbol].is_none() {
                    stand_ins[*symbol] = Some(stand_in(plain, *symbol)?);
                }
                *symbol = stand_ins[*symbol].unwrap_or(*symbol);
            }
        }
        plain.add(lhs, rhs, weight)?;
    }
    Ok(())
}

fn stand_in(plain: &mut Plain, terminal: Sym) -> Result<Sym> {
    let text = plain.name(terminal);
    let symbol = if text.chars().all(|c| c.is_alphanumeric() || c == '_') {
        plain.named(&format!("T_{text}"))
    } else {
        plain.numbered("T".to_owned())
    };
    plain.add(symbol, vec![terminal], Magnitude::ONE)?;
    Ok(symbol)
}

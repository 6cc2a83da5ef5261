//! Putting a long list of expected terminals in a few words.
//!
//! In Java, fifty terminals can follow `x =`, and all begin an `expression`, which is named in their
//! place. Forty can follow `x = 1`. Those come first after which the text goes on the farthest.

use crate::Result;
use crate::chart::Stepwise;
use crate::grammar::Sym;
use crate::input::{Lexeme, Tokens};

/// A nonterminal is named if it stands for at least so many terminals.
const FEWEST_FOR_NAME: usize = 4;
/// A trial reads at most so many tokens of the text.
const FARTHEST: usize = 6;
/// No more choices are sought once so many have been put first.
const MOST_FAVOURED: usize = 3;
/// The trials may take so many steps of the fill, and as many again as the text has taken.
const BUDGET: u64 = 1 << 12;

/// A terminal, or a nonterminal with the terminals that it stands for.
struct Choice {
    symbol: Sym,
    terminals: Vec<Lexeme>,
}

/// Symbols that between them begin with all that is `expected` at the end of a chart, which has
/// looked at everything. `rest` are the positions of the tokens that may be tried after them.
pub(super) fn shortlist<const RECORD: bool>(
    chart: &mut Stepwise<'_, RECORD>,
    expected: &[Sym],
    tokens: &Tokens,
    rest: std::ops::Range<usize>,
) -> Result<Vec<Sym>> {
    let mut choices = choices(chart, expected);
    let short_lexemes = |position: usize| {
        Vec::from_iter(tokens.lexemes(position).iter().copied().filter(|it| it.length == 1))
    };
    let rest = Vec::from_iter(rest.take(FARTHEST).map(short_lexemes));
    let mut favoured = Vec::new();
    if !rest.is_empty() && choices.len() > 1 {
        let last_work = 2 * chart.work() + BUDGET;
        favoured = Trials { chart, rest: &rest, last_work }.favoured(&choices)?;
    }
    choices.sort_by_key(|choice| !favoured.contains(&choice.symbol));
    Ok(choices.into_iter().map(|choice| choice.symbol).collect())
}

/// The nonterminals come first, the widest before the others. The terminals keep their order.
fn choices<const RECORD: bool>(chart: &Stepwise<'_, RECORD>, expected: &[Sym]) -> Vec<Choice> {
    let awaited = chart.awaited_with(expected);
    let mut groups = Vec::from_iter(awaited.iter().copied().zip(expected));
    groups.sort_by_key(|&(nonterminal, _)| nonterminal);
    let mut choices = Vec::new();
    for group in groups.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() >= FEWEST_FOR_NAME) {
        let terminals = group.iter().map(|it| Lexeme::single(*it.1)).collect();
        choices.extend(group[0].0.map(|symbol| Choice { symbol, terminals }));
    }
    let named = Vec::from_iter(choices.iter().map(|choice| choice.symbol));
    choices.sort_by_key(|choice| std::cmp::Reverse(choice.terminals.len()));
    for (nonterminal, &symbol) in awaited.iter().zip(expected) {
        if nonterminal.is_none_or(|it| named.binary_search(&it).is_err()) {
            choices.push(Choice { symbol, terminals: vec![Lexeme::single(symbol)] });
        }
    }
    choices
}

struct Trials<'t, 'a, const RECORD: bool> {
    chart: &'t mut Stepwise<'a, RECORD>,
    /// The tokens from the place on.
    rest: &'t [Vec<Lexeme>],
    last_work: u64,
}

impl<const RECORD: bool> Trials<'_, '_, RECORD> {
    /// The first few choices that get farthest. Many are tried at once as one token, and then halved.
    fn favoured(&mut self, choices: &[Choice]) -> Result<Vec<Sym>> {
        let inserted = self.reach(choices, 0)?;
        let replaced = if inserted < self.rest.len() { self.reach(choices, 1)? } else { 0 };
        let skipped = usize::from(replaced > inserted);
        let goal = inserted.max(replaced);
        let mut favoured = Vec::new();
        let mut todo = Vec::from_iter((goal > skipped).then_some((choices, true)));
        while let Some((some, is_known_to_reach)) = todo.pop() {
            if favoured.len() == MOST_FAVOURED || self.chart.work() > self.last_work {
                break;
            } else if !is_known_to_reach && self.reach(some, skipped)? < goal {
                continue;
            } else if let [only] = some {
                favoured.push(only.symbol);
                continue;
            }
            let (first, second) = some.split_at(some.len() / 2);
            let has_first = self.reach(first, skipped)? >= goal;
            todo.push((second, !has_first));
            todo.extend(has_first.then_some((first, true)));
        }
        Ok(favoured)
    }

    /// How many tokens of the rest are passed if any of some choices stands for the first `skipped`.
    fn reach(&mut self, choices: &[Choice], skipped: usize) -> Result<usize> {
        let mut new = Vec::from_iter(choices.iter().flat_map(|it| it.terminals.iter().copied()));
        new.sort_unstable();
        let bookmark = self.chart.bookmark();
        let mut taken = 0;
        for lexemes in std::iter::once(&new).chain(&self.rest[skipped..]) {
            if !self.chart.look_ahead(lexemes)? {
                break;
            }
            self.chart.push(lexemes, true);
            taken += 1;
        }
        self.chart.go_back(&bookmark);
        Ok((skipped + taken).saturating_sub(1))
    }
}

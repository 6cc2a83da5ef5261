//! Which terminals Lark's basic and contextual lexers try, and in what order.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::Limits;
use crate::grammar::{Effect, Grammar, Kind, Lexicon, LrTable, OrderedTerminal, Result, Sym};
use crate::util::{Interner, narrow};

/// One of Lark's terminals. Its *rank* is its place in Lark's order.
#[derive(Debug)]
pub(crate) struct Contender {
    pub(crate) data: OrderedTerminal,
    /// None if it is only ever ignored.
    pub(crate) terminal: Option<Sym>,
    pub(crate) is_ignored: bool,
    /// For a pattern: the ranks of the strings that it matches. They take over its tokens.
    pub(crate) keywords: Vec<u32>,
}

/// What a context does with a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Standing {
    Absent,
    /// It is found only as the keyword of a pattern, so that `iffy` does not begin with `if`.
    Keyword,
    Tried,
}

/// A *context* is a set of terminals to try. Context 0 has them all, and is for where the LALR
/// parser's state is not known.
#[derive(Debug, Default)]
pub(crate) struct Contenders {
    /// By rank.
    pub(crate) all: Vec<Contender>,
    /// By lexer rule. A terminal that Lark has forgotten has none.
    pub(crate) ranks: Vec<Option<u32>>,
    pub(crate) is_contextual: bool,
    /// Each context, by rank.
    contexts: Interner<Standing>,
    /// By state of the table, if the lexer is contextual.
    context_of_state: Vec<u32>,
    /// The table of the LALR parser, if the grammar is for that.
    pub(crate) table: Option<LrTable>,
    /// Those of the table.
    pub(crate) starts: Vec<Sym>,
}

impl Contenders {
    /// It has no keywords and no contexts yet.
    pub(crate) fn new(grammar: &Grammar, lexicon: &Lexicon, limits: &Limits) -> Result<Contenders> {
        let ordering = &lexicon.ordering;
        let named = ordering.starts.iter().map(|name| Ok(grammar.with_start(name)?.start));
        let mut starts = named.collect::<Result<Vec<_>>>()?;
        if !starts.contains(&grammar.start) {
            starts.push(grammar.start);
        }
        let by_name = FxHashMap::from_iter(grammar.syms().filter_map(|id| {
            let Kind::Token(token) = &grammar.symbol_data(id).kind else { return None };
            Some((token.lark_name.as_deref()?, id))
        }));
        let is_used = remembered_symbols(grammar, &starts);
        let mut all = FxHashMap::<&str, Contender>::default();
        for (rule, data) in lexicon.rules.iter().zip(&ordering.terminals) {
            let terminal = by_name.get(&*data.name).copied();
            let is_ignored = rule.effect == Effect::Skip;
            let is_wanted = terminal.is_some_and(|it| is_used[it])
                || ordering.always_tried.contains(&data.name);
            if is_ignored || is_wanted {
                // The rules for what is ignored come last, and have the last word.
                all.insert(
                    &data.name,
                    Contender { data: data.clone(), terminal, is_ignored, keywords: Vec::new() },
                );
            }
        }
        let mut all = Vec::from_iter(all.into_values());
        all.sort_by_cached_key(|Contender { data, .. }| {
            (Reverse((data.priority, data.width, data.length)), data.name.clone())
        });
        let ranks =
            FxHashMap::from_iter(all.iter().zip(0..).map(|(it, rank)| (&it.data.name, rank)));
        let ranks = ordering.terminals.iter().map(|data| ranks.get(&data.name).copied()).collect();
        let has_table = grammar.data().resolves_as_lark;
        let table = has_table.then(|| LrTable::new(grammar, &starts, limits)).transpose()?;
        let is_contextual = ordering.is_contextual;
        Ok(Contenders { all, ranks, is_contextual, table, starts, ..Contenders::default() })
    }

    /// Call this once the keywords are known.
    pub(crate) fn add_contexts(
        &mut self,
        always_tried: &[Box<str>],
        limits: &Limits,
    ) -> Result<()> {
        let limits = &mut limits.clone();
        self.contexts.intern(&self.with_keywords(vec![Standing::Tried; self.all.len()]));
        let Some(table) = self.table.as_ref().filter(|_| self.is_contextual) else { return Ok(()) };
        let mut rank_of = vec![None; table.end() as usize];
        let mut always = vec![Standing::Absent; self.all.len()];
        for (rank, contender) in self.all.iter().enumerate() {
            if let Some(terminal) = contender.terminal {
                rank_of[terminal] = Some(rank);
            }
            if contender.is_ignored || always_tried.contains(&contender.data.name) {
                always[rank] = Standing::Tried;
            }
        }
        for state in 0..narrow(table.states()) {
            let mut context = always.clone();
            for (symbol, _) in table.actions(state) {
                if let Some(&Some(rank)) = rank_of.get(symbol as usize) {
                    context[rank] = Standing::Tried;
                }
            }
            let mut context = self.with_keywords(context);
            // This tells it from context 0, even if it has all terminals.
            context.push(Standing::Absent);
            let (number, is_new) = self.contexts.intern(&context);
            limits.spend(if is_new { self.all.len() / 32 } else { 0 })?;
            limits.spend_time(self.all.len() / 8)?;
            self.context_of_state.push(number);
        }
        Ok(())
    }

    fn with_keywords(&self, mut context: Vec<Standing>) -> Vec<Standing> {
        for (rank, pattern) in self.all.iter().enumerate() {
            if context[rank] == Standing::Absent {
                continue;
            }
            for &keyword in &pattern.keywords {
                // A string in any case can match what a pattern without that flag does not.
                let mut flags = self.all[keyword as usize].data.flags.chars();
                let standing = &mut context[keyword as usize];
                if *standing == Standing::Tried && flags.all(|it| pattern.data.flags.contains(it)) {
                    *standing = Standing::Keyword;
                }
            }
        }
        context
    }

    #[inline]
    pub(crate) fn context(&self, number: u32) -> &[Standing] {
        self.contexts.get(number)
    }

    /// The state in which the contextual lexer begins a text for a start symbol.
    pub(crate) fn first_state(&self, start: Sym) -> Option<u32> {
        let table = self.table.as_ref().filter(|_| self.is_contextual)?;
        Some(table.start(self.starts.iter().position(|&it| it == start)?)[0])
    }

    /// The number of the context for a state of the table.
    #[inline]
    pub(crate) fn context_in(&self, state: u32) -> u32 {
        self.context_of_state.get(state as usize).copied().unwrap_or(0)
    }
}

/// By symbol: whether Lark keeps a rule that has it. It forgets each rule that no other one uses.
fn remembered_symbols(grammar: &Grammar, starts: &[Sym]) -> Vec<bool> {
    let used_by = |lhs: Sym| {
        let bodies = grammar.rules_of(lhs).iter().map(|&id| &grammar.rule_data(id).body);
        bodies.flat_map(|body| body.symbols()).filter(move |&symbol| symbol != lhs)
    };
    let mut uses = vec![0usize; grammar.symbol_count()];
    for symbol in grammar.syms().flat_map(used_by).chain(starts.iter().copied()) {
        uses[symbol] += 1;
    }
    let mut forgotten = Vec::from_iter(grammar.syms().filter(|&symbol| uses[symbol] == 0));
    while let Some(lhs) = forgotten.pop() {
        for symbol in used_by(lhs) {
            uses[symbol] -= 1;
            if uses[symbol] == 0 {
                forgotten.push(symbol);
            }
        }
    }
    uses.into_iter().map(|uses| uses > 0).collect()
}

//! The actions of Lark's LALR parser, state by state.

use crate::Limits;
use crate::grammar::{Grammar, Lalr, LrState, Result, RuleId, Sym};
use crate::util::narrow;

/// With priorities, reductions can go round in a circle. So many in a row that leave the stack no
/// shorter are taken for that.
const MOST_IDLE_REDUCTIONS: usize = 1 << 16;

/// What a state does before a terminal, or after a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// It goes to this state.
    Shift(u32),
    /// It reduces the rule of this index.
    Reduce(u32),
}

/// An action or none, in as few bytes as a lookup can be quick with.
#[derive(Clone, Copy, Debug, Default)]
struct Cell(i32);

impl Cell {
    fn new(action: Action) -> Cell {
        match action {
            Action::Shift(state) => Cell(state as i32 + 1),
            Action::Reduce(rule) => Cell(-1 - rule as i32),
        }
    }

    #[inline]
    fn action(self) -> Option<Action> {
        match self.0 {
            0 => None,
            1.. => Some(Action::Shift((self.0 - 1) as u32)),
            _ => Some(Action::Reduce((-1 - self.0) as u32)),
        }
    }
}

/// A parser's stack of states, and whatever is kept beside them.
pub trait LrStack {
    /// What can go wrong with that.
    type Error;

    /// The last state.
    fn state(&self) -> Result<u32, Self::Error>;

    /// Takes off the states for the children of a rule.
    fn reduce(&mut self, rule: u32, children: usize) -> Result<(), Self::Error>;

    /// Adds a state.
    fn push(&mut self, state: u32) -> Result<(), Self::Error>;
}

impl LrStack for Vec<u32> {
    type Error = std::convert::Infallible;

    fn state(&self) -> Result<u32, Self::Error> {
        Ok(self[self.len() - 1])
    }

    fn reduce(&mut self, _: u32, children: usize) -> Result<(), Self::Error> {
        self.truncate(self.len() - children);
        Ok(())
    }

    fn push(&mut self, state: u32) -> Result<(), Self::Error> {
        Vec::push(self, state);
        Ok(())
    }
}

/// Symbols go by their indices, and the end of the text comes after them.
#[derive(Debug)]
pub struct LrTable {
    /// The reductions in a row go from state to state before one terminal, and mostly come back to
    /// one state. So the cells of a terminal lie together, and so do those of a state's nonterminals.
    cells: Vec<Cell>,
    /// By symbol: its cell for state 0, and the step to that for the next state.
    strides: Vec<[u32; 2]>,
    states: u32,
    /// By rule: its nonterminal, and the number of its children.
    rules: Vec<(u32, u32)>,
    /// By start symbol: the state before it, and the one after it.
    starts: Vec<[u32; 2]>,
    end: u32,
}

impl LrTable {
    /// The grammar's rules are plain.
    pub(crate) fn new(grammar: &Grammar, starts: &[Sym], limits: &Limits) -> Result<LrTable> {
        let limits = &mut limits.clone();
        let lalr = Lalr::with_starts(grammar, starts, limits)?;
        let Lalr { items, states, sets, .. } = &lalr;
        let width = items.end.index() + 1;
        // A start symbol without a sentence gets one more state, which has no actions.
        let nowhere = narrow(states.moves.len());
        limits.spend((nowhere as usize).saturating_mul(width) / 16)?;
        let mut cells = vec![Cell::default(); (nowhere as usize + 1) * width];
        let strides = strides(grammar, nowhere + 1);
        let mut own = Vec::new();
        for state in states.all() {
            let moves = states.moves.get(state.index()).iter().filter(|it| it.over != items.end);
            own.extend(moves.map(|it| (items.symbols[it.over].0, Action::Shift(it.to.0))));
            for point in lalr.reductions(state) {
                let Some(completed) = items.completes[states.items[point]] else { continue };
                // Lark accepts without shifting the end, so no rule loses that token to a shift.
                let is_before_end = sets.contains(lalr.forbidden[point], items.end.0)
                    && sets.contains(lalr.shifts[state], items.end.0);
                let tokens = sets.members(lalr.allowed[point]);
                let tokens = tokens.chain(is_before_end.then_some(items.end.0));
                own.extend(tokens.map(|token| (token, Action::Reduce(completed.rule.0))));
            }
            // Only the state before all start symbols has moves over what is past the end.
            for (symbol, action) in own.drain(..).rev().filter(|it| it.0 <= items.end.0) {
                let [first, step] = strides[symbol as usize];
                cells[first as usize + state.index() * step as usize] = Cell::new(action);
            }
        }
        let around = |(number, &start): (usize, &Sym)| {
            // The tokens that open the start symbols come after all other symbols.
            let opening = grammar.symbol_count() + 3 + number;
            let before = states.after(LrState(0), items.begins[opening]?)?;
            Some([before.0, states.after(before, items.begins[start]?)?.0])
        };
        let size = |id| grammar.rule_data(RuleId::new(id)).body.symbols().count();
        Ok(LrTable {
            starts: starts
                .iter()
                .enumerate()
                .map(|it| around(it).unwrap_or([nowhere; 2]))
                .collect(),
            rules: grammar
                .rules()
                .map(|rule| (rule.lhs().id.0, narrow(size(rule.index()))))
                .collect(),
            end: items.end.0,
            cells,
            strides,
            states: nowhere + 1,
        })
    }

    /// The number that stands for the end of the text.
    pub fn end(&self) -> u32 {
        self.end
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.states as usize
    }

    /// The states before and after the start symbol of this number.
    pub fn start(&self, number: usize) -> [u32; 2] {
        self.starts[number]
    }

    /// Each symbol for which a state has an action, with that.
    pub fn actions(&self, state: u32) -> impl Iterator<Item = (u32, Action)> {
        (0..=self.end).filter_map(move |symbol| Some((symbol, self.action(state, symbol)?)))
    }

    #[inline]
    fn action(&self, state: u32, symbol: u32) -> Option<Action> {
        let [first, step] = *self.strides.get(symbol as usize).filter(|_| state < self.states)?;
        self.cells[first as usize + state as usize * step as usize].action()
    }

    /// Makes the reductions before a terminal, and says whether it is then taken: shifted, or
    /// accepted as the end in the state `last`.
    ///
    /// # Errors
    /// If the stack fails.
    #[inline]
    pub fn feed<S: LrStack>(
        &self,
        stack: &mut S,
        terminal: u32,
        last: Option<u32>,
    ) -> Result<bool, S::Error> {
        let mut state = stack.state()?;
        let mut growth = 0;
        let mut idle = 0;
        while idle < MOST_IDLE_REDUCTIONS {
            let rule = match self.action(state, terminal) {
                Some(Action::Shift(next)) => return stack.push(next).map(|()| true),
                Some(Action::Reduce(rule)) => rule,
                None => break,
            };
            let (nonterminal, children) = self.rules[rule as usize];
            stack.reduce(rule, children as usize)?;
            let Some(Action::Shift(next)) = self.action(stack.state()?, nonterminal) else { break };
            stack.push(next)?;
            state = next;
            if Some(state) == last {
                return Ok(true);
            }
            growth += 1 - children as isize;
            idle = if growth < 0 { 0 } else { idle + 1 };
            growth = growth.max(0);
        }
        Ok(false)
    }
}

/// The nonterminals' cells come first, state by state. Then come the terminals', and the end's.
fn strides(grammar: &Grammar, states: u32) -> Vec<[u32; 2]> {
    let nonterminals = narrow(grammar.nonterminals().count());
    let mut next_nonterminal = 0..;
    let mut next_terminal = (nonterminals..).map(|row| narrow(row as usize * states as usize));
    let are_terminals = grammar.syms().map(|symbol| grammar.is_terminal(symbol)).chain([true]);
    let stride = |is_terminal: bool| match is_terminal {
        true => Some([next_terminal.next()?, 1]),
        false => Some([next_nonterminal.next()?, nonterminals]),
    };
    are_terminals.filter_map(stride).collect()
}

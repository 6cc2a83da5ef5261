//! FIRST and FOLLOW sets, and whether one token of look-ahead decides every choice.

use rustc_hash::FxHashMap;

use super::clash::{self, Clash};
use super::lookahead::Lookahead;
use crate::Limits;
use crate::grammar::{Grammar, GrammarError, Result, Symbol};

/// The FIRST and FOLLOW sets of a grammar, and the clashes that keep it from being LL(1), from
/// [`Grammar::analyze_ll1`]. Every method takes constant time. Terminals are sorted by name. The sets of
/// anything but this grammar's nonterminals are empty.
///
/// ```
/// # use cyk_forest::{Grammar, Limits};
/// let grammar: Grammar = "S -> A 'b' \n A -> 'a' A |".parse()?;
/// let ll1 = grammar.analyze_ll1(&Limits::default())?;
/// let list = grammar.nonterminal("A").unwrap();
/// assert_eq!(format!("{:?} {:?}", ll1.first(list), ll1.follow(list)), "['a'] ['b']");
/// assert!(ll1.is_nullable(list) && !ll1.can_end(list));
/// assert!(ll1.clashes().is_empty());
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ll1<'g> {
    rows: FxHashMap<Symbol<'g>, Row<'g>>,
    clashes: Vec<Clash<'g>>,
}

#[derive(Clone, Debug)]
struct Row<'g> {
    first: Vec<Symbol<'g>>,
    follow: Vec<Symbol<'g>>,
    is_nullable: bool,
    can_end: bool,
}

impl Grammar {
    /// Tells whether the next token always decides which rule to take. With operators, it must also
    /// decide which branch of a group to take, and whether to go on with an option or a repeat.
    ///
    /// As in a textbook, all rules count as they are written, even useless ones. Precedence is
    /// ignored, and different terminals are taken never to match the same text. It costs at most the
    /// grammar's size times the number of terminals. [`Ll1`] has an example.
    ///
    /// # Errors
    /// At the limit on expansion or on memory, or if cancelled.
    pub fn analyze_ll1(&self, limits: &Limits) -> Result<Ll1<'_>, GrammarError> {
        let limits = &mut limits.clone();
        let lookahead = Lookahead::new(self, limits)?;
        let row = |symbol: Symbol<'_>| -> Result<_> {
            let gate = symbol.id.0;
            let (first, _) = lookahead.terminals(lookahead.first(gate), limits)?;
            let (follow, can_end) = lookahead.terminals(lookahead.follow(gate), limits)?;
            let is_nullable = lookahead.nullable[symbol.id];
            Ok((self.symbol(symbol.id), Row { first, follow, is_nullable, can_end }))
        };
        let rows = self.nonterminals().map(row).collect::<Result<_>>()?;
        Ok(Ll1 { rows, clashes: clash::all(&lookahead, limits)? })
    }
}

impl<'g> Ll1<'g> {
    /// The terminals that a nonterminal can begin with.
    pub fn first(&self, nonterminal: Symbol<'g>) -> &[Symbol<'g>] {
        self.rows.get(&nonterminal).map_or(&[], |row| &row.first)
    }

    /// Whether it can be empty, which textbooks write as an ε in its FIRST set.
    pub fn is_nullable(&self, nonterminal: Symbol<'g>) -> bool {
        self.rows.get(&nonterminal).is_some_and(|row| row.is_nullable)
    }

    /// The terminals that can come right after it.
    pub fn follow(&self, nonterminal: Symbol<'g>) -> &[Symbol<'g>] {
        self.rows.get(&nonterminal).map_or(&[], |row| &row.follow)
    }

    /// Whether the text can end after it, which textbooks write as a `$` in its FOLLOW set.
    pub fn can_end(&self, nonterminal: Symbol<'g>) -> bool {
        self.rows.get(&nonterminal).is_some_and(|row| row.can_end)
    }

    /// The clashes, in the order of the rules. The grammar is LL(1) if there is none. Where a token
    /// fits more than two rules, each later one clashes with the first.
    pub fn clashes(&self) -> &[Clash<'g>] {
        &self.clashes
    }
}

//! What the Python package needs in order to stand in for Lark. It is no part of the stable API.
//!
//! Lark lets a program watch its LALR parser at work: callbacks run between two tokens, and can
//! read and change the parser's stack. So that package takes the lexer and the automaton that
//! steers it one step at a time. Symbols go by their [numbers](Machine::symbols).

use std::ops::Range;
use std::sync::Arc;

pub use crate::grammar::lalr::table::{Action, LrStack, LrTable};
pub use crate::notation::StandIn;

use crate::grammar::{Split, Sym, Symbol};
use crate::lexer::{Choice, Duty, Lexer, Scanner, Standing, UnknownWords};
use crate::notation::LarkOptions;
use crate::{Error, Grammar, GrammarError, Limits};

impl StandIn {
    /// Adds these options to the others.
    pub fn with(self, mut options: LarkOptions) -> LarkOptions {
        options.stand_in = self;
        options
    }
}

/// The basic or contextual lexer of a Lark grammar, with its LALR table if it was read for that.
#[derive(Clone, Debug)]
pub struct Machine(Arc<Lexer>);

impl Machine {
    /// # Errors
    /// If the grammar has a conflict that Lark refuses, or at a limit.
    pub fn new(grammar: &Grammar, limits: &Limits) -> Result<Machine, GrammarError> {
        let lexer = Lexer::new(grammar, Split::Auto, None, &UnknownWords::Nothing, limits)?;
        Ok(Machine(Arc::new(lexer)))
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    /// All symbols, by number.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol<'_>> {
        self.0.grammar.syms().map(|id| self.0.grammar.symbol(id))
    }

    /// The symbol of a number.
    pub fn symbol(&self, number: u32) -> Symbol<'_> {
        self.0.grammar.symbol(Sym(number))
    }

    /// Its start symbols are numbered as in the [options](StandIn::starts).
    pub fn table(&self) -> Option<&LrTable> {
        self.0.contenders.table.as_ref()
    }

    /// The names of the terminals that the lexer knows, by rank.
    pub fn ranked_names(&self) -> impl Iterator<Item = &str> {
        self.0.contenders.all.iter().map(|it| &*it.data.name)
    }

    /// The names of those that it ignores.
    pub fn ignored_names(&self) -> impl Iterator<Item = &str> {
        self.0.contenders.all.iter().filter(|it| it.is_ignored).map(|it| &*it.data.name)
    }

    /// The names of those that it tries in a state, or else in any, and does not ignore.
    pub fn tried(&self, state: Option<u32>) -> impl Iterator<Item = &str> {
        let contenders = &self.0.contenders;
        let context = contenders.context(state.map_or(0, |it| contenders.context_in(it)));
        let tried = contenders.all.iter().zip(context).filter(|it| *it.1 == Standing::Tried);
        tried.filter(|it| !it.0.is_ignored).map(|it| &*it.0.data.name)
    }

    /// A lexer for one text.
    pub fn cutter(&self) -> Cutter {
        Cutter { lexer: Arc::clone(&self.0), scanner: self.0.take_scanner() }
    }
}

/// What has matched at a place.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// The rank of the terminal that has matched.
    pub rank: u32,
    /// That of the token's type, which differs for a keyword.
    pub final_rank: u32,
    /// The byte after it.
    pub end: usize,
    /// Whether the terminal that has matched has any keyword in this state.
    pub has_keywords: bool,
    /// Whether it is ignored.
    pub is_ignored: bool,
    /// Whether Lark counts the line ends in it.
    pub counts_lines: bool,
}

/// What comes next in a text, with the indenter at work.
#[derive(Clone, Debug)]
pub enum Next {
    /// A terminal, by number, and its bytes. An indent or a dedent has none.
    Token(u32, Range<usize>),
    /// The text is over.
    End,
    /// An error, or something about which Lark has views of its own.
    Trouble,
}

/// Cuts one text into tokens.
#[derive(Debug)]
pub struct Cutter {
    lexer: Arc<Lexer>,
    scanner: Scanner,
}

impl Cutter {
    /// What matches at a byte before the text's end, in a state of the table or else in any.
    ///
    /// # Errors
    /// If a pattern takes too many steps.
    pub fn cut(&mut self, text: &str, at: usize, state: Option<u32>) -> Result<Option<Cut>, Error> {
        let contenders = &self.lexer.contenders;
        let context = state.map_or(0, |it| contenders.context_in(it));
        let winner = self.lexer.winner(&mut self.scanner, text, at, context)?;
        Ok(winner.map(|winner| {
            let matched = &contenders.all[winner.rank as usize];
            let is_present =
                |&it: &u32| contenders.context(context)[it as usize] != Standing::Absent;
            Cut {
                has_keywords: matched.keywords.iter().any(is_present),
                rank: winner.rank,
                final_rank: winner.final_rank,
                end: winner.end,
                is_ignored: matched.is_ignored,
                counts_lines: matched.data.counts_lines,
            }
        }))
    }

    /// The next token from a byte on, in a state of the table.
    ///
    /// # Errors
    /// If a pattern takes too many steps.
    #[inline]
    pub fn next(&mut self, text: &str, mut at: usize, state: u32) -> Result<Next, Error> {
        if self.lexer.layout.is_some() {
            return self.next_with_layout(text, at, state);
        }
        let Cutter { lexer, scanner } = self;
        let context = lexer.contenders.context_in(state);
        while at < text.len() {
            let Some(winner) = lexer.winner(scanner, text, at, context)? else {
                return Ok(Next::Trouble);
            };
            let matched = &lexer.contenders.all[winner.rank as usize];
            if !matched.data.counts_lines && text.as_bytes()[at..winner.end].contains(&b'\n') {
                return Ok(Next::Trouble);
            } else if !matched.is_ignored {
                let terminal = lexer.contenders.all[winner.final_rank as usize].terminal;
                return Ok(terminal.map_or(Next::Trouble, |it| Next::Token(it.0, at..winner.end)));
            }
            at = winner.end;
        }
        Ok(Next::End)
    }

    fn next_with_layout(&mut self, text: &str, mut at: usize, state: u32) -> Result<Next, Error> {
        let Cutter { lexer, scanner } = self;
        let open_brackets = scanner.modes.margins.open_brackets;
        let guide = &mut |lexemes: &[_]| lexemes.len() == 1;
        loop {
            scanner.modes.context = lexer.contenders.context_in(state);
            scanner.counts_lines = true;
            let choice = match at < text.len() {
                true => Some(lexer.choose(scanner, text, at, guide)?),
                false => lexer.choose_at_end(scanner, text, guide)?,
            };
            let Some(choice) = choice else { return Ok(Next::End) };
            let Some(end) = choice.end() else { return Ok(Next::Trouble) };
            if !scanner.counts_lines && text.as_bytes()[at..end].contains(&b'\n') {
                return Ok(Next::Trouble);
            }
            let Choice::Token { bytes, .. } = choice else {
                at = end;
                continue;
            };
            let terminal = scanner.lexemes[0].terminal;
            // Lark's indenter raises an exception on these.
            return Ok(match lexer.layout.as_ref().and_then(|layout| layout.duty(terminal)) {
                Some(Duty::Closer) if open_brackets == 0 => Next::Trouble,
                Some(Duty::Newline) if !text[bytes.clone()].contains('\n') => Next::Trouble,
                _ => Next::Token(terminal.0, bytes),
            });
        }
    }
}

impl Drop for Cutter {
    fn drop(&mut self) {
        self.lexer.give_back(&mut self.scanner);
    }
}

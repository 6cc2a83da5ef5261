//! The tokens that a text offers, wherever a repair may come to stand in it.
//!
//! An edit can change how the text after it is split: the parser then expects other terminals, or
//! ANTLR's lexer is in another mode. So the text is no list of tokens here, but a graph that is
//! lexed as it is needed. A *spot* is an offset with the lexer's modes, and an *offer* is a token
//! that can be read from there. Where the tokens are given, an offset is a position among them.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::lines::Habit;
use crate::grammar::{Policy, Sym};
use crate::input::{Lexeme, Tokens};
use crate::lexer::{
    Choice, Layout, LentScanner, Lexer, Margins, Modes, Plain, Purpose, unknown_end,
};
use crate::repair::alphabet::{Alphabet, Word};
use crate::util::{Interner, index_type, is_word_char, narrow};
use crate::{Error, Result};

index_type!(Spot);
index_type!(OfferId);
index_type!(ModesId);

#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct Offer {
    pub(in crate::repair) start: u32,
    pub(in crate::repair) end: u32,
    pub(in crate::repair) word: Word,
    /// The number of its list of terminals.
    pub(in crate::repair) list: u32,
    /// Those in which it is read, and in which the lexer stays if it is taken out.
    pub(in crate::repair) modes: ModesId,
    pub(in crate::repair) next: Spot,
}

/// A token that is [not in the lexer's split](super::hidden).
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) enum Hidden {
    /// Any edit can take it out.
    Token(OfferId),
    /// It ends in a quote, and may as well be several tokens. So all that can be done is to open it.
    Tail(OfferId, Sym),
}

/// What can be read from a spot.
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct Fork {
    first: u32,
    end: u32,
    /// Whether all the text that is left can be skipped.
    pub(in crate::repair) can_end: bool,
}

impl Fork {
    /// In the order in which the lexer prefers them.
    pub(in crate::repair) fn offers(self) -> impl Iterator<Item = OfferId> + Clone {
        (self.first..self.end).map(OfferId)
    }
}

pub(in crate::repair) struct Source<'a> {
    pub(super) alphabet: &'a Alphabet,
    lexer: &'a Lexer,
    pub(super) scanner: LentScanner<'a>,
    pub(in crate::repair) tokens: &'a Tokens,
    /// Whether the tokens stay as they are, so that their text is not lexed.
    pub(in crate::repair) is_fixed: bool,
    /// Whether the parser follows every offer that it expects, and not just the first.
    pub(in crate::repair) follows_all: bool,
    /// If the text is lexed, and its indentation counts.
    pub(in crate::repair) layout: Option<(&'a Layout, Habit)>,
    spots: IndexSet<(u32, ModesId), FxBuildHasher>,
    modes: IndexSet<Modes, FxBuildHasher>,
    /// By spot, once it is known.
    forks: Vec<Option<Fork>>,
    offers: Vec<Offer>,
    lists: Interner<Lexeme>,
    /// By list.
    words: Vec<Word>,
    plain: FxHashMap<Spot, Option<OfferId>>,
    pub(super) hidden: FxHashMap<Spot, Vec<Hidden>>,
    insertions: FxHashMap<ModesId, Rc<[(Sym, ModesId)]>>,
}

impl<'a> Source<'a> {
    pub(in crate::repair) const START: Spot = Spot(0);

    pub(in crate::repair) fn new(alphabet: &'a Alphabet, tokens: &'a Tokens) -> Self {
        let lexer = &*alphabet.parser.lexer;
        let is_fixed = lexer.split.is_exact() || !lexer.has_split(tokens);
        let layout = lexer.layout.as_ref().filter(|_| !is_fixed);
        Source {
            alphabet,
            lexer,
            scanner: lexer.scanner(),
            tokens,
            is_fixed,
            follows_all: is_fixed || lexer.grammar.lexer_policy() == Some(Policy::Dynamic),
            layout: layout.map(|layout| (layout, Habit::of(layout, tokens.text()))),
            spots: IndexSet::from_iter([(0, ModesId(0))]),
            modes: IndexSet::from_iter([Modes::default()]),
            forks: Vec::new(),
            offers: Vec::new(),
            lists: Interner::default(),
            words: Vec::new(),
            plain: FxHashMap::default(),
            hidden: FxHashMap::default(),
            insertions: FxHashMap::default(),
        }
    }

    pub(in crate::repair) fn spot(&mut self, offset: u32, modes: ModesId) -> Spot {
        Spot::new(self.spots.insert_full((offset, modes)).0)
    }

    pub(in crate::repair) fn offset(&self, spot: Spot) -> u32 {
        self.spots[spot.index()].0
    }

    pub(in crate::repair) fn modes(&self, spot: Spot) -> ModesId {
        self.spots[spot.index()].1
    }

    pub(super) fn margins(&self, spot: Spot) -> &Margins {
        &self.modes[self.modes(spot).index()].margins
    }

    /// Whether a token is an indent, a dedent or a margin between two levels.
    pub(in crate::repair) fn is_of_margin(&self, offer: OfferId) -> bool {
        self.layout.is_some_and(|it| it.0.is_of_margin(self.lexemes(offer), self.text_of(offer)))
    }

    pub(in crate::repair) fn offer(&self, offer: OfferId) -> Offer {
        self.offers[offer]
    }

    pub(in crate::repair) fn lexemes(&self, offer: OfferId) -> &[Lexeme] {
        self.lists.get(self.offers[offer].list)
    }

    /// Where some offsets lie in the cleaned text.
    pub(in crate::repair) fn bytes(&self, offsets: Range<u32>) -> Range<usize> {
        let offsets = offsets.start as usize..offsets.end as usize;
        match offsets.start.checked_sub(1).filter(|_| offsets.is_empty()) {
            _ if !self.is_fixed => offsets,
            // What is put in follows the token before it.
            Some(last) => {
                let end = self.tokens.cleaned_range(last..offsets.start).end;
                end..end
            }
            None => self.tokens.cleaned_range(offsets),
        }
    }

    pub(in crate::repair) fn text_of(&self, offer: OfferId) -> &'a str {
        let Offer { start, end, .. } = self.offers[offer];
        &self.tokens.text()[self.bytes(start..end)]
    }

    /// The memory that it holds.
    pub(in crate::repair) fn size(&self) -> usize {
        let last = &self.modes[self.modes.len() - 1];
        let stacks = size_of_val(&last.pushed[..]) + size_of_val(&last.margins.levels[..]);
        let modes = self.modes.len() * (size_of::<Modes>() + stacks);
        size_of_val(&self.offers[..]) + 48 * self.spots.len() + self.lists.bytes() + modes
    }

    #[inline]
    pub(in crate::repair) fn fork(&mut self, spot: Spot) -> Result<Fork> {
        if let Some(&Some(known)) = self.forks.get(spot.index()) {
            return Ok(known);
        }
        let first = narrow(self.offers.len());
        let offset = self.offset(spot) as usize;
        let can_end = match self.follows_all {
            true if self.is_fixed => self.add_given(offset),
            true => self.add_every_match(offset)?,
            false => self.add_in_order(offset, self.modes(spot))?,
        };
        let fork = Fork { first, end: narrow(self.offers.len()), can_end };
        self.forks.resize(self.spots.len(), None);
        self.forks[spot] = Some(fork);
        Ok(fork)
    }

    /// Adds an offer that is read in some modes, and leaves the scanner's.
    pub(super) fn add(
        &mut self,
        offsets: Range<usize>,
        lexemes: &[Lexeme],
        modes: ModesId,
    ) -> OfferId {
        let (list, is_new) = self.lists.intern(lexemes);
        if is_new {
            self.words.push(self.alphabet.word_of(lexemes));
        }
        let end = narrow(offsets.end);
        let later_modes = self.modes_of_scanner(modes);
        let next = self.spot(end, later_modes);
        let word = self.words[list as usize];
        self.offers.push(Offer { start: narrow(offsets.start), end, word, list, modes, next });
        let offer = OfferId::new(self.offers.len() - 1);
        if self.is_of_margin(offer) {
            let mut aligned = self.modes[modes.index()].clone();
            aligned.margins.align();
            self.offers[offer].modes = ModesId::new(self.modes.insert_full(aligned).0);
        }
        offer
    }

    fn modes_of_scanner(&mut self, likely: ModesId) -> ModesId {
        if self.modes[likely.index()] == self.scanner.modes {
            return likely;
        }
        ModesId::new(self.modes.insert_full(self.scanner.modes.clone()).0)
    }

    pub(super) fn enter(&mut self, modes: ModesId) {
        self.scanner.modes.clone_from(&self.modes[modes.index()]);
    }

    /// Adds the edges that begin at a given token, the longest first. Says whether there is no token.
    fn add_given(&mut self, position: usize) -> bool {
        if position == self.tokens.len() {
            return true;
        }
        let mut lexemes = self.tokens.lexemes(position).to_vec();
        lexemes.sort_by_key(|lexeme| std::cmp::Reverse(lexeme.length));
        for tied in lexemes.chunk_by(|a, b| a.length == b.length) {
            let singles = Vec::from_iter(tied.iter().map(|it| Lexeme::single(it.terminal)));
            self.add(position..position + tied[0].length as usize, &singles, ModesId(0));
        }
        false
    }

    /// Adds what the lexer offers to a parser that refuses it all. Says whether it then comes to the end.
    fn add_in_order(&mut self, mut at: usize, mut modes: ModesId) -> Result<bool> {
        let text = self.tokens.text();
        let first = self.offers.len();
        loop {
            self.enter(modes);
            let Source { lexer, scanner, offers, lists, .. } = self;
            let mut is_new =
                |lexemes: &[Lexeme]| offers[first..].iter().all(|it| lists.get(it.list) != lexemes);
            let choice = match at < text.len() {
                true => Some(lexer.choose(scanner, text, at, &mut is_new)?),
                false => lexer.choose_at_end(scanner, text, &mut is_new)?,
            };
            let Some(choice) = choice else { return Ok(true) };
            match choice {
                Choice::Stuck => return Ok(false),
                Choice::Skip(end) => {
                    at = end;
                    modes = self.modes_of_scanner(modes);
                }
                Choice::Token { bytes, .. } if self.swallows_the_rest(&bytes) => return Ok(false),
                Choice::Token { bytes, .. } => {
                    let lexemes = std::mem::take(&mut self.scanner.lexemes);
                    self.add(bytes, &lexemes, modes);
                    self.scanner.lexemes = lexemes;
                }
            }
        }
    }

    /// Whether a token is all the remaining lines, which as they were given are several tokens. An
    /// inserted quote can bring the lexer into such a mode, and would hide every later error.
    fn swallows_the_rest(&self, bytes: &Range<usize>) -> bool {
        let text = self.tokens.text();
        let last_start = || self.tokens.offset(self.tokens.len().saturating_sub(1));
        bytes.end == text.len()
            && bytes.start < last_start()
            && text[bytes.clone()].trim().contains('\n')
    }

    /// Adds all that Lark's lexer matches, the longest first. Says whether it can skip to the end.
    fn add_every_match(&mut self, offset: usize) -> Result<bool> {
        let text = self.tokens.text();
        let mut starts = IndexSet::<usize, FxBuildHasher>::from_iter([offset]);
        let mut matches = Vec::new();
        let mut edges = Vec::new();
        let mut done = 0;
        while let Some(&start) = starts.get_index(done) {
            done += 1;
            matches.clear();
            if start < text.len() {
                self.lexer.add_matches(&mut self.scanner, text, start, &mut matches);
            }
            for &found in &matches {
                let end = match self.lexer.confirm(found, text) {
                    // The parser tries a pattern only where it expects it, which may not be here.
                    Err(Error::CostlyMatch { .. }) | Ok(None) => continue,
                    Ok(Some(end)) => end,
                    Err(error) => return Err(error),
                };
                if found.purpose == Purpose::Ignored {
                    starts.insert(end);
                }
                edges.extend(self.lexer.lexemes_of(found).map(|lexeme| (end, start, lexeme)));
            }
        }
        edges.sort_unstable_by_key(|&(end, start, lexeme)| (std::cmp::Reverse(end), start, lexeme));
        for tied in edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (end, start, _) = tied[0];
            self.add(start..end, &Vec::from_iter(tied.iter().map(|it| it.2)), ModesId(0));
        }
        Ok(starts.contains(&text.len()))
    }

    /// The next token of the plain split, which may be unknown. It is empty only if it is of a
    /// margin.
    pub(in crate::repair) fn plain(&mut self, spot: Spot) -> Result<Option<OfferId>> {
        if let Some(&known) = self.plain.get(&spot) {
            return Ok(known);
        }
        let text = self.tokens.text();
        let mut at = self.offset(spot) as usize;
        let mut modes = self.modes(spot);
        let mut token = None;
        self.enter(modes);
        if self.is_fixed && at < self.tokens.len() {
            let short = self.tokens.lexemes(at).iter().copied().filter(|it| it.length == 1);
            token = Some(self.add(at..at + 1, &Vec::from_iter(short), modes));
        }
        while !self.is_fixed && token.is_none() && at < text.len() {
            match self.lexer.choose(&mut self.scanner, text, at, &mut Plain)? {
                Choice::Token { bytes, .. }
                    if (!bytes.is_empty() || self.layout.is_some())
                        && !self.swallows_the_rest(&bytes) =>
                {
                    token = Some(self.add(bytes, &self.scanner.lexemes.clone(), modes));
                }
                Choice::Skip(end) => {
                    at = end;
                    modes = self.modes_of_scanner(modes);
                }
                _ => token = Some(self.add(at..unknown_end(text, at), &[], modes)),
            }
        }
        self.plain.insert(spot, token);
        Ok(token)
    }

    /// The tokens that an edit can take out at a spot, where the parser would go on with some.
    pub(in crate::repair) fn removable(
        &mut self,
        spot: Spot,
        taken: &[OfferId],
    ) -> Result<Vec<OfferId>> {
        let mut removable = Vec::new();
        if !self.is_fixed {
            let others = self.fork(spot)?.offers().filter(|_| self.follows_all);
            removable.extend(others.filter(|it| !taken.contains(it) && self.looks_whole(*it)));
            removable.extend(taken.iter().filter(|&&it| !self.text_of(it).is_empty()));
        }
        if removable.is_empty() {
            removable.extend(self.plain(spot)?);
        }
        for hidden in self.hidden(spot)? {
            if let Hidden::Token(token) = hidden {
                removable.push(token);
            }
        }
        Ok(removable)
    }

    /// Lark's patterns match wherever they can, so one such as `/[^;]+/` offers to take out a whole
    /// line as one token. Only a word, a sign or something in quotes is taken for one.
    fn looks_whole(&self, offer: OfferId) -> bool {
        let text = self.text_of(offer);
        let rest = &self.tokens.text()[self.offers[offer].end as usize..];
        let is_cut = text.ends_with(is_word_char) && rest.starts_with(is_word_char);
        let is_closed =
            || self.lexemes(offer).iter().any(|it| self.lexer.has_closing_sign(it.terminal));
        !is_cut && (!text.trim().contains(char::is_whitespace) || is_closed())
    }

    /// The terminals whose samples the lexer reads in some modes, each with the modes after it.
    pub(in crate::repair) fn insertions(&mut self, modes: ModesId) -> Result<Rc<[(Sym, ModesId)]>> {
        if let Some(known) = self.insertions.get(&modes) {
            return Ok(Rc::clone(known));
        }
        let mut insertions = Vec::new();
        for &terminal in &self.alphabet.insertable {
            insertions.extend(self.after(modes, terminal)?.map(|later| (terminal, later)));
        }
        Ok(Rc::clone(self.insertions.entry(modes).or_insert(insertions.into())))
    }

    /// The modes after a terminal's sample, if the lexer reads it as that terminal.
    pub(in crate::repair) fn after(
        &mut self,
        modes: ModesId,
        terminal: Sym,
    ) -> Result<Option<ModesId>> {
        if let Some((layout, habit)) = self.layout {
            self.enter(modes);
            let is_admitted = layout.admit(&mut self.scanner.modes.margins, terminal, habit.step);
            return Ok(is_admitted.then(|| self.modes_of_scanner(modes)));
        }
        if self.follows_all || self.lexer.needs_parser() || self.lexer.grammar.lexicon().is_none() {
            return Ok(Some(modes));
        }
        let sample = self.alphabet.sample(terminal);
        let is_read = self.first_token(modes, sample)? == Some(sample.len())
            && self.scanner.lexemes.contains(&Lexeme::single(terminal));
        Ok(is_read.then(|| self.modes_of_scanner(modes)))
    }

    /// The length of the token that some other text begins with, in the plain split.
    pub(in crate::repair) fn first_token(
        &mut self,
        modes: ModesId,
        text: &str,
    ) -> Result<Option<usize>> {
        self.enter(modes);
        self.scanner.set_text(0, usize::MAX);
        let choice = self.lexer.choose_token(&mut self.scanner, text, 0, &mut Plain);
        self.scanner.set_text(0, usize::MAX);
        Ok(if let Choice::Token { bytes, .. } = choice? { Some(bytes.end) } else { None })
    }

    /// What the lexer skips between two tokens, in some modes. It may be nothing.
    pub(in crate::repair) fn separator(&mut self, modes: ModesId) -> &'a str {
        if self.lexer.split.is_exact() {
            return "";
        } else if self.is_fixed || self.lexer.grammar.lexicon().is_none() {
            return &self.lexer.separator;
        }
        self.enter(modes);
        self.lexer.skipped_space(&mut self.scanner)
    }
}

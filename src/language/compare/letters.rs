//! One alphabet for two grammars.
//!
//! Without a lexer, a letter is a class of characters. With one, it is all the tokens that the
//! terminals of both grammars cannot tell apart. So `/[0-9]+/` and `/[0-9]/` give two letters, `1`
//! and `11`, and the second terminal has only the first of them.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use regex_syntax::hir::Hir;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lexers::{Traits, opaque_terminals, skipped, word_endings};
use crate::grammar::{Kind, Policy, Split, Sym, parse_pattern};
use crate::language::examples::Examples;
use crate::language::join::Spelled;
use crate::language::patterns::{Patterns, is_literal};
use crate::language::subsets::{partition, ties, walk};
use crate::lexer::terminal_hir;
use crate::util::narrow;
use crate::{Limits, Parser, Result};

/// The terminals of each grammar that match a letter.
type Matches = [Vec<Sym>; 2];

/// A state of a terminal's deterministic automaton.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub(super) accepts: bool,
    /// A letter, and the next state.
    pub(super) edges: Vec<(u32, u32)>,
}

/// The terminals of two grammars, as words over the same letters.
#[derive(Clone, Debug, Default)]
pub(super) struct Lettering {
    pub(super) count: usize,
    /// For each grammar, by terminal: its automaton, which begins at the first state.
    pub(super) spellings: [FxHashMap<Sym, Vec<State>>; 2],
}

impl Lettering {
    /// Adds a letter that is by itself a word of these terminals.
    fn add(&mut self, matches: &Matches) {
        let one_letter = || vec![State::default(), State { accepts: true, edges: Vec::new() }];
        for (spellings, terminals) in self.spellings.iter_mut().zip(matches) {
            for &terminal in terminals {
                let states = spellings.entry(terminal).or_insert_with(one_letter);
                states[0].edges.push((narrow(self.count), 1));
            }
        }
        self.count += 1;
    }

    fn of_tokens<'m>(letters: impl IntoIterator<Item = &'m Matches>) -> Lettering {
        let mut lettering = Lettering::default();
        letters.into_iter().for_each(|matches| lettering.add(matches));
        lettering
    }
}

#[derive(Debug)]
pub(super) struct Letters {
    /// The search spells its sentences with these letters. Each has a sample text.
    pub(super) sampled: Lettering,
    /// By letter: its sample, as each grammar writes it.
    pub(super) samples: Vec<[Spelled; 2]>,
    /// A sample cannot stand for all texts if, say, a pattern has an assertion. A proof then needs
    /// these letters, which are there only if they differ from the others.
    pub(super) strict: Option<Lettering>,
}

/// Two parsers, each with the terminals that its rules use.
pub(super) struct Sides<'s> {
    pub(super) parsers: [&'s Parser; 2],
    pub(super) terminals: [Vec<Sym>; 2],
    pub(super) limits: &'s Limits,
}

impl Sides<'_> {
    /// `None` if the tokens of one are characters or bytes, and those of the other are not.
    pub(super) fn letters(&self, are_alike: bool) -> Result<Option<Letters>> {
        match self.parsers.map(|parser| parser.lexer.split) {
            [one, other] if !one.is_exact() && !other.is_exact() => {
                self.tokens(are_alike).map(Some)
            }
            [one, other] if one == other => self.characters().map(Some),
            _ => Ok(None),
        }
    }

    /// Each terminal, after its side. In the joint automaton it accepts as its index here.
    fn all_terminals(&self) -> Vec<(usize, Sym)> {
        let of_side =
            |side: usize| self.terminals[side].iter().map(move |&terminal| (side, terminal));
        of_side(0).chain(of_side(1)).collect()
    }

    fn patterns(&self) -> Result<Patterns> {
        let mut patterns = Patterns::empty(self.parsers[0].lexer.split);
        for (index, (side, terminal)) in self.all_terminals().into_iter().enumerate() {
            let Parser { lexer, .. } = self.parsers[side];
            let data = lexer.grammar.symbol_data(terminal);
            if data.kind != Kind::Layout {
                let hir = terminal_hir(data, &lexer.grammar.data().lexing, lexer.split);
                patterns.add(Sym::new(index), &hir, self.limits)?;
            }
        }
        Ok(patterns)
    }

    fn characters(&self) -> Result<Letters> {
        let mut patterns = self.patterns()?;
        let (characters, letters) = partition(&patterns, self.limits)?;
        let mut sampled = Lettering { count: characters.len(), ..Lettering::default() };
        let limits = &mut self.limits.clone();
        for (index, (side, terminal)) in self.all_terminals().into_iter().enumerate() {
            let entries = vec![patterns.entries[&Sym::new(index)]];
            let mut states = Vec::new();
            walk(&mut patterns, &letters, entries, limits, |tied, edges| {
                states.push(State { accepts: !tied.is_empty(), edges: edges.to_vec() });
            })?;
            limits.take(states.iter().map(|state| size_of_val(&state.edges[..])).sum())?;
            sampled.spellings[side].insert(terminal, states);
        }
        let opaque = self.opaque_letters();
        let strict = (!opaque.is_empty()).then(|| {
            let mut strict = sampled.clone();
            for (side, spellings) in strict.spellings.iter_mut().enumerate() {
                opaque.iter().flat_map(|it| &it[side]).for_each(|it| drop(spellings.remove(it)));
            }
            opaque.iter().for_each(|matches| strict.add(matches));
            strict
        });
        let sample = |c: &char| [(); 2].map(|()| Spelled { text: c.to_string(), terminal: None });
        Ok(Letters { sampled, samples: characters.iter().map(sample).collect(), strict })
    }

    fn tokens(&self, are_alike: bool) -> Result<Letters> {
        // Equal lexers that give each text one terminal need only an example of each.
        let policy = self.parsers[0].grammar().lexer_policy();
        let has_no_ties = are_alike && policy.is_some_and(|it| it != Policy::Dynamic);
        let ties = if has_no_ties { Vec::new() } else { self.ties()? };
        let mut letters = IndexMap::<Matches, [Spelled; 2], FxBuildHasher>::default();
        for matches in self.layout_letters() {
            let name = |side: usize| {
                let named = matches[side].first().map(|&it| (side, it));
                let (side, terminal) = named.unwrap_or_else(|| (1 - side, matches[1 - side][0]));
                self.parsers[side].grammar().symbol_data(terminal).name.to_string()
            };
            letters.insert(matches.clone(), self.spelled(&matches, [name(0), name(1)]));
        }
        for text in self.examples()?.into_iter().chain(ties.iter().map(|tie| tie.0.clone())) {
            let matches = [self.read(0, &text)?, self.read(1, &text)?];
            if matches.iter().any(|terminals| !terminals.is_empty()) {
                let spelled = self.spelled(&matches, [text.clone(), text]);
                letters.entry(matches).or_insert(spelled);
            }
        }
        let strict = if are_alike { self.strict_tokens(&ties) } else { BTreeSet::new() };
        let has_more = strict.iter().any(|matches| !letters.contains_key(matches));
        Ok(Letters {
            sampled: Lettering::of_tokens(letters.keys()),
            strict: has_more.then(|| Lettering::of_tokens(&strict)),
            samples: letters.into_values().collect(),
        })
    }

    fn spelled(&self, matches: &Matches, [first, second]: [String; 2]) -> [Spelled; 2] {
        [(0, first), (1, second)].map(|(side, text)| match matches[side].first() {
            Some(&terminal) => Spelled::new(self.parsers[side], text, terminal),
            None => Spelled { text, terminal: None },
        })
    }

    /// The terminals that a lexer takes a text for.
    fn read(&self, side: usize, text: &str) -> Result<Vec<Sym>> {
        let lexer = &self.parsers[side].lexer;
        let (mut terminals, _) = lexer.read_whole(text, self.limits)?;
        let of_layout = Vec::from_iter(lexer.layout.iter().flat_map(|layout| layout.terminals()));
        terminals
            .retain(|it| self.terminals[side].binary_search(it).is_ok() && !of_layout.contains(it));
        terminals.sort_unstable();
        Ok(terminals)
    }

    fn examples(&self) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        for (parser, terminals) in self.parsers.iter().zip(&self.terminals) {
            texts.extend(Examples::new(parser, terminals)?.texts.into_iter().map(|it| it.text));
        }
        Ok(texts)
    }

    /// Line ends, indents and dedents go by what they do.
    fn layout_letters(&self) -> Vec<Matches> {
        let layouts = self.parsers.map(|parser| parser.lexer.layout.as_ref());
        let letter =
            |index: usize| layouts.map(|it| Vec::from_iter(it.map(|it| it.terminals()[index])));
        let count = if layouts.iter().any(Option::is_some) { 3 } else { 0 };
        (0..count).map(letter).collect()
    }

    /// Each set of terminals that alone match some text, after the shortest such text. There are
    /// more where the lexers have other reasons to tell texts apart.
    fn ties(&self) -> Result<Vec<(String, Matches)>> {
        let terminals = self.all_terminals();
        if terminals.iter().all(|&(side, it)| is_literal(self.parsers[side].grammar(), it)) {
            let mut by_text = BTreeMap::<String, Matches>::new();
            for (side, terminal) in terminals {
                let lexer = &self.parsers[side].lexer;
                if lexer.grammar.symbol_data(terminal).kind != Kind::Layout {
                    by_text.entry(lexer.literal_text(terminal)).or_default()[side].push(terminal);
                }
            }
            return Ok(by_text.into_iter().collect());
        }
        let mut patterns = self.patterns()?;
        for (index, marker) in self.markers().iter().enumerate() {
            patterns.add(Sym::new(terminals.len() + index), marker, self.limits)?;
        }
        let by_side = |(text, tied): (String, Vec<Sym>)| {
            let mut matches = Matches::default();
            for &(side, terminal) in tied.iter().filter_map(|index| terminals.get(index.index())) {
                matches[side].push(terminal);
            }
            (text, matches)
        };
        Ok(ties(patterns, self.limits)?.into_iter().map(by_side).collect())
    }

    /// Texts that a lexer treats in a way of their own.
    fn markers(&self) -> Vec<Hir> {
        let parsed = |source: &str| parse_pattern(source).expect("this pattern is valid");
        let mut markers = vec![word_endings(), parsed(r"(?s)\s.*")];
        for parser in self.parsers {
            let (lexing, split) = (&parser.grammar().data().lexing, parser.lexer.split);
            let reserved = lexing.reserved().map(|literal| terminal_hir(&literal, lexing, split));
            markers.push(Hir::alternation(reserved.collect()));
            markers.push(skipped(parser));
            markers.extend((split == Split::Words).then(|| parsed(r"\S+")));
        }
        markers
    }

    /// A letter for each definition of an [opaque terminal](opaque_terminals).
    fn opaque_letters(&self) -> Vec<Matches> {
        let mut letters = BTreeMap::<String, Matches>::new();
        for side in 0..2 {
            for (terminal, definition) in
                opaque_terminals(self.parsers[side], &self.terminals[side])
            {
                if self.terminals[side].binary_search(&terminal).is_ok() {
                    letters.entry(definition).or_default()[side].push(terminal);
                }
            }
        }
        letters.into_values().collect()
    }

    /// Letters such that the terminals which take any one token are those of some letters together.
    fn strict_tokens(&self, ties: &[(String, Matches)]) -> BTreeSet<Matches> {
        let opaque = self.opaque_letters();
        let is_opaque =
            [0, 1].map(|side| FxHashSet::from_iter(opaque.iter().flat_map(|it| it[side].clone())));
        let mut letters = BTreeSet::from_iter(opaque.into_iter().chain(self.layout_letters()));
        let traits = self.parsers.map(|parser| Traits::of_all(&parser.lexer));
        for (text, tied) in ties {
            let mut by_traits = BTreeMap::<Traits, Matches>::new();
            for side in 0..2 {
                let lexer = &self.parsers[side].lexer;
                for &terminal in tied[side].iter().filter(|it| !is_opaque[side].contains(it)) {
                    let is_pattern = lexer.grammar.symbol_data(terminal).kind == Kind::Pattern;
                    if !(is_pattern && lexer.is_reserved(text)) {
                        let own = traits[side][terminal].for_text(text);
                        by_traits.entry(own).or_default()[side].push(terminal);
                    }
                }
            }
            letters.extend(by_traits.into_values());
        }
        letters
    }
}

//! The letters that the search spells sentences with. A letter stands for all tokens that the
//! terminals cannot tell apart, so terminals that overlap share some.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use regex_syntax::hir::Hir;
use rustc_hash::{FxHashMap, FxHashSet};

use super::diagram::{Diagrams, Product, Words};
use crate::grammar::{Grammar, Kind, Policy, Split, Sym, parse_pattern};
use crate::language::bounds::UNBOUNDED;
use crate::language::examples::Examples;
use crate::language::join::Spelled;
use crate::language::patterns::{Patterns, is_literal};
use crate::language::subsets::{partition, reads, ties};
use crate::lexer::terminal_hir;
use crate::util::{Lists, narrow};
use crate::{Limits, Parser, Result};

#[derive(Debug)]
pub(super) struct Alphabet {
    /// By letter: one token that it stands for.
    pub(super) texts: Vec<Spelled>,
    /// By terminal that matches anything: its shortest word, and the length of its longest.
    extremes: FxHashMap<Sym, (Vec<u32>, usize)>,
    spelling: Spelling,
    /// Without a lexer, if there are reserved literals: their number, and the patterns that they bar.
    reserved: Option<(Sym, FxHashSet<Sym>)>,
}

#[derive(Debug)]
enum Spelling {
    /// By terminal: the letters that it matches.
    Tokens(Lists<u32>),
    /// The terminals' automaton, and by class the letters in it.
    Characters(Box<Patterns>, Lists<u32>),
}

impl Alphabet {
    pub(super) fn new(parser: &Parser, terminals: &[Sym], limits: &Limits) -> Result<Alphabet> {
        match parser.grammar().lexer_policy() {
            Some(Policy::Longest | Policy::Ordered) => Alphabet::of_examples(parser, terminals),
            _ if parser.lexer.split.is_exact() => {
                Alphabet::of_characters(parser, terminals, limits)
            }
            _ => Alphabet::of_tokens(parser, terminals, limits),
        }
    }

    /// One letter for each terminal that some text can be. ANTLR's tokens never overlap.
    fn of_examples(parser: &Parser, terminals: &[Sym]) -> Result<Alphabet> {
        let grammar = parser.grammar();
        let examples = Examples::new(parser, terminals)?;
        let mut texts = Vec::new();
        let mut own = Vec::new();
        for &terminal in terminals {
            let data = grammar.symbol_data(terminal);
            let can_match =
                || terminal_hir(data, &grammar.data().lexing, Split::Auto) != Hir::fail();
            let text = match examples.number(terminal) {
                Some(number) => examples.texts[number].clone(),
                // A pattern whose example was not found may still match, so a proof cannot pass it by.
                None if data.kind.is_pattern() && can_match() => {
                    Spelled::new(parser, data.name.to_string(), terminal)
                }
                None => continue,
            };
            own.push((terminal.0, narrow(texts.len())));
            texts.push(text);
        }
        Ok(Alphabet::of_letters(grammar.symbol_count(), terminals, &own, texts))
    }

    /// One letter for each terminal among so many symbols, as if none overlapped. The letters have no
    /// text.
    pub(super) fn of_terminals(count: usize, is_terminal: impl Fn(Sym) -> bool) -> Alphabet {
        let terminals = Vec::from_iter((0..count).map(Sym::new).filter(|&it| is_terminal(it)));
        let own = Vec::from_iter(terminals.iter().map(|terminal| (terminal.0, terminal.0)));
        Alphabet::of_letters(count, &terminals, &own, Vec::new())
    }

    /// Each word is one letter. `matches` pairs each terminal with every letter that it matches.
    fn of_letters(
        symbols: usize,
        terminals: &[Sym],
        matches: &[(u32, u32)],
        texts: Vec<Spelled>,
    ) -> Alphabet {
        let letters = Lists::grouped(symbols, matches);
        let extremes = |&t: &Sym| Some((t, (vec![*letters.get(t.index()).first()?], 1)));
        let extremes = terminals.iter().filter_map(extremes).collect();
        Alphabet { texts, extremes, spelling: Spelling::Tokens(letters), reserved: None }
    }

    fn of_characters(parser: &Parser, terminals: &[Sym], limits: &Limits) -> Result<Alphabet> {
        let patterns = marked_patterns(parser, terminals)?;
        let (characters, letters) = partition(&patterns, limits)?;
        let extremes = |&terminal: &Sym| {
            let classes = patterns.shortest(terminal)?;
            let is_fixed = parser.grammar().symbol_data(terminal).kind != Kind::Pattern;
            let longest = if is_fixed { classes.len() } else { UNBOUNDED };
            let mut word: Vec<u32> = classes.iter().map(|&class| letters.get(class)[0]).collect();
            // If that word is reserved, one that differs in its last letter may well not be.
            let last = word.pop()?;
            let is_free = |letter: &u32| {
                let text = word.iter().chain([letter]).map(|&letter| characters[letter as usize]);
                is_fixed || !parser.lexer.is_reserved(&text.collect::<String>())
            };
            let free = letters.get(*classes.last()?).iter().copied().find(is_free);
            word.push(free.unwrap_or(last));
            Some((terminal, (word, longest)))
        };
        let grammar = parser.grammar();
        let barred =
            terminals.iter().copied().filter(|&t| grammar.symbol_data(t).kind == Kind::Pattern);
        let has_reserved = !grammar.data().lexing.reserved.is_empty();
        let spelled = |c: &char| Spelled { text: c.to_string(), terminal: None };
        Ok(Alphabet {
            texts: characters.iter().map(spelled).collect(),
            extremes: terminals.iter().filter_map(extremes).collect(),
            reserved: has_reserved.then(|| (Marker::Reserved.number(grammar), barred.collect())),
            spelling: Spelling::Characters(Box::new(patterns), letters),
        })
    }

    /// The same where each terminal is `spelled` in some other way.
    pub(super) fn of_spellings(
        parser: &Parser,
        terminals: &[Sym],
        spelled: impl Fn(Sym) -> Hir,
        limits: &Limits,
    ) -> Result<Alphabet> {
        let patterns = Patterns::of_spellings(parser, terminals, &spelled)?;
        let (characters, letters) = partition(&patterns, limits)?;
        let extremes = |&terminal: &Sym| {
            let longest = spelled(terminal).properties().maximum_len().unwrap_or(UNBOUNDED);
            let classes = patterns.shortest(terminal)?;
            Some((
                terminal,
                (classes.iter().map(|&class| letters.get(class)[0]).collect(), longest),
            ))
        };
        Ok(Alphabet {
            texts: characters
                .iter()
                .map(|c| Spelled { text: c.to_string(), terminal: None })
                .collect(),
            extremes: terminals.iter().filter_map(extremes).collect(),
            reserved: None,
            spelling: Spelling::Characters(Box::new(patterns), letters),
        })
    }

    /// One letter for each set of terminals that tie for some token.
    fn of_tokens(parser: &Parser, terminals: &[Sym], limits: &Limits) -> Result<Alphabet> {
        let (grammar, lexer) = (parser.grammar(), &parser.lexer);
        let candidates = if terminals.iter().all(|&terminal| is_literal(grammar, terminal)) {
            terminals.iter().map(|&terminal| (lexer.literal_text(terminal), Vec::new())).collect()
        } else {
            ties(marked_patterns(parser, terminals)?, limits)?
        };
        let mut sets = BTreeMap::new();
        for (text, mut tied) in candidates {
            let is_skipped = tied.contains(&Marker::Space.number(grammar));
            let is_reserved = tied.contains(&Marker::Reserved.number(grammar));
            // Where the lexer denies a pattern this text, it may grant it another of the letter's.
            let is_pattern = |terminal: Sym| {
                terminal.index() < grammar.symbol_count()
                    && grammar.symbol_data(terminal).kind.is_pattern()
            };
            tied.retain(|&terminal| is_pattern(terminal) && !is_reserved);
            tied.extend(parser.tokenize([&*text])?.lexemes(0).iter().map(|lexeme| lexeme.terminal));
            tied.retain(|&terminal| !is_skipped || lexer.is_blank(terminal));
            tied.sort_unstable();
            tied.dedup();
            // Examples take the first letter that fits, and a name should not look like a keyword.
            let is_keyword = tied.iter().any(|&it| {
                is_literal(grammar, it) || grammar.symbol_data(it).kind.is_literal_token()
            });
            sets.entry((is_keyword, tied.len(), tied)).or_insert(text);
        }
        let numbered = sets.keys().zip(0..);
        let members =
            numbered.flat_map(|((.., tied), letter)| tied.iter().map(move |t| (t.0, letter)));
        let matches = Vec::from_iter(members);
        let texts = sets.into_values().map(|text| Spelled { text, terminal: None }).collect();
        Ok(Alphabet::of_letters(grammar.symbol_count(), terminals, &matches, texts))
    }

    /// The lengths between which a terminal's words lie, if it has any.
    pub(super) fn lengths(&self, terminal: Sym) -> Option<RangeInclusive<usize>> {
        self.extremes.get(&terminal).map(|(shortest, longest)| shortest.len()..=*longest)
    }

    pub(super) fn shortest(&self, terminal: Sym) -> &[u32] {
        &self.extremes[&terminal].0
    }

    /// Each terminal with each of its [first letters](Self::first_letters), in no order.
    pub(super) fn first_letters_of_all(&self) -> Option<Vec<(u32, u32)>> {
        let mut all = Vec::new();
        for &terminal in self.extremes.keys() {
            all.extend(self.first_letters(terminal)?.iter().map(|&letter| (terminal.0, letter)));
        }
        Some(all)
    }

    /// Whether each word of each terminal is one letter.
    pub(super) fn has_single_letters(&self) -> bool {
        self.extremes.values().all(|&(_, longest)| longest == 1)
    }

    /// A token that both these terminals begin with.
    pub(super) fn text_of(&self, [one, other]: [Sym; 2]) -> Option<&Spelled> {
        let others = self.first_letters(other)?;
        let letter = self.first_letters(one)?.iter().find(|letter| others.contains(letter))?;
        Some(&self.texts[*letter as usize])
    }

    /// The letters that a terminal's words begin with; `None` if its words differ in length.
    fn first_letters(&self, terminal: Sym) -> Option<&[u32]> {
        let Some(lengths) = self.lengths(terminal) else { return Some(&[]) };
        match &self.spelling {
            _ if lengths.start() != lengths.end() => None,
            Spelling::Tokens(letters) => Some(letters.get(terminal.index())),
            Spelling::Characters(patterns, letters) => {
                Some(letters.get(patterns.shortest(terminal)?[0]))
            }
        }
    }

    /// A terminal's words of one of those lengths.
    pub(super) fn words(
        &mut self,
        terminal: Sym,
        length: usize,
        diagrams: &mut Diagrams,
        limits: &Limits,
    ) -> Result<Words> {
        let all = self.matched(terminal, length, diagrams, limits)?;
        let Some(&(reserved, _)) = self.reserved.as_ref().filter(|r| r.1.contains(&terminal))
        else {
            return Ok(all);
        };
        let barred = self.matched(reserved, length, diagrams, limits)?;
        diagrams.difference(all, barred, limits)
    }

    /// The words of one length that a terminal or a marker matches, reserved or not.
    fn matched(
        &mut self,
        terminal: Sym,
        length: usize,
        diagrams: &mut Diagrams,
        limits: &Limits,
    ) -> Result<Words> {
        let (patterns, letters) = match &mut self.spelling {
            Spelling::Tokens(letters) => return Ok(diagrams.letters(letters.get(terminal.index()))),
            Spelling::Characters(patterns, letters) => (patterns, letters),
        };
        // By the number of characters read: the nodes that the automaton can be at.
        let (nfa, mut layers) = (&mut patterns.nfa, Lists::default());
        let mut next = vec![patterns.entries[&terminal]];
        for _ in 0..=length {
            limits.check_memory(diagrams.bytes() + size_of_val(layers.values()))?;
            let layer = nfa.closure(next);
            next = layer.iter().filter_map(|&at| Some(reads(nfa.nodes[at as usize])?.1)).collect();
            layers.push(layer);
        }
        let accepts = |&&at: &&u32| reads(nfa.nodes[at as usize]).is_none();
        let ends = layers.get(length).iter().filter(accepts);
        let mut rests: FxHashMap<u32, Words> = ends.map(|&at| (at, Words::EMPTY)).collect();
        for layer in (0..length).rev() {
            let mut longer = FxHashMap::default();
            for &at in layers.get(layer) {
                let Some((class, next)) = reads(nfa.nodes[at as usize]) else { continue };
                let head = diagrams.letters(letters.get(class));
                let product = |next: &u32| Product::new(head, *rests.get(next)?);
                let products: Vec<_> = nfa.closure(vec![next]).iter().filter_map(product).collect();
                longer.insert(at, diagrams.union(&products, &mut |_, _| Ok(()), limits)?);
            }
            rests = longer;
        }
        let whole = rests.values().filter(|&&words| words != Words::NONE).copied().map(Product::of);
        diagrams.union(&whole.collect::<Vec<_>>(), &mut |_, _| Ok(()), limits)
    }
}

/// Texts that the lexer treats in a way of their own, and that so need letters of their own.
#[derive(Clone, Copy, Debug)]
enum Marker {
    /// No pattern matches it.
    Reserved,
    /// It begins with what is skipped, so only a terminal of white space can match it.
    Space,
}

impl Marker {
    /// The number that it accepts as, which is past those of the symbols.
    fn number(self, grammar: &Grammar) -> Sym {
        Sym::new(grammar.symbol_count() + self as usize)
    }
}

/// The automaton of these terminals, and of each [`Marker`].
fn marked_patterns(parser: &Parser, terminals: &[Sym]) -> Result<Patterns> {
    let mut patterns = Patterns::new(parser, terminals)?;
    let grammar = parser.grammar();
    let split = parser.lexer.split;
    let lexing = &grammar.data().lexing;
    let reserved = lexing.reserved().map(|literal| terminal_hir(&literal, lexing, split));
    let reserved = Hir::alternation(reserved.collect());
    patterns.add(Marker::Reserved.number(grammar), &reserved, &parser.limits)?;
    if split == Split::Auto && grammar.lexicon().is_none() {
        let parsed = |source: &str| parse_pattern(source).expect("the grammar has checked it");
        let mut spaces = Vec::from_iter(lexing.spaces.iter().map(|source| parsed(source)));
        spaces.extend(spaces.is_empty().then(|| parsed(r"\s")));
        // Assertions are taken to hold here, and an empty match skips nothing. Leaving such a
        // pattern out can only make the search look at more.
        spaces.retain(|hir| {
            hir.properties().look_set().is_empty() && hir.properties().minimum_len() != Some(0)
        });
        let skipped = Hir::concat(vec![Hir::alternation(spaces), parsed("(?s).*")]);
        patterns.add(Marker::Space.number(grammar), &skipped, &parser.limits)?;
    }
    Ok(patterns)
}

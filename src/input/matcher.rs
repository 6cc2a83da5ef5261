//! Which terminals match a word, or match at a place in a text.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::pattern::Pattern;
use crate::grammar::symbol::{Kind, Ranges, Sym};
use crate::grammar::{Grammar, GrammarError, Split};
use crate::util::index::narrow;

/// Terminals by their text, as a prefix tree.
#[derive(Debug, Default)]
struct Trie {
    next: FxHashMap<(u32, char), u32>,
    /// By node but the root, which is 0: the terminals that end there.
    ends: Vec<Vec<Sym>>,
    /// A bit for the low seven bits of each first character. It saves most walks their hashing.
    firsts: u128,
}

impl Trie {
    fn insert(&mut self, key: &str, terminal: Sym) {
        self.firsts |= key.chars().next().map_or(0, first_bit);
        let mut node = 0;
        for c in key.chars() {
            node = *self.next.entry((node, c)).or_insert_with(|| {
                self.ends.push(Vec::new());
                narrow(self.ends.len())
            });
        }
        if node > 0 {
            self.ends[node as usize - 1].push(terminal);
        }
    }

    /// Follows characters, each paired with the offset at which it ends.
    fn walk(&self, chars: impl Iterator<Item = (char, usize)>, found: &mut Vec<(usize, Sym)>) {
        let mut node = 0;
        for (c, end) in chars {
            if node == 0 && self.firsts & first_bit(c) == 0 {
                return;
            }
            let Some(&next) = self.next.get(&(node, c)) else { return };
            node = next;
            found.extend(self.ends[node as usize - 1].iter().map(|&terminal| (end, terminal)));
        }
    }
}

fn first_bit(c: char) -> u128 {
    1 << (u32::from(c) % u128::BITS)
}

#[derive(Debug, Default)]
pub(super) struct Matcher {
    /// Every terminal that a rule uses, but placeholders.
    pub(super) terminals: Vec<Sym>,
    /// Literals by their whole text.
    words: FxHashMap<Box<str>, Vec<Sym>>,
    /// Literals for the splits that search a text.
    literals: Trie,
    caseless: Trie,
    classes: Vec<(Sym, Ranges)>,
    /// By ASCII character: the classes that hold it.
    ascii_classes: Vec<Vec<Sym>>,
    pub(super) patterns: Vec<(Sym, Pattern)>,
    /// Whether a space in a literal matches any run of white space.
    loose_spaces: bool,
    /// Whether every literal with a letter in it is one character long.
    pub(super) spells_by_letter: bool,
}

impl Matcher {
    pub(super) fn new(grammar: &Grammar, split: Split) -> Result<Matcher, GrammarError> {
        let mut used = vec![false; grammar.symbol_count()];
        for rule in &grammar.data().rules {
            rule.body.symbols().for_each(|symbol| used[symbol] = true);
        }
        let loose_spaces = split == Split::Auto;
        let mut matcher = Matcher { loose_spaces, spells_by_letter: true, ..Matcher::default() };
        for terminal in grammar.syms().filter(|&id| used[id] && grammar.is_terminal(id)) {
            let data = grammar.symbol_data(terminal);
            match &data.kind {
                Kind::Class(ranges) => matcher.classes.push((terminal, ranges.clone())),
                Kind::Pattern => {
                    let pattern = Pattern::new(&data.regex(), split);
                    matcher.patterns.push((terminal, pattern.map_err(|e| e.at(data.place))?));
                }
                kind => matcher.add_literal(terminal, &data.name, kind, split),
            }
            if !matches!(data.kind, Kind::Placeholder(_)) {
                matcher.terminals.push(terminal);
            }
        }
        matcher.ascii_classes =
            ('\0'..='\x7F').map(|c| matcher.search_classes(c).collect()).collect();
        Ok(matcher)
    }

    fn add_literal(&mut self, terminal: Sym, name: &str, kind: &Kind, split: Split) {
        let as_it_is = split == Split::Exact || name.is_ascii();
        let mut key: String = if as_it_is { name.to_owned() } else { name.nfc().collect() };
        if self.loose_spaces {
            key = key.split_whitespace().collect::<Vec<_>>().join(" ");
        }
        if key.chars().nth(1).is_some() && !matches!(kind, Kind::Placeholder(_)) {
            self.spells_by_letter &= !key.contains(char::is_alphabetic);
        }
        if *kind == Kind::Caseless {
            return self.caseless.insert(&key, terminal);
        }
        if matches!(split, Split::Auto | Split::Exact) {
            self.literals.insert(&key, terminal);
        }
        if key != name {
            self.words.entry(name.into()).or_default().push(terminal);
        }
        if !key.is_empty() {
            self.words.entry(key.into()).or_default().push(terminal);
        }
    }

    fn search_classes(&self, c: char) -> impl Iterator<Item = Sym> {
        self.classes.iter().filter_map(move |(terminal, ranges)| {
            let at = ranges.partition_point(|&(_, high)| high < c);
            ranges.get(at).is_some_and(|&(low, _)| low <= c).then_some(*terminal)
        })
    }

    /// Adds each terminal that matches the whole word to `found`, with the word's length.
    pub(super) fn whole(&self, word: &str, found: &mut Vec<(usize, Sym)>) {
        if !(self.classes.is_empty() && self.caseless.ends.is_empty() && self.patterns.is_empty()) {
            self.classes_and_caseless_at(word, 0, found);
            self.patterns_at(word, 0, found);
            found.retain(|&(end, _)| end == word.len());
        }
        found.extend(self.words.get(word).into_iter().flatten().map(|&t| (word.len(), t)));
    }

    /// Adds each literal and class that matches at `at` to `found`, with its end.
    pub(super) fn fixed_at(&self, text: &str, at: usize, found: &mut Vec<(usize, Sym)>) {
        self.literals.walk(self.chars(text, at), found);
        self.classes_and_caseless_at(text, at, found);
    }

    /// Adds each pattern that matches at `at` to `found`, with its end.
    pub(super) fn patterns_at(&self, text: &str, at: usize, found: &mut Vec<(usize, Sym)>) {
        let matched =
            |(terminal, pattern): &(Sym, Pattern)| Some((pattern.end(text, at)?, *terminal));
        found.extend(self.patterns.iter().filter_map(matched));
    }

    fn classes_and_caseless_at(&self, text: &str, at: usize, found: &mut Vec<(usize, Sym)>) {
        self.caseless
            .walk(self.chars(text, at).map(|(c, end)| (c.to_ascii_lowercase(), end)), found);
        let Some(c) = text[at..].chars().next() else { return };
        let with_end = |terminal: Sym| (at + c.len_utf8(), terminal);
        match self.ascii_classes.get(c as usize) {
            Some(classes) => found.extend(classes.iter().copied().map(with_end)),
            None => found.extend(self.search_classes(c).map(with_end)),
        }
    }

    /// The characters from `at` on, as literals see them, each with its end.
    fn chars(&self, text: &str, at: usize) -> impl Iterator<Item = (char, usize)> {
        let mut rest = &text[at..];
        std::iter::from_fn(move || {
            let mut c = rest.chars().next()?;
            rest = &rest[c.len_utf8()..];
            if self.loose_spaces && c.is_whitespace() {
                (c, rest) = (' ', rest.trim_start());
            }
            Some((c, text.len() - rest.len()))
        })
    }
}

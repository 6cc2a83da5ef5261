//! Random grammars. Each symbol goes by one letter: a capital for a nonterminal, and a small one
//! for a terminal.

use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::grammar::Symbol;
use cyk_forest::{Grammar, Parser, Split};
use proptest::prelude::*;

/// `S` is the start.
pub const NONTERMINALS: [char; 4] = ['S', 'A', 'B', 'C'];
/// What texts are made of.
pub const LETTERS: [char; 2] = ['a', 'b'];
/// Each terminal's letter and how it is written, in the order of their names.
pub const TERMINALS: [(char, &str); 6] =
    [('p', "/a+/"), ('q', "/b[ab]?/"), ('a', "'a'"), ('c', "'ab'"), ('b', "'b'"), ('d', "'bba'")];

/// The naive parser writes a repeat out this many times, which is more than any text needs.
const MOST_ROUNDS: usize = 12;

pub fn matches(terminal: char, text: &str) -> bool {
    match terminal {
        'p' => text.bytes().all(|byte| byte == b'a'),
        'q' => matches!(text, "b" | "ba" | "bb"),
        _ => written(terminal).trim_matches('\'') == text,
    }
}

/// Whether a terminal matches some longer text that begins so.
pub fn can_go_on(terminal: char, begun: &str) -> bool {
    ["a", "b", "ab", "ba", "bba"].iter().any(|more| matches(terminal, &format!("{begun}{more}")))
}

pub fn letter(symbol: Symbol<'_>) -> char {
    let terminal = TERMINALS.iter().find(|(_, text)| *text == symbol.to_string());
    terminal.map_or_else(|| symbol.name().chars().next().unwrap(), |found| found.0)
}

fn written(letter: char) -> String {
    match TERMINALS.iter().find(|terminal| terminal.0 == letter) {
        Some(terminal) => terminal.1.to_owned(),
        None if letter.is_lowercase() => format!("'{letter}'"),
        None => letter.to_string(),
    }
}

fn all_written(letters: &str) -> String {
    letters.chars().map(written).collect::<Vec<_>>().join(" ")
}

/// Part of a right-hand side: its text, and each sequence of symbols that it stands for.
type Part = (String, BTreeSet<String>);

fn sequence(letters: String) -> Part {
    (all_written(&letters), [letters].into())
}

fn joined((before, firsts): Part, (after, seconds): Part) -> Part {
    let pairs =
        firsts.iter().flat_map(|first| seconds.iter().map(move |next| first.clone() + next));
    (format!("{before} {after}"), pairs.collect())
}

/// A right-hand side with an option or a choice, and perhaps a repeat. A repeat holds a terminal,
/// so that no node has endless alternatives.
fn with_operators() -> impl Strategy<Value = Part> {
    let some = || "[SABaabcdpq]{1,2}";
    let choice = prop_oneof![
        "[SABabcdpq]{0,2}".prop_map(sequence),
        some().prop_map(|s| (format!("({})?", all_written(&s)), [String::new(), s].into())),
        (some(), some()).prop_map(|(one, other)| {
            (format!("({} | {})", all_written(&one), all_written(&other)), [one, other].into())
        }),
    ];
    let repeat = ("[abcpq]|[SA][ab]", 0..2usize).prop_map(|(round, fewest)| {
        let text = format!("({}){}", all_written(&round), ["*", "+"][fewest]);
        (text, (fewest..=MOST_ROUNDS).map(|rounds| round.repeat(rounds)).collect())
    });
    let rest = prop_oneof![3 => "[SAabq]?".prop_map(sequence), 1 => repeat];
    (choice, rest, any::<bool>())
        .prop_map(|(one, other, swap)| if swap { joined(other, one) } else { joined(one, other) })
}

#[derive(Clone)]
pub struct Rules {
    text: String,
    split: Split,
    /// The same rules with their operators written out: weights by left-hand and right-hand side.
    pub plain: BTreeMap<(char, String), f64>,
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl Rules {
    fn new(weights: BTreeMap<(char, Part), f64>, split: Split) -> Rules {
        let mut rules = Rules { text: "%start S\n".to_owned(), split, plain: BTreeMap::new() };
        for ((lhs, (text, sequences)), weight) in weights {
            rules.text += &format!("{lhs} -> {text} [{weight}]\n");
            for rhs in sequences {
                *rules.plain.entry((lhs, rhs)).or_default() += weight;
            }
        }
        rules
    }

    pub fn from_plain(weights: impl Iterator<Item = ((char, String), f64)>) -> Rules {
        let parts = weights.map(|((lhs, rhs), weight)| ((lhs, sequence(rhs)), weight));
        Rules::new(parts.collect(), Split::Chars)
    }

    pub fn grammar(&self) -> Grammar {
        self.text.parse().unwrap()
    }

    pub fn parser(&self) -> Parser {
        Parser::builder(&self.grammar()).split(self.split).build().unwrap()
    }
}

/// Grammars with empty rules, unit rules, cycles and undefined names.
fn grammars(rhs: BoxedStrategy<Part>, split: Split) -> impl Strategy<Value = Rules> {
    let weight = || (1..12).prop_map(|n| f64::from(n) / 50.0);
    let lhs = prop::sample::select(&NONTERMINALS);
    let others = prop::collection::btree_map((lhs, rhs.clone()), weight(), 2..9);
    (rhs, weight(), others).prop_map(move |(first, weight, mut all)| {
        all.insert(('S', first), weight);
        Rules::new(all, split)
    })
}

/// Plain rules over the terminals `a` and `b`.
pub fn plain_rules() -> impl Strategy<Value = Rules> {
    grammars("[SSABCaab]{0,3}|[ab]|[SA][SB]".prop_map(sequence).boxed(), Split::Chars)
}

/// Those, or rules with operators, longer literals and patterns, which all may overlap.
pub fn rules() -> impl Strategy<Value = Rules> {
    prop_oneof![plain_rules(), grammars(with_operators().boxed(), Split::Exact)]
}

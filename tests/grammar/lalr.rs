//! A plain LALR(1) parser generator, to hold precedence against. It builds the canonical LR(1) states
//! and merges those with the same items, which is slow but hard to get wrong.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::Tree;
use proptest::prelude::*;

const END: char = '$';
/// In a right-hand side, an action in the middle of the rule.
const ACTION: char = '.';

#[derive(Clone, Debug)]
pub struct Production {
    lhs: char,
    rhs: Vec<char>,
    mark: Option<char>,
}

/// Lower-case letters are tokens, of which `m` is only a marker.
#[derive(Clone, Debug)]
pub struct Declared {
    rules: Vec<Production>,
    /// By token that is declared: its level.
    levels: BTreeMap<char, usize>,
    /// By level.
    directives: Vec<&'static str>,
}

pub fn declared_grammars() -> impl Strategy<Value = Declared> {
    let rhs = prop_oneof![3 => "[abcSSAB]{0,3}", 2 => "[SA]?[abc][SA]", 1 => "[abSA]\\.[abSA]"];
    let rules =
        prop::collection::vec(("[SSSAB]", rhs, prop::option::weighted(0.25, "[abcm]")), 2..8);
    let levels = prop::collection::vec(prop::option::weighted(0.8, 0..3usize), 4);
    let directive = prop::sample::select(&["left", "right", "nonassoc", "precedence"][..]);
    (rules, levels, prop::collection::vec(directive, 3)).prop_map(|(drawn, levels, directives)| {
        let levels: BTreeMap<char, usize> =
            "abcm".chars().zip(levels).filter_map(|(token, level)| Some((token, level?))).collect();
        let ends = [("S", "c"), ("A", "a"), ("B", "b")].map(|(l, r)| (l.into(), r.into(), None));
        let (mut seen, mut rules) = (BTreeSet::new(), Vec::new());
        for (lhs, rhs, mark) in drawn.into_iter().chain(ends) {
            if seen.insert((lhs.clone(), rhs.replace(ACTION, ""))) {
                let mark = mark.and_then(|m| m.chars().next()).filter(|m| levels.contains_key(m));
                rules.push(Production {
                    lhs: lhs.parse().unwrap(),
                    rhs: rhs.chars().collect(),
                    mark,
                });
            }
        }
        Declared { rules, levels, directives }
    })
}

impl Declared {
    pub fn text(&self) -> String {
        let name = |symbol: char| match symbol {
            ACTION => " %action".to_owned(),
            'a'..='c' => format!(" '{symbol}'"),
            _ => format!(" {symbol}"),
        };
        let mut text = String::from("%start S\n");
        for (level, directive) in self.directives.iter().enumerate() {
            let own = self.levels.iter().filter(|entry| *entry.1 == level);
            let names: String = own.map(|entry| name(*entry.0)).collect();
            if !names.is_empty() {
                text += &format!("%{directive}{names}\n");
            }
        }
        for rule in &self.rules {
            let rhs: String = rule.rhs.iter().map(|&symbol| name(symbol)).collect();
            let mark = rule.mark.map(|mark| format!(" %prec{}", name(mark))).unwrap_or_default();
            text += &format!("{} ->{rhs}{mark}\n", rule.lhs);
        }
        text
    }
}

/// A rule, and the number of its symbols before the dot.
type Item = (usize, usize);
type Core = BTreeSet<Item>;
type Canonical = BTreeSet<(Item, char)>;

#[derive(Debug, Default)]
struct Row {
    moves: BTreeMap<char, Core>,
    reductions: BTreeSet<(usize, char)>,
}

#[derive(Debug)]
pub struct Tables {
    /// The user's rules, one empty rule for each action, and last the rule of the whole text.
    rules: Vec<Production>,
    start: Core,
    rows: BTreeMap<Core, Row>,
}

impl Tables {
    pub fn new(grammar: &Declared) -> Tables {
        let mut rules = grammar.rules.clone();
        let actions = rules.iter_mut().flat_map(|rule| &mut rule.rhs).filter(|s| **s == ACTION);
        let names = Vec::from_iter(actions.zip('0'..).map(|(action, name)| {
            *action = name;
            name
        }));
        rules.extend(names.into_iter().map(|lhs| Production { lhs, rhs: Vec::new(), mark: None }));
        rules.push(Production { lhs: 'Z', rhs: vec!['S', END], mark: None });

        let mut tables = Tables { rules, start: Core::new(), rows: BTreeMap::new() };
        let core = |state: &Canonical| state.iter().map(|entry| entry.0).collect::<Core>();
        let first = tables.closure([((tables.rules.len() - 1, 0), END)].into());
        tables.start = core(&first);
        let (mut seen, mut todo) = (BTreeSet::new(), vec![first]);
        while let Some(state) = todo.pop() {
            let mut row = tables.rows.remove(&core(&state)).unwrap_or_default();
            let mut kernels: BTreeMap<char, Canonical> = BTreeMap::new();
            for &((rule, dot), next) in &state {
                match tables.rules[rule].rhs.get(dot) {
                    Some(&read) => kernels.entry(read).or_default().insert(((rule, dot + 1), next)),
                    None => row.reductions.insert((rule, next)),
                };
            }
            for (read, kernel) in kernels {
                let next = tables.closure(kernel);
                row.moves.insert(read, core(&next));
                todo.extend(seen.insert(next.clone()).then_some(next));
            }
            tables.rows.insert(core(&state), row);
        }
        tables.resolve(grammar);
        tables
    }

    fn closure(&self, mut state: Canonical) -> Canonical {
        let mut todo = Vec::from_iter(state.clone());
        while let Some(((rule, dot), next)) = todo.pop() {
            let Some((&read, rest)) = self.rules[rule].rhs[dot..].split_first() else { continue };
            let firsts = self.firsts([rest, &[next]].concat());
            for inner in (0..self.rules.len()).filter(|&inner| self.rules[inner].lhs == read) {
                let items = firsts.iter().map(|&first| ((inner, 0), first));
                todo.extend(items.filter(|&item| state.insert(item)));
            }
        }
        state
    }

    fn firsts(&self, symbols: Vec<char>) -> BTreeSet<char> {
        let mut nullable = BTreeSet::new();
        for rule in self.rules.iter().cycle().take(4 * self.rules.len()) {
            if rule.rhs.iter().all(|symbol| nullable.contains(symbol)) {
                nullable.insert(rule.lhs);
            }
        }
        let (mut corners, mut todo) = (BTreeSet::new(), vec![&symbols]);
        while let Some(symbols) = todo.pop() {
            let empty = symbols.iter().take_while(|symbol| nullable.contains(*symbol)).count();
            for &symbol in symbols.iter().take(empty + 1).filter(|&&s| corners.insert(s)) {
                todo.extend(self.rules.iter().filter(|r| r.lhs == symbol).map(|r| &r.rhs));
            }
        }
        corners.into_iter().filter(|&symbol| symbol == END || symbol.is_lowercase()).collect()
    }

    fn resolve(&mut self, grammar: &Declared) {
        for row in self.rows.values_mut() {
            for (number, next) in row.reductions.clone() {
                let rule = &self.rules[number];
                let source = rule.mark.or(rule.rhs.iter().copied().rfind(|s| s.is_lowercase()));
                let own = source.and_then(|source| grammar.levels.get(&source));
                let levels = own.zip(grammar.levels.get(&next));
                let Some((own, other)) = levels.filter(|_| row.moves.contains_key(&next)) else {
                    continue;
                };
                let (reduces, shifts) = match (own.cmp(other), grammar.directives[*own]) {
                    (Ordering::Greater, _) | (Ordering::Equal, "left") => (true, false),
                    (Ordering::Less, _) | (Ordering::Equal, "right") => (false, true),
                    (Ordering::Equal, directive) => {
                        (directive == "precedence", directive == "precedence")
                    }
                };
                row.reductions.retain(|&entry| reduces || entry != (number, next));
                row.moves.retain(|&read, _| shifts || read != next);
            }
        }
    }

    /// Whether the tables have every action that it takes to build a tree of a word.
    pub fn allow(&self, tree: &Tree, word: &str) -> bool {
        // The rules of the leftmost derivation.
        let rules = tree.fold(|node, below: Vec<Vec<usize>>| {
            node.rule().map(|rule| rule.index()).into_iter().chain(below.concat()).collect()
        });
        let rest = &mut word.chars().chain([END]).peekable();
        self.read('S', &self.start, &mut rules.into_iter(), rest).is_some()
    }

    /// The state after a symbol.
    fn read(
        &self,
        symbol: char,
        state: &Core,
        rules: &mut impl Iterator<Item = usize>,
        rest: &mut std::iter::Peekable<impl Iterator<Item = char>>,
    ) -> Option<&Core> {
        if symbol.is_lowercase() {
            rest.next();
        } else {
            let rule = match symbol {
                'A'..='Z' => rules.next()?,
                action => self.rules.iter().position(|rule| rule.lhs == action)?,
            };
            let mut top = state;
            for &child in &self.rules[rule].rhs {
                top = self.read(child, top, rules, rest)?;
            }
            self.rows[top].reductions.get(&(rule, *rest.peek()?))?;
        }
        self.rows[state].moves.get(&symbol)
    }
}

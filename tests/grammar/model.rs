//! Random grammars, and their short words found by brute force.

use std::collections::{BTreeMap, BTreeSet};

use cyk_forest::Grammar;
use proptest::prelude::*;

use crate::support::read;

/// The last has no rules. All but the first are names that a transform might pick.
pub const NAMES: [&str; 5] = ["S", "S0", "S_1", "T_a", "T_b"];

/// `A0 -> A1`, `A1 -> A2` and so on, with `link` making each right-hand side from the next name.
pub fn chain(length: usize, link: impl Fn(&str) -> String, last: &str) -> Grammar {
    let rule = |at: usize| format!("A{at} -> {}\n", link(&format!("A{}", at + 1)));
    read(&format!("{}A{length} -> {last}", (0..length).map(rule).collect::<String>()))
}

#[derive(Clone, Debug)]
pub enum Part {
    Letter(char),
    Name(String),
    Sequence(Vec<Part>),
    Choice(Vec<Part>),
    Repeat(Box<Part>, usize, Option<usize>),
}

pub type Words = BTreeSet<String>;

pub fn joined(left: &Words, right: &Words, longest: usize) -> Words {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a.len() + b.len() <= longest).map(|(a, b)| format!("{a}{b}")).collect()
}

impl Part {
    fn text(&self) -> String {
        let all = |parts: &[Part]| parts.iter().map(Part::text).collect::<Vec<_>>();
        match self {
            Part::Letter(letter) => format!("'{letter}'"),
            Part::Name(name) => name.clone(),
            Part::Sequence(parts) => all(parts).join(" "),
            Part::Choice(parts) => format!("({})", all(parts).join(" | ")),
            Part::Repeat(part, min, None) => format!("({}){{{min},}}", part.text()),
            Part::Repeat(part, min, Some(max)) => format!("({}){{{min},{max}}}", part.text()),
        }
    }

    /// Folds the part: `leaf` gives the value of a symbol, `one` that of the empty word, and `then`
    /// that of two in a row. A repeat without a bound goes on until it brings nothing new.
    pub fn values<T: Ord + Clone>(
        &self,
        one: &T,
        leaf: &dyn Fn(&Part) -> BTreeSet<T>,
        then: &impl Fn(&BTreeSet<T>, &BTreeSet<T>) -> BTreeSet<T>,
    ) -> BTreeSet<T> {
        let of = |part: &Part| part.values(one, leaf, then);
        let unit = BTreeSet::from([one.clone()]);
        match self {
            Part::Letter(_) | Part::Name(_) => leaf(self),
            Part::Sequence(parts) => parts.iter().fold(unit, |so_far, p| then(&so_far, &of(p))),
            Part::Choice(parts) => parts.iter().flat_map(of).collect(),
            Part::Repeat(part, min, max) => {
                let once = of(part);
                let mut all = (0..*min).fold(unit, |so_far, _| then(&so_far, &once));
                for _ in *min..max.unwrap_or(usize::MAX) {
                    let known = all.len();
                    all.extend(then(&all, &once));
                    if all.len() == known {
                        break;
                    }
                }
                all
            }
        }
    }
}

/// The first rule gives the start symbol.
#[derive(Clone, Debug)]
pub struct Model(pub Vec<(String, Part)>);

impl Model {
    /// The model of a plain grammar whose terminals are single letters.
    pub fn of(grammar: &Grammar) -> Model {
        let mut rules: Vec<_> = grammar.rules().collect();
        rules.sort_by_key(|rule| rule.lhs() != grammar.start());
        let rules = rules.into_iter().map(|rule| {
            assert!(rule.is_plain());
            let parts = rule.rhs().map(|symbol| match symbol.is_terminal() {
                true => Part::Letter(symbol.name().parse().unwrap()),
                false => Part::Name(symbol.name().to_owned()),
            });
            (rule.lhs().name().to_owned(), Part::Sequence(parts.collect()))
        });
        Model(rules.collect())
    }

    pub fn start(&self) -> &str {
        &self.0[0].0
    }

    pub fn grammar(&self) -> Grammar {
        read(&self.text(|_| String::new()))
    }

    /// With `suffix` writing what comes after each rule, given its number.
    pub fn text(&self, suffix: impl Fn(usize) -> String) -> String {
        let rules = self.0.iter().enumerate();
        let lines =
            rules.map(|(at, (lhs, rhs))| format!("{lhs} -> {} {}\n", rhs.text(), suffix(at)));
        format!("%start {}\n{}", self.start(), lines.collect::<String>())
    }

    /// By name: the least sets that the rules allow. Each symbol also has its `own` values.
    pub fn fixed_point<T: Ord + Clone>(
        &self,
        one: T,
        own: impl Fn(&Part) -> Option<T>,
        then: impl Fn(&BTreeSet<T>, &BTreeSet<T>) -> BTreeSet<T>,
    ) -> BTreeMap<String, BTreeSet<T>> {
        let mut sets: BTreeMap<String, BTreeSet<T>> = BTreeMap::new();
        loop {
            let before = sets.clone();
            for (lhs, rhs) in &self.0 {
                let leaf = |part: &Part| {
                    let derived = if let Part::Name(name) = part { sets.get(name) } else { None };
                    derived.into_iter().flatten().cloned().chain(own(part)).collect()
                };
                let values = rhs.values(&one, &leaf, &then);
                sets.entry(lhs.clone()).or_default().extend(values);
            }
            if sets == before {
                return sets;
            }
        }
    }

    /// The sentences of at most so many letters.
    pub fn language(&self, longest: usize) -> Words {
        let letter =
            |part: &Part| if let Part::Letter(c) = part { Some(c.to_string()) } else { None };
        let mut words = self.fixed_point(String::new(), letter, |a, b| joined(a, b, longest));
        words.remove(self.start()).unwrap()
    }
}

fn symbol() -> impl Strategy<Value = Part> + Clone {
    prop_oneof![
        9 => prop_oneof![Just('a'), Just('b')].prop_map(Part::Letter),
        10 => (0..4usize).prop_map(|at| Part::Name(NAMES[at].to_owned())),
        1 => Just(Part::Name(NAMES[4].to_owned())),
    ]
}

fn models(part: impl Strategy<Value = Part>) -> impl Strategy<Value = Model> {
    let rule = (0..4usize, prop::collection::vec(part, 0..4));
    prop::collection::vec(rule, 1..10).prop_map(|mut rules| {
        rules[0].0 = 0;
        let named = |(lhs, rhs): (usize, _)| (NAMES[lhs].to_owned(), Part::Sequence(rhs));
        Model(rules.into_iter().map(named).collect())
    })
}

/// Plain rules, with empty rules, unit rules and cycles among them.
pub fn plain_models() -> impl Strategy<Value = Model> {
    models(symbol())
}

/// Half of them have groups and operators.
pub fn any_models() -> impl Strategy<Value = Model> {
    let group = prop::collection::vec(symbol(), 0..3).prop_map(Part::Sequence);
    let repeat = |(part, min, more): (Part, usize, Option<usize>)| {
        Part::Repeat(Box::new(part), min, more.map(|more| min + more))
    };
    let part = prop_oneof![
        4 => symbol(),
        1 => prop::collection::vec(group.clone(), 2..4).prop_map(Part::Choice),
        1 => (group, 0..3usize, prop::option::weighted(0.7, 0..2usize)).prop_map(repeat),
    ];
    prop_oneof![plain_models(), models(part)]
}

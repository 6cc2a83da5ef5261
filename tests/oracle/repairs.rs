//! Repairs against the edit distance to every short sentence.

use std::collections::BTreeSet;

use cyk_forest::{Error, Parser, Repair, Split};
use proptest::prelude::*;

use crate::naive::{Naive, words};
use crate::random::{Rules, plain_rules, rules};
use crate::support::seeded;

/// The sentences of up to so many letters are all tried.
const LONGEST: usize = 6;

/// A replacement costs as much as the dearer of its two letters.
fn distance(text: &str, sentence: &str, cost: impl Fn(char) -> u64) -> u64 {
    let mut row = vec![0];
    for new in sentence.chars() {
        row.push(row[row.len() - 1] + cost(new));
    }
    for old in text.chars() {
        let mut next = vec![row[0] + cost(old)];
        for (at, new) in sentence.chars().enumerate() {
            let replaced = row[at] + if old == new { 0 } else { cost(old).max(cost(new)) };
            next.push(replaced.min(row[at + 1] + cost(old)).min(next[at] + cost(new)));
        }
        row = next;
    }
    row[row.len() - 1]
}

/// The least distance and the sentences that have it, if no longer sentence can be as near.
fn nearest(
    rules: &Rules,
    text: &str,
    cost: impl Fn(char) -> u64,
) -> Option<(u64, BTreeSet<String>)> {
    let sentences = words(LONGEST).into_iter().filter(|word| Naive::new(rules, word).accepts());
    let measured = Vec::from_iter(sentences.map(|word| (distance(text, &word, &cost), word)));
    let least = measured.iter().map(|it| it.0).min()?;
    let all = measured.into_iter().filter(|it| it.0 == least).map(|it| it.1);
    (text.len() + least as usize <= LONGEST).then(|| (least, all.collect()))
}

fn letters(repair: &Repair) -> String {
    repair.text().replace(' ', "")
}

fn applied(repair: &Repair, text: &str) -> String {
    let mut text = text.to_owned();
    for edit in repair.edits().iter().rev() {
        text.replace_range(edit.byte_range(), edit.new_text());
    }
    text
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_repair_is_a_nearest_sentence(rules in rules(), text in "[aabb?]{0,4}") {
        let repair = match rules.parser().repair(&text) {
            Err(Error::NoSentence) => {
                prop_assert!(!words(LONGEST).iter().any(|word| Naive::new(&rules, word).accepts()));
                return Ok(());
            }
            repair => repair?,
        };
        prop_assert!(rules.parser().recognize(repair.text())?.is_accepted());
        prop_assert_eq!(applied(&repair, &text), repair.text());
        prop_assert_eq!(repair.edits().len() as u64, repair.cost());
        prop_assert_eq!(repair.forest()?.count()?, rules.parser().parse(repair.text())?.count()?);
        if let Some((least, sentences)) = nearest(&rules, &text, |_| 1) {
            prop_assert_eq!((repair.cost(), repair.is_least()), (least, true));
            prop_assert!(sentences.contains(&letters(&repair)));
        }
    }

    #[test]
    fn the_list_has_each_nearest_sentence_once(
        rules in plain_rules(),
        text in "[aabb?]{0,4}",
        cost_of_a in 1..4u16,
        split in prop::sample::select(&[Split::Chars, Split::Auto, Split::Exact]),
        is_of_tokens in any::<bool>(),
    ) {
        let grammar = rules.grammar();
        let mut repairer = Parser::builder(&grammar).split(split).build()?.repairer();
        if let Some(a) = grammar.terminal("a").and_then(|a| a.terminal_id()) {
            repairer = repairer.cost(a, cost_of_a.try_into()?);
        }
        let is_dear = |letter: char| letter == 'a' && grammar.terminal("a").is_some();
        let cost = |letter: char| if is_dear(letter) { cost_of_a.into() } else { 1 };
        let Some((least, sentences)) = nearest(&rules, &text, cost) else { return Ok(()) };
        let tokens = Vec::from_iter(text.chars().map(String::from));
        let all = match split {
            _ if is_of_tokens => repairer.all(&tokens)?,
            Split::Auto => repairer.all(tokens.join(" "))?,
            _ => repairer.all(&text)?,
        };
        prop_assert!(all.iter().all(|repair| repair.cost() == least && repair.is_exhaustive()));
        prop_assert_eq!(all.len(), sentences.len());
        prop_assert_eq!(BTreeSet::from_iter(all.iter().map(letters)), sentences);
    }
}

//! What sentences use of a grammar, and sentences that use all of it.

use std::collections::BTreeSet;

use cyk_forest::forest::Coverage;
use cyk_forest::{Error, Parser};
use proptest::prelude::*;

use crate::naive::{Naive, words};
use crate::random::{letter, plain_rules};
use crate::regular_rules;
use crate::support::{parser, seeded};

fn coverage<'t>(parser: &Parser, texts: impl IntoIterator<Item = &'t str>) -> Coverage {
    let coverage = Coverage::new(parser.grammar());
    for text in texts {
        coverage.add(&parser.parse(text).unwrap()).unwrap();
    }
    coverage
}

fn unused(coverage: &Coverage) -> Vec<String> {
    coverage.unused().map(|part| part.to_string()).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_rule_is_used_if_any_tree_has_it(rules in plain_rules()) {
        let parser = rules.parser();
        for word in words(4) {
            let naive = Naive::new(&rules, &word);
            if !naive.accepts() {
                continue;
            }
            let mut expected = BTreeSet::new();
            for node in naive.descendants(naive.root).into_iter().chain([naive.root]) {
                for (children, _) in naive.alternatives(node) {
                    expected.insert((node.0, String::from_iter(children.iter().map(|it| it.0))));
                }
            }
            let coverage = coverage(&parser, [word.as_str()]);
            let used = coverage.parts().filter(|part| part.sentences() > 0).map(|part| part.rule());
            let used = used.map(|rule| (letter(rule.lhs()), rule.rhs().map(letter).collect()));
            prop_assert_eq!(BTreeSet::from_iter(used), expected, "{}", word);
        }
    }

    #[test]
    fn a_cover_uses_all_that_short_sentences_do(text in regular_rules(&["'a'", "'b'"])) {
        let parser = parser(&text);
        let (sentences, reported) = parser.generator().unwrap().cover().unwrap();
        let measured = coverage(&parser, sentences.iter().map(|tokens| tokens.text()));
        prop_assert_eq!(unused(&reported), unused(&measured));

        // The shortest children with a branch may then count for an earlier rule.
        let mut warnings = parser.grammar().warnings().iter();
        let rules_overlap = warnings.any(|it| it.message().contains("match the same children"));
        let spaced = |word: &String| Vec::from_iter(word.chars().map(String::from)).join(" ");
        let short = Vec::from_iter(words(4).iter().map(spaced));
        let short = short.iter().map(String::as_str).filter(|text| parser.parse(*text).is_ok());
        for (wanted, reached) in coverage(&parser, short).parts().zip(measured.parts()) {
            let is_missed = wanted.sentences() > 0 && reached.sentences() == 0;
            prop_assert!(!is_missed || wanted.is_branch() && rules_overlap, "{}", wanted);
        }
    }
}

#[test]
fn two_branches_with_the_same_symbol_are_told_apart() {
    let parser = parser("S -> ('a' 'x' | 'b' 'x') 'x'? ('c' 'd'*)?");
    assert_eq!(unused(&coverage(&parser, ["a x c"])), ["'b' 'x'", "'x'", "'d'"]);
    assert_eq!(unused(&coverage(&parser, ["b x x", "a x"])), ["'c' 'd'*"]);
}

#[test]
fn a_tree_that_precedence_removes_uses_nothing() {
    let rules = "%left '+'\n%left '*'\nS -> E | Product\nProduct -> 'n' '*' 'n' '!'\n\
                 E -> E '+' E | E '*' E | 'n'";
    let coverage = coverage(&parser(rules), ["n + n", "n + n + n"]);
    assert_eq!(unused(&coverage), ["S -> Product", "Product -> 'n' '*' 'n' '!'", "E -> E '*' E"]);
    let sums = coverage.parts().find(|part| part.to_string() == "E -> E '+' E").unwrap();
    assert_eq!(sums.sentences(), 2);
}

#[test]
fn a_cover_avoids_a_text_that_the_lexer_would_read_as_a_keyword() {
    let parser = parser("%reserved\nS -> 'a' | /[ab]/ '!' | Lost\nLost -> Lost 'x'");
    let (sentences, coverage) = parser.generator().unwrap().cover().unwrap();
    assert!(sentences.iter().map(|tokens| tokens.text()).eq(["a", "b !"]));
    assert_eq!(unused(&coverage), ["S -> Lost", "Lost -> Lost 'x'"]);
}

#[test]
fn a_forest_of_another_grammar_is_refused() {
    let coverage = Coverage::new(parser("S -> 'a'").grammar());
    let foreign = parser("S -> 'a' | 'b'").parse("b").unwrap();
    assert!(matches!(coverage.add(&foreign), Err(Error::ForeignTokens)));
}

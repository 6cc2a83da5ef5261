//! Finding a lexer rule that calls itself before it has read anything.

use crate::grammar::{LexerRule, Pattern};
use crate::util::{Lists, components};

pub(super) fn left_recursive(rules: &[LexerRule]) -> Option<&LexerRule> {
    // At first all rules count as empty, which finds every call that could ever come first.
    let mut can_be_empty = vec![true; rules.len()];
    let order = components(&first_calls(rules, &can_be_empty)).order;
    can_be_empty.fill(false);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for number in order.iter().map(|&number| number as usize) {
            let is_empty = add_first_calls(&rules[number].pattern, &can_be_empty, &mut Vec::new());
            has_changed |= std::mem::replace(&mut can_be_empty[number], is_empty) != is_empty;
        }
    }
    let cyclic = components(&first_calls(rules, &can_be_empty)).cyclic;
    rules.iter().zip(cyclic).find_map(|(rule, is_cyclic)| is_cyclic.then_some(rule))
}

/// By rule: those that it can call before it reads.
fn first_calls(rules: &[LexerRule], can_be_empty: &[bool]) -> Lists<u32> {
    let (mut all, mut calls) = (Lists::default(), Vec::new());
    for rule in rules {
        add_first_calls(&rule.pattern, can_be_empty, &mut calls);
        all.push(calls.drain(..));
    }
    all
}

/// Also says whether the pattern can be empty.
fn add_first_calls(pattern: &Pattern, can_be_empty: &[bool], calls: &mut Vec<u32>) -> bool {
    let mut parts = pattern.parts().iter().map(|part| add_first_calls(part, can_be_empty, calls));
    match *pattern {
        Pattern::One(_) | Pattern::End => false,
        Pattern::Sequence(_) | Pattern::Assertion(_) => parts.all(|is_empty| is_empty),
        Pattern::Choice(_) => parts.filter(|&is_empty| is_empty).count() > 0,
        Pattern::Repeat { min, .. } => parts.all(|is_empty| is_empty) || min == 0,
        Pattern::Call(called) => {
            calls.push(called);
            can_be_empty[called as usize]
        }
    }
}

//! Tokens that are spelled out in rules, as in `NUM = [0-9]+`. A lexer skips white space between
//! any two terminals, so it would read `4 2` as one of them.

use crate::grammar::{Kind, Op, RuleData, Sym, is_like_token};
use crate::notation::assemble::Rules;
use crate::util::{Lists, is_word_char, reachable};

/// Warns of one rule that repeats characters of words and has nothing else. A class shows
/// that, and so does a name in capitals.
pub(super) fn warn_of_spaces(rules: &mut Rules<'_>) {
    let draft = &rules.draft;
    if draft.lexing.split.is_exact() {
        return;
    }
    let symbols = draft.symbols();
    let uses = draft.rules.iter().flat_map(|rule| rule.body.symbols().map(|it| (it.0, rule.lhs.0)));
    let users = Lists::grouped(symbols.len(), &Vec::from_iter(uses));
    // By symbol: whether it leads to a terminal that passes a test.
    let leading_to = |test: &dyn Fn(&Kind, &str) -> bool| {
        let passing = symbols
            .iter()
            .zip(0..)
            .filter(|(it, _)| it.kind != Kind::Nonterminal && test(&it.kind, &it.name));
        reachable(&users, passing.map(|(_, number)| number))
    };
    let is_class = |kind: &Kind| matches!(kind, Kind::Class(_));
    let has_class = leading_to(&|kind, _| is_class(kind));
    let has_letter = leading_to(&|kind, name| is_class(kind) || name.contains(is_word_char));
    let has_longer = leading_to(&|kind, name| !is_class(kind) && name.chars().nth(1).is_some());

    let is_token =
        |name: Sym| has_class[name] || has_letter[name] && is_like_token(&symbols[name].name);
    let repeats = |rule: &RuleData| {
        rule.body
            .ops()
            .iter()
            .any(|op| matches!(op, Op::Repeat { max, .. } if max.is_none_or(|it| it > 1)))
    };
    let spelled = |rule: &&RuleData| is_token(rule.lhs) && !has_longer[rule.lhs] && repeats(rule);
    // Rules lead from the whole to its parts, so the last is likeliest to be a single token.
    if let Some(RuleData { lhs, place: Some(place), .. }) = draft.rules.iter().rfind(spelled) {
        let message =
            format!("`{}` is spelled out, so white space may stand inside it", symbols[*lhs].name);
        let hint = "for one token, write a pattern such as `/[0-9]+/`; or split the text exactly";
        rules.doubts.warn(message, hint, *place);
    }
}

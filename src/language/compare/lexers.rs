//! Where two lexers may treat one text differently, apart from what their terminals match.

use std::collections::BTreeMap;

use regex_syntax::hir::Hir;

use crate::Parser;
use crate::grammar::{Effect, Grammar, Kind, Lexicon, Policy, Split, Sym, parse_pattern};
use crate::lexer::{Duty, Lexer, Purpose, has_lazy_repeat, terminal_hir};

/// Whether two parsers must accept the same texts if they accept the same rows of
/// [strict letters](super::letters::Letters::strict).
pub(super) fn are_alike([one, other]: [&Parser; 2]) -> bool {
    one.lexer.split == other.lexer.split
        && one.grammar().lexer_policy() == other.grammar().lexer_policy()
        && settings(&one.lexer).is_some_and(|own| Some(own) == settings(&other.lexer))
}

/// All that a lexer goes by besides its terminals. `None` if it has more than that can tell.
fn settings(lexer: &Lexer) -> Option<Vec<String>> {
    let vocabulary = &lexer.vocabulary;
    let has_wildcard = vocabulary.expressions.iter().any(|it| it.purpose == Purpose::Wildcard);
    if lexer.takes_unknown_words() || has_wildcard || lexer.contenders.is_contextual {
        return None;
    }
    let lexing = &lexer.grammar.data().lexing;
    let mut settings = vec![format!("{:?}", lexing.indentation.as_ref().map(|it| it.tab))];
    if let Some(lexicon) = &lexing.lexicon {
        settings.push(format!("{:?}", (lexicon.tries_every_end, &lexing.indentation)));
        settings.extend(competing_rules(&lexer.grammar, lexicon));
    } else if !lexer.split.is_exact() {
        let [mut ignored, mut spaces] = [lexing.ignored.clone(), lexing.spaces.clone()];
        ignored.sort_unstable();
        spaces.sort_unstable();
        let cuts_words = lexer.split == Split::Auto && !vocabulary.spells_by_letter;
        let cuts = cuts_words.then_some(vocabulary.lists_numbers);
        settings.push(format!("{:?}", (ignored, spaces, cuts)));
    }
    Some(settings)
}

/// The rules of another tool's lexer that bear on a text whatever the parser expects, in an order
/// that matters.
fn competing_rules(grammar: &Grammar, lexicon: &Lexicon) -> Vec<String> {
    let mut rules = Vec::from_iter(lexicon.rules.iter().zip(descriptions(lexicon)));
    match lexicon.policy {
        Policy::Dynamic => {
            rules.retain(|(rule, _)| !matches!(rule.effect, Effect::Token(_)));
            rules.sort_by(|a, b| a.1.cmp(&b.1));
        }
        Policy::Ordered => rules.sort_by(|a, b| a.1.cmp(&b.1)),
        // Literals never tie with each other. Those that ANTLR makes for the parser's rules come first.
        Policy::Longest => {
            let terminals = tokens(grammar);
            let is_literal =
                |terminal: &Sym| grammar.symbol_data(*terminal).kind.is_literal_token();
            let literals = rules
                .iter()
                .take_while(|it| terminals.get(&number(it.0.effect)).is_some_and(is_literal));
            let count = literals.count();
            rules[..count].sort_by(|a, b| a.1.cmp(&b.1));
        }
    }
    rules.into_iter().map(|(_, description)| description).collect()
}

fn number(effect: Effect) -> Option<u32> {
    if let Effect::Token(number) = effect { Some(number) } else { None }
}

fn tokens(grammar: &Grammar) -> BTreeMap<Option<u32>, Sym> {
    let numbered = |symbol: Sym| match &grammar.symbol_data(symbol).kind {
        Kind::Token(token) => Some((Some(token.number), symbol)),
        _ => None,
    };
    grammar.syms().filter_map(numbered).collect()
}

/// By rule: a text that another rule has only if it does the same.
fn descriptions(lexicon: &Lexicon) -> Vec<String> {
    let mut earlier = BTreeMap::new();
    let mut all = Vec::new();
    for (index, rule) in lexicon.rules.iter().enumerate() {
        let effect = number(rule.effect).is_none().then_some(rule.effect);
        let rank = lexicon.ordering.terminals.get(index);
        let parts = (&rule.pattern, &rule.exactly, rule.mode, effect, &rule.switches, rank);
        let description = format!("{parts:?}");
        // Of two equal rules, only the first may ever win.
        let twins = earlier.entry(description.clone()).and_modify(|it| *it += 1).or_insert(0);
        let twins = if lexicon.policy == Policy::Dynamic { 0 } else { *twins };
        all.push(format!("{description} {twins}"));
    }
    all
}

/// The terminals that are more than a set of texts, each with all its definitions. Two of them are
/// known to match alike only by having the same.
pub(super) fn opaque_terminals(parser: &Parser, terminals: &[Sym]) -> Vec<(Sym, String)> {
    let (grammar, lexer) = (parser.grammar(), &parser.lexer);
    let lexing = &grammar.data().lexing;
    if let Some(lexicon) = grammar.lexicon() {
        let terminals = tokens(grammar);
        let defined = lexicon.rules.iter().zip(descriptions(lexicon));
        let defined =
            defined.filter_map(|(rule, it)| Some((*terminals.get(&number(rule.effect))?, it)));
        let has_duty = |(terminal, it)| (terminal, format!("{it} {:?}", duty(lexer, terminal)));
        return defined.map(has_duty).collect();
    }
    let reserved = format!("{:?}", lexing.reserved);
    let is_opaque = |&terminal: &Sym| {
        let data = grammar.symbol_data(terminal);
        let is_barred = lexer.split.is_exact() && !lexing.reserved.is_empty();
        data.kind == Kind::Pattern
            && (is_barred || !is_plain(&terminal_hir(data, lexing, lexer.split)))
    };
    let defined =
        |terminal| (terminal, format!("{} {reserved}", grammar.symbol_data(terminal).name));
    terminals.iter().copied().filter(is_opaque).map(defined).collect()
}

/// Whether a pattern has neither an assertion nor a lazy repeat.
fn is_plain(hir: &Hir) -> bool {
    hir.properties().look_set().is_empty() && !has_lazy_repeat(hir)
}

fn duty(lexer: &Lexer, terminal: Sym) -> Option<Duty> {
    lexer.layout.as_ref()?.duty(terminal)
}

/// What else the native lexer asks of a terminal, once that has matched a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Traits {
    may_cut: bool,
    is_blank: bool,
    opens: bool,
    closes: bool,
}

impl Traits {
    /// By symbol.
    pub(super) fn of_all(lexer: &Lexer) -> Vec<Traits> {
        let mut all = vec![Traits::default(); lexer.grammar.symbol_count()];
        let cuts_words = lexer.split == Split::Auto && !lexer.vocabulary.spells_by_letter;
        for expression in &lexer.vocabulary.expressions {
            let Some(terminal) = expression.purpose.terminal() else { continue };
            all[terminal] = Traits {
                may_cut: expression.may_cut && cuts_words,
                is_blank: expression.is_blank,
                opens: duty(lexer, terminal) == Some(Duty::Opener),
                closes: duty(lexer, terminal) == Some(Duty::Closer),
            };
        }
        all
    }

    /// Only a token that may end in a letter can cut a word.
    pub(super) fn for_text(self, text: &str) -> Traits {
        let is_outside_words = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_';
        Traits { may_cut: self.may_cut && !text.ends_with(is_outside_words), ..self }
    }
}

/// The texts that [`Traits::for_text`] lets cut a word.
pub(super) fn word_endings() -> Hir {
    parse_pattern(r"(?s).*[[:word:][:^ascii:]]").expect("this pattern is valid")
}

/// One piece of what a lexer skips.
pub(super) fn skipped(parser: &Parser) -> Hir {
    let lexing = &parser.grammar().data().lexing;
    if let Some(lexicon) = &lexing.lexicon {
        return lexicon.flatten(Effect::Skip).hir;
    } else if parser.lexer.split.is_exact() {
        return Hir::fail();
    }
    let default = lexing.spaces.is_empty().then_some(r"\s");
    let sources = lexing.ignored.iter().chain(&lexing.spaces).map(|it| &**it).chain(default);
    Hir::alternation(sources.filter_map(|source| parse_pattern(source).ok()).collect())
}

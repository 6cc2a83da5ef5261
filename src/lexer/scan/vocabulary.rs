//! Everything that a lexer looks for, as regular expressions in one automaton.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Repetition};
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::automaton::{Automaton, Ending, Scope, Source};
use crate::grammar::{
    Effect, Grammar, GrammarError, GrammarErrorKind, Kind, LexerRule, Lexing, Op, Place, Policy,
    Result, Split, Sym, SymbolData, parse_pattern, parts_upward,
};
use crate::util::{cases_of, characters_in, class_from, is_word_char, parse_class, ranges_of};
use crate::{Limit, Limits};

/// The most that one pattern may compile to.
const MOST_PATTERN_BYTES: usize = 10 << 20;
/// What one unit of the expansion limit allows the whole automaton.
const BYTES_PER_EXPANSION: u64 = 64;

/// Why an expression is in the automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Terminal(Sym),
    /// It is skipped in place of white space.
    Space,
    /// It is skipped unless a terminal matches as much.
    Ignored,
    /// No pattern may match what it does.
    Reserved,
    Wildcard,
    /// A rule of another tool's lexer that makes no terminal by itself, and is not skipped.
    Piece,
}

impl Purpose {
    pub(crate) fn terminal(self) -> Option<Sym> {
        if let Purpose::Terminal(terminal) = self { Some(terminal) } else { None }
    }
}

/// What is known of one expression.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Expression {
    pub(crate) purpose: Purpose,
    pub(crate) is_literal: bool,
    pub(crate) is_pattern: bool,
    /// Whether it is a terminal that matches nothing but white space.
    pub(crate) is_blank: bool,
    /// Whether it may end inside a word, where nothing else matches.
    pub(crate) may_cut: bool,
}

impl Expression {
    fn plain(purpose: Purpose) -> Expression {
        Expression {
            purpose,
            is_literal: false,
            is_pattern: false,
            is_blank: false,
            may_cut: false,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub(crate) automaton: Automaton,
    /// By their number in the automaton. The order is that of the terminals of a token. The rules
    /// of another tool's lexer come first, under their own numbers.
    pub(crate) expressions: Vec<Expression>,
    /// The terminals that match nothing but white space.
    pub(crate) blanks: FxHashSet<Sym>,
    /// Whether every literal with a letter in it is one character long.
    pub(crate) spells_by_letter: bool,
    /// Whether numbers are words of the grammar, and not made of its digits.
    pub(crate) lists_numbers: bool,
}

impl Vocabulary {
    /// `terminals` are those that some rule uses.
    pub(crate) fn new(
        grammar: &Grammar,
        terminals: &[Sym],
        split: Split,
        wildcard: Option<&str>,
        limits: &Limits,
    ) -> Result<Vocabulary> {
        let (lexing, letters) = (&grammar.data().lexing, spelling_letters(grammar));
        let (mut sources, mut expressions) = of_lexicon(grammar);
        let mut add = |hir: Hir, expression: Expression, may_stop_early: bool| {
            // A lazy repeat, as in `/<.*?>/`, asks to stop at the first chance.
            let stops_early = may_stop_early && has_lazy_repeat(&hir);
            sources
                .push(Source::new(hir, if stops_early { Ending::First } else { Ending::Longest }));
            expressions.push(expression);
        };

        let mut terminals = terminals.to_vec();
        terminals.retain(|&id| !matches!(grammar.symbol_data(id).kind, Kind::Token(_)));
        terminals.sort_by_key(|&terminal| match grammar.symbol_data(terminal).kind {
            Kind::Caseless | Kind::AnyCase => 1,
            Kind::Class(_) => 2,
            Kind::Pattern => 3,
            _ => 0,
        });
        let (mut spells_by_letter, mut blanks) = (true, FxHashSet::default());
        for terminal in terminals {
            let data = grammar.symbol_data(terminal);
            let (hir, is_pattern) = (terminal_hir(data, lexing, split), data.kind == Kind::Pattern);
            let is_literal = !is_pattern && !matches!(data.kind, Kind::Class(_));
            if is_pattern {
                check_size(&data.name, &hir, data.place)?;
            } else if data.kind.is_literal() && spells_by_letter {
                let text = literal_text(&data.name, lexing, split);
                spells_by_letter =
                    text.chars().nth(1).is_none() || !text.contains(char::is_alphabetic);
            }
            let is_blank = if is_literal { data.name.trim().is_empty() } else { is_blank(&hir) };
            blanks.extend(is_blank.then_some(terminal));
            let (purpose, may_cut) =
                (Purpose::Terminal(terminal), !is_literal || letters[terminal]);
            add(
                hir,
                Expression { purpose, is_literal, is_pattern, is_blank, may_cut },
                is_pattern && split == Split::Auto,
            );
        }
        for literal in lexing.reserved() {
            add(terminal_hir(&literal, lexing, split), Expression::plain(Purpose::Reserved), false);
        }
        for (purpose, sources) in
            [(Purpose::Ignored, &lexing.ignored), (Purpose::Space, &lexing.spaces)]
        {
            for source in sources.iter().filter(|_| !split.is_exact()) {
                let hir = parse_pattern(source)?;
                check_size(source, &hir, None)?;
                add(hir, Expression::plain(purpose), true);
            }
        }
        if let Some(wildcard) = wildcard {
            add(Hir::literal(wildcard.as_bytes()), Expression::plain(Purpose::Wildcard), false);
        }

        // The literals take no more room than their own text does, so they are not charged.
        let literals =
            grammar.terminals().map(|terminal| terminal.name().len() as u64 + 4).sum::<u64>();
        let most_bytes =
            (limits.get(Limit::Expansion).max(1 << 18) + 8 * literals) * BYTES_PER_EXPANSION;
        let modes = grammar.lexicon().map_or(1, |lexicon| lexicon.modes);
        let automaton =
            Automaton::new(&sources, modes, most_bytes.try_into().unwrap_or(usize::MAX));
        let mut automaton = automaton.map_err(|_| limits.exceeded(Limit::Expansion))?;
        automaton.has_python_words = grammar.lexer_policy().is_some_and(|it| it != Policy::Longest);
        Ok(Vocabulary {
            automaton,
            expressions,
            blanks,
            spells_by_letter,
            lists_numbers: lists_numbers(grammar),
        })
    }
}

/// The rules of another tool's lexer, if the grammar has one.
fn of_lexicon(grammar: &Grammar) -> (Vec<Source>, Vec<Expression>) {
    let Some(lexicon) = grammar.lexicon() else { return Default::default() };
    let terminals: FxHashMap<Effect, Sym> =
        FxHashMap::from_iter(grammar.syms().filter_map(|id| match &grammar.symbol_data(id).kind {
            Kind::Token(token) => Some((Effect::Token(token.number), id)),
            _ => None,
        }));
    let ending = if lexicon.policy == Policy::Longest { Ending::AfterLazy } else { Ending::First };
    let compile = |rule: &LexerRule| {
        let source =
            Source::of_pattern(&rule.pattern, ending, rule.mode.map_or(Scope::Calls, Scope::Mode));
        let expression = match (rule.effect, terminals.get(&rule.effect)) {
            (_, Some(&terminal)) => {
                let is_pattern = grammar.symbol_data(terminal).kind.is_pattern();
                Expression {
                    is_pattern,
                    is_literal: !is_pattern,
                    ..Expression::plain(Purpose::Terminal(terminal))
                }
            }
            (Effect::Skip, _) => Expression::plain(Purpose::Ignored),
            _ => Expression::plain(Purpose::Piece),
        };
        (source, expression)
    };
    lexicon.rules.iter().map(compile).unzip()
}

/// Refuses a pattern that is huge by itself. Only a counted repeat can make it so.
fn check_size(source: &str, hir: &Hir, place: Option<Place>) -> Result<()> {
    if source.contains('{')
        && Automaton::new(&[Source::new(hir.clone(), Ending::Longest)], 1, MOST_PATTERN_BYTES)
            .is_err()
    {
        let message = format!(
            "bad pattern: it compiles to more than the limit of {MOST_PATTERN_BYTES} bytes"
        );
        let hint = "write a long repeat outside the pattern, as in `/[a-z]/{1000}`";
        return Err(GrammarError::new(GrammarErrorKind::Pattern, message)
            .at(place)
            .with_hint(hint));
    }
    Ok(())
}

/// The plainest text that a literal matches.
pub(crate) fn literal_text(name: &str, lexing: &Lexing, split: Split) -> String {
    if lexing.lexicon.is_some() {
        return name.into();
    }
    let text: String =
        if split.is_exact() || name.is_ascii() { name.into() } else { name.nfc().collect() };
    let has_loose_spaces = split == Split::Auto && lexing.spaces.is_empty();
    if has_loose_spaces && text.contains(char::is_whitespace) && !text.trim().is_empty() {
        return text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    text
}

/// What a terminal matches in cleaned text. For another tool's token that is only
/// [nearly so](crate::grammar::lexical::lexicon::Flattened).
pub(crate) fn terminal_hir(terminal: &SymbolData, lexing: &Lexing, split: Split) -> Hir {
    let text = match &terminal.kind {
        Kind::Pattern => {
            return parse_pattern(&terminal.regex()).expect("the grammar has checked it");
        }
        Kind::Class(ranges) => return class(ranges.iter().copied()),
        Kind::Token(token) => {
            let lexicon = lexing.lexicon.as_ref().expect("a token has its lexer");
            return lexicon.flatten(Effect::Token(token.number)).hir;
        }
        _ => literal_text(&terminal.name, lexing, split),
    };
    let has_gaps = split == Split::Auto && text.trim_matches(' ').contains(' ');
    if !has_gaps && !matches!(terminal.kind, Kind::Caseless | Kind::AnyCase) {
        return Hir::literal(text.into_bytes());
    }
    let piece = |c: char| match terminal.kind {
        _ if c == ' ' && has_gaps => gap(lexing),
        Kind::AnyCase => Hir::class(Class::Unicode(cases_of(c))),
        Kind::Caseless => class([c, c.to_ascii_uppercase()].map(|c| (c, c))),
        _ => class([(c, c)]),
    };
    Hir::concat(text.chars().map(piece).collect())
}

/// What a space between the words of a literal matches: any run of what is skipped as space.
fn gap(lexing: &Lexing) -> Hir {
    let spaces = lexing.spaces.iter().filter_map(|source| parse_pattern(source).ok());
    let one = match lexing.spaces.is_empty() {
        true => Hir::class(Class::Unicode(white_space())),
        false => Hir::alternation(spaces.chain([Hir::literal(*b" ")]).collect()),
    };
    Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub: Box::new(one) })
}

fn class(ranges: impl IntoIterator<Item = (char, char)>) -> Hir {
    Hir::class(Class::Unicode(class_from(ranges)))
}

pub(crate) fn white_space() -> ClassUnicode {
    parse_class(r"\s").expect("this pattern is one class")
}

pub(crate) fn has_lazy_repeat(hir: &Hir) -> bool {
    parts_upward(hir)
        .any(|part| matches!(part.kind(), HirKind::Repetition(repeat) if !repeat.greedy))
}

fn is_blank(hir: &Hir) -> bool {
    let is_space = |(low, high): (char, char)| (low..=high).all(char::is_whitespace);
    parts_upward(hir).all(|part| match part.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).trim().is_empty(),
        HirKind::Class(class) => ranges_of(&characters_in(class)).into_iter().all(is_space),
        _ => true,
    })
}

/// Whether more rules are just a number of several digits, as `CD -> '14'` is, than just one digit.
fn lists_numbers(grammar: &Grammar) -> bool {
    let mut surplus = 0;
    for rule in &grammar.data().rules {
        if let Some(&[only]) = rule.body.plain()
            && let SymbolData { name, kind: Kind::Literal, .. } = grammar.symbol_data(only)
            && name.bytes().all(|byte| byte.is_ascii_digit())
        {
            surplus += if name.len() > 1 { 1 } else { -1 };
        }
    }
    surplus > 0
}

/// By symbol: whether it is a letter that words are spelled with. Such a letter stands in a choice
/// of several single letters, as in `Letter -> 'a' | 'b' | Digit` or `('a' | 'b')+`. A choice that
/// also has a longer terminal or a sequence is a list of words, as in `'a' | 'I' | 'the'`.
fn spelling_letters(grammar: &Grammar) -> Vec<bool> {
    let mut is_letter = vec![false; grammar.symbol_count()];
    // An operand is its symbol if it is a lone one.
    let mut consider = |choice: &[Option<Sym>]| {
        let mut letters = Vec::new();
        for operand in choice {
            let Some(symbol) = *operand else { return };
            let data = grammar.symbol_data(symbol);
            match data.kind {
                Kind::Class(_) => letters.push(symbol),
                _ if !data.kind.is_literal() => {}
                _ if data.name.chars().nth(1).is_some() => return,
                _ => letters.extend(data.name.starts_with(is_word_char).then_some(symbol)),
            }
        }
        if letters.len() > 1 {
            letters.into_iter().for_each(|letter| is_letter[letter] = true);
        }
    };
    let mut operands: Vec<Option<Sym>> = Vec::new();
    for lhs in grammar.syms() {
        operands.clear();
        for &id in grammar.rules_of(lhs) {
            match grammar.rule_data(id).body.plain() {
                Some([]) => {}
                Some(&[only]) => operands.push(Some(only)),
                Some(_) => operands.push(None),
                None => {
                    for op in grammar.rule_data(id).body.ops() {
                        let taken = operands.split_off(operands.len() - op.arity());
                        if let Op::Choice(_) = op {
                            consider(&taken);
                        }
                        operands.push(match op {
                            Op::Symbol(symbol) => Some(symbol),
                            Op::Sequence(1) | Op::Choice(1) => taken[0],
                            _ => None,
                        });
                    }
                }
            }
        }
        consider(&operands);
    }
    is_letter
}

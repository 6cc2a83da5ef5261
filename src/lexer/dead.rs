//! Terminals that no text can be read as, in the way that it is split.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{ClassUnicode, Hir, HirKind};

use super::compiled::Lexer;
use super::scan::{Purpose, terminal_hir, white_space};
use crate::grammar::{Policy, Split, Warning, WarningKind, parts_upward};
use crate::input::NO_BREAK_SPACES;
use crate::util::{characters_in, class_from, shortened};

impl Lexer {
    /// A warning for each terminal that can never match, with the reason.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        if let Some(lexicon) = self.grammar.lexicon() {
            return match lexicon.policy {
                Policy::Longest => self.shadowed_tokens(lexicon),
                Policy::Dynamic | Policy::Ordered => Vec::new(),
            };
        }
        let lexing = &self.grammar.data().lexing;
        let none = ClassUnicode::empty();
        let spaces = white_space();
        let returns = class_from([('\r', '\r')]);
        let no_breaks = class_from(NO_BREAK_SPACES.map(|c| (c, c)));
        let past_bytes = class_from([('\u{100}', char::MAX)]);
        let is_cleaned = !self.split.is_exact();
        let skips_white_space = lexing.spaces.is_empty();
        let is_parted = matches!(self.split, Split::Words | Split::Chars);

        let mut warnings = Vec::new();
        for expression in &self.vocabulary.expressions {
            let Purpose::Terminal(terminal) = expression.purpose else { continue };
            let data = self.grammar.symbol_data(terminal);
            let is_simple =
                expression.is_literal && data.name.bytes().all(|byte| byte.is_ascii_graphic());
            if is_simple && self.split != Split::Chars {
                continue;
            }
            let hir = terminal_hir(data, lexing, self.split);
            let needs = |first: &ClassUnicode, later: &ClassUnicode| {
                !Possible::of(&hir, first, later).token
            };
            let reason = if needs(&none, &none) {
                "it matches no character"
            } else if self.split == Split::Bytes && needs(&past_bytes, &past_bytes) {
                "it has a character above U+00FF, and the text is split into bytes"
            } else if is_cleaned && needs(&returns, &returns) {
                r"every line end is read as `\n`"
            } else if is_cleaned && needs(&no_breaks, &no_breaks) {
                "a no-break space is read as a plain one"
            } else if is_parted && skips_white_space && needs(&spaces, &spaces) {
                "it has white space, at which the text is split"
            } else if is_cleaned
                && skips_white_space
                && !expression.is_blank
                && needs(&spaces, &none)
            {
                "it begins with white space, which is skipped"
            } else if self.split == Split::Chars
                && Possible::of(&hir, &none, &none).shortest > Some(1)
            {
                "the text is split into single characters"
            } else if expression.is_pattern
                && !lexing.reserved.is_empty()
                && self.is_all_reserved(&hir)
            {
                "all that it matches is reserved"
            } else {
                continue;
            };
            let shown = shortened(&self.grammar.symbol(terminal).to_string(), 60);
            let message = format!("{shown} can never match: {reason}");
            warnings.push(Warning::new(WarningKind::Unmatchable, message, data.place));
        }
        warnings.sort_by_key(Warning::place);
        warnings
    }

    fn is_all_reserved(&self, hir: &Hir) -> bool {
        let texts = Extractor::new().extract(hir);
        let is_reserved =
            |text: &[u8]| str::from_utf8(text).is_ok_and(|text| self.is_reserved(text));
        texts.is_exact()
            && texts
                .literals()
                .is_some_and(|all| all.iter().all(|text| is_reserved(text.as_bytes())))
    }
}

/// What an expression can match when some characters never occur.
#[derive(Clone, Copy, Debug)]
struct Possible {
    /// The length of its shortest match, where it does not begin a token.
    shortest: Option<usize>,
    /// Whether it has a match that is not empty, where it does begin a token.
    token: bool,
}

impl Possible {
    const EMPTY: Possible = Possible { shortest: Some(0), token: false };
    const NOTHING: Possible = Possible { shortest: None, token: false };

    /// No token begins with a character of `not_first`, or goes on with one of `not_later`.
    fn of(hir: &Hir, not_first: &ClassUnicode, not_later: &ClassUnicode) -> Possible {
        let one_of = |class: ClassUnicode| {
            let has_other_than = |absent: &ClassUnicode| {
                let mut rest = class.clone();
                rest.difference(absent);
                !rest.ranges().is_empty()
            };
            Possible {
                shortest: has_other_than(not_later).then_some(1),
                token: has_other_than(not_first),
            }
        };
        let mut operands: Vec<Possible> = Vec::new();
        for part in parts_upward(hir) {
            let inner = operands.split_off(operands.len() - part.kind().subs().len());
            operands.push(match part.kind() {
                HirKind::Literal(literal) => {
                    let text = String::from_utf8_lossy(&literal.0);
                    let letters = text.chars().map(|c| one_of(class_from([(c, c)])));
                    letters.fold(Possible::EMPTY, Possible::then)
                }
                HirKind::Class(class) => one_of(characters_in(class)),
                // Two rounds are enough to tell what is asked of the result.
                HirKind::Repetition(repeat) => match (repeat.min, repeat.max) {
                    (_, Some(0)) => Possible::EMPTY,
                    (0, _) => inner[0].or(Possible::EMPTY),
                    (1, _) => inner[0],
                    _ => inner[0].then(inner[0]),
                },
                HirKind::Alternation(_) => inner.into_iter().fold(Possible::NOTHING, Possible::or),
                _ => inner.into_iter().fold(Possible::EMPTY, Possible::then),
            });
        }
        operands[0]
    }

    fn then(self, next: Possible) -> Possible {
        let both = self.shortest.zip(next.shortest);
        Possible {
            shortest: both.map(|(one, other)| one.saturating_add(other)),
            token: self.token && next.shortest.is_some() || self.shortest == Some(0) && next.token,
        }
    }

    fn or(self, other: Possible) -> Possible {
        let shortest = self.shortest.into_iter().chain(other.shortest).min();
        Possible { shortest, token: self.token || other.token }
    }
}

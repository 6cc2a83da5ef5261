//! From text to rules whose bodies are rows of tokens.

use super::brackets;
use super::comments::skip;
use super::heads::{Due, Heads, angled, word};
use super::token::{Definition, Style, Token, TokenKind};
use crate::grammar::Result;
use crate::notation::assemble::{Names, bounds};
use crate::notation::name::Notation;
use crate::notation::syntax::{
    Cursor, Doubts, ELLIPSES, Member, between_slashes, is_prime, is_quote, is_space, syntax,
};
use crate::util::{is_word_char, numbered_characters};

pub(super) fn definitions<'t>(
    text: &'t str,
    style: &Style<'t>,
    names: &Names,
    doubts: &mut Doubts,
) -> Result<Vec<Definition<'t>>> {
    let has_iso_options = style.notation == Notation::Iso && text.contains("/)");
    let mut lexer = Lexer {
        cursor: Cursor::new(text),
        style,
        names,
        doubts,
        has_iso_options,
        has_both_brackets: false,
    };
    let (mut definitions, mut heads) = (Vec::<Definition<'t>>::new(), Heads::default());
    loop {
        let (before, is_first) = (lexer.cursor, definitions.is_empty());
        skip(&mut lexer.cursor, style, is_first, lexer.doubts)?;
        let (start, place) = (lexer.cursor, lexer.cursor.place());
        let is_spaced = !start.since(before).is_empty();
        let begins_line = is_first || place.line() > before.place().line();
        let last = definitions.last().and_then(|open| open.body.last());
        let due = Due::new(begins_line, last.is_some_and(|last| last.is(&[";", "."])));
        if lexer.cursor.peek().is_none() {
            return Ok(definitions);
        } else if let Some((name, sign)) = heads.take(&mut lexer.cursor, style, due) {
            let body_place = lexer.cursor.place();
            definitions.push(Definition { name, sign, place, body_place, body: Vec::new() });
        } else if let Some(Definition { body, .. }) = definitions.last_mut() {
            let follows_operand = body.last().is_some_and(Token::ends_operand);
            let kind = lexer.token(follows_operand, is_spaced)?;
            let text = lexer.cursor.since(start);
            let text = if kind == TokenKind::Sign && style.bar == Some(text) { "|" } else { text };
            body.push(Token { kind, text, place, is_spaced, begins_line });
        } else {
            return Err(lexer.cursor.expected("a rule").with_hint(style.hint()));
        }
    }
}

struct Lexer<'a, 't> {
    cursor: Cursor<'t>,
    style: &'a Style<'t>,
    names: &'a Names,
    doubts: &'a mut Doubts,
    /// Whether `(/` can open an optional part.
    has_iso_options: bool,
    /// Whether square brackets have been used in the way that the notation lacks.
    has_both_brackets: bool,
}

impl<'t> Lexer<'_, 't> {
    fn token(&mut self, follows_operand: bool, is_spaced: bool) -> Result<TokenKind<'t>> {
        let clings = follows_operand && !is_spaced;
        let found = match self.cursor.peek() {
            Some('<') => self.angled(),
            Some('[') => self.class()?,
            Some('\\') => self.escape(),
            Some('/') if !clings => self.slashed_pattern().map(TokenKind::Pattern),
            _ if !self.style.has_strings => None,
            Some('?') if !clings => self.special_sequence(follows_operand),
            Some('{') if follows_operand => self.cursor.attempt(|at| {
                at.bump();
                bounds(at).map(|(min, max)| TokenKind::Bounds(min, max))
            }),
            Some('`') if !self.style.has_bare_terminals() => {
                Some(TokenKind::Literal(self.cursor.quoted()?.into()))
            }
            Some(c) if is_quote(c) => {
                let lines = self.style.has_bare_terminals();
                Some(TokenKind::Literal(self.style.escapes.string(
                    &mut self.cursor,
                    lines,
                    self.doubts,
                )?))
            }
            _ => self.quoted_pattern().or_else(|| self.code_point()),
        };
        Ok(found.or_else(|| self.word()).unwrap_or_else(|| self.sign(clings)))
    }

    fn angled(&mut self) -> Option<TokenKind<'t>> {
        let is_name = |name: &&str| match (self.style.has_bare_terminals(), self.style.has_strings)
        {
            _ if self.names.is_defined(name) => true,
            _ if !name.trim_start().starts_with(is_word_char) => false,
            // With bare terminals, `< b >` may be two comparisons.
            (true, has_strings) => has_strings || name.trim() == *name,
            (false, _) => !name.contains(|c| is_space(c) || is_quote(c)),
        };
        let name = self.cursor.attempt(|at| angled(at).filter(is_name));
        if name.is_some() || self.style.has_bare_terminals() {
            return name.map(TokenKind::Name);
        }
        let line = self.cursor.line_ahead();
        let is_end = |&(at, _): &(usize, &str)| {
            !(line[..at].ends_with(is_quote) && line[at + 1..].starts_with(is_quote))
        };
        self.cursor.take(line.match_indices('>').find(is_end)?.0 + 1);
        Some(TokenKind::Prose)
    }

    fn class(&mut self) -> Result<Option<TokenKind<'t>>> {
        let inside = self.cursor.line_ahead()[1..].split(']').next().unwrap_or_default().trim();
        let is_weight = inside.parse::<f64>().is_ok() && inside.get(1..2) == Some(".");
        if is_weight && self.style.notation == Notation::Iso {
            return Err(syntax("EBNF has no weights", self.cursor.place())
                .with_hint("the native notation has: `S -> A 'b' [0.5]`"));
        }
        let Lexer { cursor, style, names, doubts, has_both_brackets, .. } = self;
        let class = brackets::class(cursor, style, names, *has_both_brackets, doubts)?;
        *has_both_brackets |= class.is_some() != (style.notation == Notation::W3c);
        Ok(class.map(TokenKind::Class))
    }

    /// Takes `\n` or `\d` without quotes.
    fn escape(&mut self) -> Option<TokenKind<'t>> {
        let whole = |at: &mut Cursor<'t>| {
            brackets::named(at).filter(|_| !at.peek().is_some_and(is_word_char))
        };
        Some(TokenKind::Class(
            match self.style.escapes.named(&mut self.cursor, self.doubts, whole)? {
                Member::Number(number) => numbered_characters(number, number).into_iter().collect(),
                Member::Set(ranges) => ranges,
            },
        ))
    }

    /// Takes `/…/`, unless the slashes look more like bars or like terminals.
    fn slashed_pattern(&mut self) -> Option<&'t str> {
        let is_pattern = |source: &&str| {
            let is_tight = !source.starts_with(is_space) && !source.ends_with(is_space);
            if self.style.has_bare_terminals() {
                is_tight && source.contains(['[', '\\']) && !source.starts_with(['<', '|'])
            } else {
                let is_symbol = source.starts_with(is_quote)
                    && Cursor::new(source)
                        .quoted()
                        .is_ok_and(|text| text.len() + 2 == source.len())
                    || source.split(',').all(|part| self.names.is_defined(part.trim()));
                is_tight && !is_symbol
                    || self.style.bar.is_some() && source.starts_with(" ") && source.len() <= 2
            }
        };
        self.cursor.attempt(|at| between_slashes(at).filter(is_pattern))
    }

    /// Takes `r"…"` or `#"…"`.
    fn quoted_pattern(&mut self) -> Option<TokenKind<'t>> {
        self.cursor.attempt(|at| {
            let is_marked = at.eat("#") || !self.names.is_defined("r") && at.eat("r");
            (is_marked && at.peek().is_some_and(is_quote)).then_some(())?;
            at.string(true, false).ok().map(TokenKind::Pattern)
        })
    }

    /// Takes `#x41`, `U+0041` or `0x41`.
    fn code_point(&mut self) -> Option<TokenKind<'t>> {
        let signs: &[&str] =
            if self.style.has_bare_terminals() { &["U+"] } else { &["#x", "U+", "0x"] };
        let number =
            self.cursor.attempt(|at| at.eat_any(signs).then(|| at.digits(16, usize::MAX))?)?;
        Some(TokenKind::Class(numbered_characters(number, number).into_iter().collect()))
    }

    /// Takes `? … ?`, unless the sign here makes the operand before it optional.
    fn special_sequence(&mut self, follows_operand: bool) -> Option<TokenKind<'t>> {
        let is_standard = self.style.notation == Notation::Iso && !follows_operand;
        let ahead = if is_standard { self.cursor.rest() } else { self.cursor.line_ahead() };
        let inside = ahead[1..].split_once('?')?.0;
        let mut words = inside.split(|c| !is_word_char(c) && c != '-').filter(|w| !w.is_empty());
        let is_prose = inside.trim_start().starts_with(is_word_char)
            && !inside.contains(['<', '|'])
            && (!follows_operand || words.any(|word| !self.names.is_defined(word)));
        let may_be_prose =
            !follows_operand || self.style.notation != Notation::W3c || inside.trim().contains(' ');
        (is_standard || is_prose && may_be_prose).then_some(())?;
        self.cursor.take(inside.len() + 2);
        let mut inside = Cursor::new(inside.trim());
        let pattern = between_slashes(&mut inside).filter(|_| inside.peek().is_none());
        Some(pattern.map_or(TokenKind::Prose, TokenKind::Pattern))
    }

    fn word(&mut self) -> Option<TokenKind<'t>> {
        // The rest is scanned again, which must not take quadratic time.
        const LONGEST: usize = 200;
        let mut after = self.cursor;
        let mut text = word(&mut after, self.style);
        (!text.is_empty()).then_some(())?;
        let primes = (1..=4).filter_map(|_| {
            after.bump().filter(|&c| is_prime(c)).map(|_| after.since(self.cursor))
        });
        if let Some(primed) = primes.filter(|name| self.names.is_defined(name)).last() {
            text = primed;
        } else if !self.names.have_hyphens
            && !self.style.has_bare_terminals()
            && text.len() <= LONGEST
        {
            // Then `a-b` is an exception, if both have rules.
            if text.split('-').all(|part| self.names.is_defined(part)) {
                text = text.split('-').next().unwrap_or(text);
            }
        }
        self.cursor.take(text.len());
        Some(TokenKind::Word)
    }

    /// Takes one sign, or where terminals are bare a run of them, such as `:=`.
    fn sign(&mut self, clings: bool) -> TokenKind<'t> {
        let Lexer { cursor, style, .. } = self;
        let is_repeat = clings && style.has_strings && cursor.rest().starts_with(['*', '+', '?']);
        let runs = |c: char| {
            !(is_space(c) || is_word_char(c) || is_quote(c) || "()[]{},;|∣│｜".contains(c))
        };
        if style.has_bare_terminals() && !is_repeat {
            if !cursor.eat("||") && cursor.bump().is_some_and(runs) {
                while cursor.peek().is_some_and(runs) && angled(&mut { *cursor }).is_none() {
                    cursor.bump();
                }
            }
            return TokenKind::Sign;
        }
        let mut inside = *cursor;
        inside.bump();
        let opens_pattern =
            between_slashes(&mut inside).is_some_and(|source| source.starts_with(['[', '\\']));
        let is_iso_bracket = style.notation == Notation::Iso && cursor.eat_any(&["(:", ":)"])
            || self.has_iso_options && (cursor.eat("/)") || !opens_pattern && cursor.eat("(/"));
        if !is_iso_bracket && !cursor.eat_any(&ELLIPSES) {
            cursor.bump();
        }
        TokenKind::Sign
    }
}

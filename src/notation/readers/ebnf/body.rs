//! From tokens, whose signs are all operators by now, to rules.

use super::token::{Definition, REPEATS, Style, Token, TokenKind};
use crate::grammar::{Body, GrammarError, Kind, Op, Place, Result, Silent, Sym};
use crate::notation::assemble::{BRACED_GROUP, GROUP, Names, OPTION, PLUS, REPETITION, Rules};
use crate::notation::name::Notation;
use crate::notation::syntax::LINES_UP;
use crate::notation::syntax::{
    Cursor, DEFINERS, ELLIPSES, IS_BAR, IS_EMPTY, IS_EMPTY_NAME, IS_REPEAT, MINUSES, Meaning,
    Question, TERMINAL, UNDEFINED, is_epsilon, names_empty_word, syntax,
};

const IS_END: Question =
    Question { yes: Meaning { is: "the end of the text", how: "leave it out" }, no: UNDEFINED };
const IS_ANY_CHARACTER: Question =
    Question { yes: Meaning { is: "any character", how: r"write `/[\s\S]/`" }, no: TERMINAL };
const IS_PATTERN: Question = Question {
    yes: Meaning { is: "a pattern", how: "put it between slashes in place of the quotes" },
    no: Meaning { is: "just this text", ..TERMINAL },
};
const IS_ROW: Question = Question {
    yes: Meaning { is: "a row of symbols", how: "put spaces between them" },
    no: Meaning { is: "one terminal", ..TERMINAL },
};
const IS_NAME: Question =
    Question { yes: Meaning { is: "a name", how: "put it in `< >`" }, no: TERMINAL };
const HOLDS_NAME: Question = Question {
    yes: Meaning { is: "text with a name in it", how: "close the quotes around the name" },
    no: Meaning { is: "just this text", ..TERMINAL },
};
const IS_DESCRIPTION: Question = Question {
    yes: Meaning { is: "prose, which matches nothing", how: "put it in `< >`" },
    no: Meaning { is: "a row of terminals", how: "put them in quotes" },
};

pub(super) fn add_all(
    definitions: &[Definition<'_>],
    style: &Style<'_>,
    names: &mut Names,
    rules: &mut Rules<'_>,
) -> Result<()> {
    let has_commas = definitions.iter().flat_map(|rule| &rule.body).any(|token| token.is(&[","]));
    let joins_words = style.notation == Notation::Iso && (has_commas || names.have_spaces);
    let is_plain_repeat = |body: &[Token<'_>], at: usize| {
        body[at].is(&REPEATS)
            && body[at].is_spaced
            && !body.get(at + 1).is_some_and(Token::begins_operand)
    };
    let mut bodies = definitions.iter().map(|rule| &rule.body);
    let has_spaced_repeats = bodies.any(|body| (0..body.len()).any(|at| is_plain_repeat(body, at)));
    for &Definition { name, place, body_place, ref body, .. } in definitions {
        names.define(name);
        let lhs = rules.draft.nonterminal(names.spelled(name), Some(place));
        let mut adder = Adder {
            body,
            at: 0,
            lhs,
            begin: body_place,
            style,
            joins_words,
            has_spaced_repeats,
            names,
            rules,
        };
        while adder.at < body.len() {
            adder.add_next()?;
        }
        adder.rules.end(lhs, adder.begin)?;
    }
    Ok(())
}

/// Adds the alternatives of one definition.
struct Adder<'a, 't, 'l> {
    body: &'a [Token<'t>],
    /// The index of the next token.
    at: usize,
    lhs: Sym,
    /// Where the current alternative begins.
    begin: Place,
    style: &'a Style<'t>,
    /// Whether words in a row can be one name.
    joins_words: bool,
    /// Whether the file has a spaced `*`, `+` or `?` that can only be a repeat.
    has_spaced_repeats: bool,
    names: &'a mut Names,
    rules: &'a mut Rules<'l>,
}

impl<'a, 't> Adder<'a, 't, '_> {
    fn next(&self) -> Option<&'a Token<'t>> {
        self.body.get(self.at)
    }

    fn add_next(&mut self) -> Result<()> {
        let token = &self.body[self.at];
        let place = token.place;
        self.at += 1;
        match &token.kind {
            TokenKind::Name(name) => self.name(name, token),
            TokenKind::Word => self.word(token)?,
            TokenKind::Literal(text) => {
                if text.starts_with('[')
                    && text.contains('-')
                    && text.trim_end_matches(['*', '+']).ends_with(']')
                {
                    self.rules.doubts.guess(IS_PATTERN, false, token.text, place);
                }
                let mut angled = text.split('<').skip(1).filter_map(|rest| rest.split_once('>'));
                if self.style.has_angled_names
                    && !(text.starts_with('<') && text.ends_with('>'))
                    && angled.any(|(name, _)| self.names.is_defined(name))
                {
                    self.rules.doubts.guess(HOLDS_NAME, false, token.text, place);
                }
                self.rules.literal(text, place);
            }
            TokenKind::Class(ranges) => self.rules.class(ranges, place),
            TokenKind::Pattern(source) => {
                let is_flag = |next: &Token<'_>| next.text == "i" && !next.is_spaced;
                let any_case = self.next().is_some_and(is_flag);
                self.at += usize::from(any_case);
                let source = format!("{}{source}", if any_case { "(?i)" } else { "" });
                let ops = self.rules.draft.pattern(&source, Some(place))?;
                self.rules.operand(ops, place);
            }
            TokenKind::Prose => self.rules.prose(token.text, place),
            TokenKind::Bounds(..) => self.postfix(token)?,
            TokenKind::Sign => self.sign(token)?,
        }
        Ok(())
    }

    fn name(&mut self, name: &str, token: &Token<'_>) {
        if self.names.is_defined(name) || !names_empty_word(name) {
            return self.rules.name(self.names.spelled(name), token.place);
        }
        let is_alone = self.rules.is_blank() && self.ends_alternative();
        if !is_epsilon(name) && !is_alone {
            self.rules.doubts.guess(IS_EMPTY_NAME, true, token.text, token.place);
        }
        self.rules.literal("", token.place);
    }

    fn ends_alternative(&self) -> bool {
        self.next().is_none_or(|next| next.is(&["|"]))
    }

    fn word(&mut self, token: &Token<'t>) -> Result<()> {
        let Token { text, place, .. } = *token;
        let is_number =
            text.bytes().all(|byte| byte.is_ascii_digit()) && !self.names.is_defined(text);
        if self.style.has_bare_terminals() && !self.names.is_defined(text) {
            self.bare_word(token);
        } else if self.is_keyword(token) {
            self.rules.literal(text, place);
        } else if !is_number {
            self.row_of_words();
        } else if let Some(next) = self.next().filter(|_| self.style.notation == Notation::Iso)
            && (next.is(&["*"]) || next.is_symbol())
        {
            if !next.is(&["*"]) {
                return Err(found(next, "`*`").with_hint("a repeat looks like `3 * digit`"));
            }
            self.at += 1;
            let times = text.parse().unwrap_or(u64::MAX);
            if times <= 1 {
                let message =
                    format!("`{text}*` is taken as exactly so many times, as in ISO EBNF");
                self.rules.doubts.warn(
                    message,
                    "for at least so many, write `{ x }` or `x+`",
                    place,
                );
            }
            self.rules.prefix(times, Some(times), place)?;
        } else {
            self.rules.literal(text, place);
        }
        Ok(())
    }

    /// Whether a word is a terminal although a name is spelled like it, as in `<if> ::= if <test>`.
    fn is_keyword(&mut self, &Token { text, place, .. }: &Token<'_>) -> bool {
        let is_own = self.names.spelled(text) == &*self.rules.draft.symbols()[self.lhs].name;
        self.style.has_bare_terminals()
            && self.style.has_angled_names
            && !self.rules.doubts.ask(IS_NAME, !is_own, text, place)
    }

    fn bare_word(&mut self, token: &Token<'_>) {
        let Token { text, place, .. } = *token;
        let is_alone = self.rules.is_blank() && self.ends_alternative();
        let row = self.body[self.at - 1..].iter().take(6).take_while(|t| t.kind == TokenKind::Word);
        let is_usual = |word: &Token<'_>| {
            ["any", "of", "except", "character"]
                .iter()
                .any(|usual| word.text.eq_ignore_ascii_case(usual))
        };
        if self.rules.is_blank() && row.clone().count() > 2 && row.clone().any(is_usual) {
            let words = Vec::from_iter(row.map(|word| word.text));
            self.rules.doubts.guess(IS_DESCRIPTION, false, &words.join(" "), place);
        }
        let is_empty = match is_epsilon(text) {
            true => is_alone || text != "λ",
            false => {
                is_alone
                    && names_empty_word(text)
                    && (!text.eq_ignore_ascii_case("empty")
                        || self.rules.doubts.guess(IS_EMPTY, true, text, place))
            }
        };
        if text == "EOF" {
            self.rules.name(text, place);
        } else if self.is_row(token) {
            for letter in text.split_inclusive(|_| true) {
                match self.names.is_defined(letter) {
                    true => self.rules.name(letter, place),
                    false => self.rules.literal(letter, place),
                }
            }
        } else {
            self.rules.literal(if is_empty { "" } else { text }, place);
        }
    }

    /// Whether a word without rules is several symbols, as `aSb` is in an exercise.
    fn is_row(&mut self, &Token { text, place, .. }: &Token<'_>) -> bool {
        let is_name =
            |letter: &str| letter.starts_with(char::is_uppercase) && self.names.is_defined(letter);
        let mut letters = text.split_inclusive(|_| true);
        let has_inner_name = letters.clone().skip(1).any(is_name);
        // `Sam` is a word, but `Sa` need not be.
        let is_short = text.chars().count() == 2 && letters.any(is_name);
        !self.style.has_strings
            && (has_inner_name || is_short)
            && self.rules.doubts.guess(IS_ROW, true, text, place)
    }

    /// Adds the name that begins with the word just taken: the longest that has rules, or else the
    /// whole row.
    fn row_of_words(&mut self) {
        // Each word of a row looks ahead, which must not take quadratic time.
        const MOST_WORDS: usize = 32;
        let first = self.at - 1;
        let row = self.body[first..].iter().take(if self.joins_words { MOST_WORDS } else { 1 });
        let words = Vec::from_iter(row.take_while(|t| t.kind == TokenKind::Word).map(|t| t.text));
        let is_defined = |words: &[&str]| self.names.is_defined(&words.join(" "));
        let rest_is_defined =
            |from: usize| is_defined(&words[from..]) || words[from..].chunks(1).all(is_defined);
        let fits = |&length: &usize| is_defined(&words[..length]) && rest_is_defined(length);
        let is_one_name = self.names.have_spaces || !words.chunks(1).any(is_defined);
        let length =
            (1..=words.len()).rev().find(fits).unwrap_or(if is_one_name { words.len() } else { 1 });
        self.at = first + length;
        self.name(&words[..length].join(" "), &self.body[first]);
    }

    fn postfix(&mut self, token: &Token<'_>) -> Result<()> {
        self.rules.postfix(&mut Cursor::placed(token.text, token.place)).map(drop)
    }

    fn sign(&mut self, token: &Token<'t>) -> Result<()> {
        let Token { text, place, .. } = *token;
        let is_iso = self.style.notation == Notation::Iso;
        match text {
            "," => {}
            "|" => self.bar(token)?,
            "/" | "!" if self.style.bar.is_none() && (is_iso || text == "/") => self.bar(token)?,
            "/" | "!"
                if is_iso && token.is_spaced && self.next().is_some_and(|next| next.is_spaced) =>
            {
                self.rules.doubts.guess(IS_BAR, true, text, place);
                self.bar(token)?;
            }
            "(" => self.rules.open(GROUP, place)?,
            "[" | "(/" => self.rules.open(OPTION, place)?,
            "{" | "(:" => self
                .rules
                .open(if self.has_own_repeat() { BRACED_GROUP } else { REPETITION }, place)?,
            ")" => self.rules.close(GROUP, place)?,
            "]" | "/)" => self.rules.close(OPTION, place)?,
            "}" | ":)" => self.rules.close(REPETITION, place)?,
            "." => {
                self.rules.doubts.guess(IS_ANY_CHARACTER, true, text, place);
                self.rules.class(&[('\0', char::MAX)], place);
            }
            _ if token.is(&REPEATS) => {
                let is_infix = token.is_spaced
                    && self.next().is_some_and(|next| next.is_spaced && next.begins_operand());
                // Some write `a + b` for `a, b`.
                let may_join = text == "+" && !self.has_spaced_repeats;
                if is_infix && (may_join || is_iso && !self.style.quotes(text)) {
                    self.rules.doubts.guess(IS_REPEAT, true, text, place);
                }
                self.postfix(token)?;
            }
            _ if token.is(&ELLIPSES) && self.rules.has_operand() => {
                self.rules.apply(PLUS, text, place)?
            }
            _ if token.is(&ELLIPSES) => self.rules.prose(text, place),
            _ if token.is(&MINUSES) => match self.next() {
                Some(next) if next.begins_operand() || next.is(&["(/", "(:"]) => {
                    self.rules.except(place)?
                }
                _ if is_iso => self.rules.except_empty(place)?,
                _ => self.rules.except(place)?,
            },
            _ => return Err(self.misplaced(token)),
        }
        Ok(())
    }

    fn bar(&mut self, token: &Token<'_>) -> Result<()> {
        if token.begins_line && self.rules.is_at_opening() {
            if !self.rules.in_group() {
                self.rules.warn_of_leading_bar(token.place);
            } else if self.rules.doubts.guess(LINES_UP, true, token.text, token.place) {
                return Ok(());
            }
        }
        let after = Place::new(token.place.line(), token.place.column() + 1);
        self.rules.bar(self.lhs, std::mem::replace(&mut self.begin, after))
    }

    /// Whether the brace just taken is that of `{ x }+`, `{ x }?` or `{ x }*`.
    fn has_own_repeat(&self) -> bool {
        const FARTHEST: usize = 1000;
        let mut depth = 1;
        let closes = |token: &Token<'_>| {
            depth += i32::from(token.is(&["{"])) - i32::from(token.is(&["}"]));
            depth == 0
        };
        let close = self.body[self.at..].iter().take(FARTHEST).position(closes);
        let after = close.and_then(|close| self.body.get(self.at + close + 1));
        after.is_some_and(|after| after.is(&REPEATS))
    }

    fn misplaced(&self, token: &Token<'_>) -> GrammarError {
        let before = self.body[..self.at - 1].last().filter(|before| before.is_symbol());
        match (self.next(), before) {
            (Some(next), _) if token.text == ";" => {
                found(next, "a rule").with_hint(self.style.hint())
            }
            (_, Some(name))
                if token.is(&DEFINERS)
                    && name.kind == TokenKind::Word
                    && self.names.is_defined(name.text) =>
            {
                syntax("a rule begins inside another", name.place).with_hint(self.style.hint())
            }
            _ if token.is(&["!", "~", "^", "&", "¬"]) => {
                found(token, "a name, a terminal or an operator")
                    .with_hint("there is no negation or look-ahead; write `[^abc]` or `A - B`")
            }
            _ => found(token, "a name, a terminal or an operator")
                .with_hint(self.style.hint())
                .with_hint("if it is a terminal, put it in quotes"),
        }
    }
}

fn found(token: &Token<'_>, expected: &str) -> GrammarError {
    Cursor::placed(token.text, token.place).expected(expected)
}

/// Gives `EOF` a rule, if it is used and has none.
pub(super) fn define_end_of_text(rules: &mut Rules<'_>) {
    for name in ["EOF", "eof", "EOI", "Eof", "END_OF_FILE", "end-of-file", "end of file"] {
        let draft = &mut rules.draft;
        let Some(end) = draft.find(name, |kind| *kind == Kind::Nonterminal) else { continue };
        let Some(place) = draft.symbols()[end].place else { continue };
        if draft.rules.iter().any(|rule| rule.lhs == end) {
            continue;
        }
        // As the last symbol of a whole sentence, it needs no check.
        let start = draft.rules[0].lhs;
        let needs_check = draft.rules.iter().any(|rule| {
            let mut ops = rule.body.ops();
            ops.pop_if(|last| matches!(last, Op::Sequence(_)));
            ops.pop_if(|last| rule.lhs == start && *last == Op::Symbol(end));
            Body::Regular(ops.into()).symbols().any(|symbol| symbol == end || symbol == start)
        });
        let rule = draft.rule(end, Body::Plain([].into()), Some(place));
        rule.silent = needs_check.then_some((0, Silent::End)).into_iter().collect();
        rules.doubts.guess(IS_END, true, name, place);
    }
}

//! Which signs of a BNF file are operators, and which are terminals without quotes.
//!
//! A sign that the file puts in quotes elsewhere is an operator. Otherwise its shape decides:
//! `<digit>+` repeats, and `<a> + <b>` adds. Where the shape goes against the file's habit, the user
//! is warned.

use super::token::{CLOSERS, Definition, OPENERS, REPEATS, Style, Token, TokenKind};
use crate::notation::assemble::Names;
use crate::notation::syntax::{
    Doubts, ELLIPSES, EMPTY_SIGNS, IS_EMPTY, IS_REPEAT, Meaning, Question, TERMINAL,
};

const IS_BRACKET: Question = Question {
    yes: Meaning { is: "a bracket of EBNF", how: "write `( … )*` or `( … )?`" },
    no: TERMINAL,
};

/// What a file puts in quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    Nothing,
    /// Some terminals, but not most of its signs.
    Some,
    Signs,
}

pub(super) fn quoting(definitions: &[Definition<'_>], style: &Style<'_>, names: &Names) -> Quoting {
    let is_bare_sign = |token: &&Token<'_>| {
        let is_operator = [&OPENERS[..], &CLOSERS, &REPEATS, &ELLIPSES, &["|", ";", ",", "."]];
        token.kind == TokenKind::Sign && !is_operator.iter().any(|signs| token.is(signs))
    };
    let is_bare_word =
        |token: &Token<'_>| token.kind == TokenKind::Word && !names.is_defined(token.text);
    let tokens = || definitions.iter().flat_map(|rule| &rule.body);
    let bare = tokens().filter(is_bare_sign).count() + usize::from(tokens().any(is_bare_word));
    match style.has_strings {
        false => Quoting::Nothing,
        true if style.has_bare_terminals() && style.quoted_signs.len() <= bare => Quoting::Some,
        true => Quoting::Signs,
    }
}

/// Makes a literal of each sign that is a terminal.
pub(super) fn settle_signs(
    definitions: &mut [Definition<'_>],
    style: &Style<'_>,
    quoting: Quoting,
    doubts: &mut Doubts,
) {
    let pairs: Vec<Vec<Pair>> = definitions.iter().map(|rule| pairs(&rule.body)).collect();
    let mut all = definitions
        .iter()
        .zip(&pairs)
        .flat_map(|(rule, pairs)| pairs.iter().map(|pair| pair.shape(&rule.body)));
    let has_ebnf_brackets = all.any(|shape| shape == Shape::Ebnf);
    let mut signs = Signs { style, quoting, has_ebnf_brackets, doubts };
    for (rule, pairs) in definitions.iter_mut().zip(pairs) {
        signs.settle_brackets(&mut rule.body, &pairs);
        for at in 0..rule.body.len() {
            if rule.body[at].kind == TokenKind::Sign && !signs.is_operator(rule, at) {
                rule.body[at].make_terminal();
            }
        }
        if let Some(sign) = lone_empty_sign(&rule.body) {
            signs.doubts.guess(IS_EMPTY, false, sign.text, sign.place);
        }
    }
}

/// A sign such as `NULL` where an empty alternative would be usual: the only alternative that is a
/// single symbol.
fn lone_empty_sign<'a, 't>(body: &'a [Token<'t>]) -> Option<&'a Token<'t>> {
    let mut short = body.split(|token| token.is(&["|"])).filter(|symbols| symbols.len() < 2);
    let ([sign], None) = (short.next()?, short.next()) else { return None };
    (body.len() > 1 && (EMPTY_SIGNS.contains(&sign.text) || sign.text == "E")).then_some(sign)
}

/// Two brackets that match, by their indices.
#[derive(Clone, Copy, Debug)]
struct Pair {
    open: usize,
    close: usize,
    /// Whether a `|` stands directly inside.
    has_bar: bool,
}

/// What a pair of brackets looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    /// `()`, `( | )`, `f(<x>)`, or `( <x> )`, which as a group would do nothing.
    Terminals,
    /// `( <a> | <b> )` or `{ <a> }*`.
    Group,
    /// `<a> { , <a> }` or `[ else <a> ]`.
    Ebnf,
    Unknown,
}

fn pairs(body: &[Token<'_>]) -> Vec<Pair> {
    let (mut pairs, mut open) = (Vec::new(), Vec::<Pair>::new());
    for (at, token) in body.iter().enumerate() {
        let matches = |pair: &mut Pair| {
            OPENERS.iter().zip(CLOSERS).any(|(&a, b)| body[pair.open].text == a && token.is(&[b]))
        };
        if token.is(&OPENERS) {
            open.push(Pair { open: at, close: at, has_bar: false });
        } else if let Some(pair) = open.pop_if(matches) {
            pairs.push(Pair { close: at, ..pair });
        } else if let Some(pair) = open.last_mut() {
            pair.has_bar |= token.is(&["|"]);
        }
    }
    pairs
}

impl Pair {
    fn shape(self, body: &[Token<'_>]) -> Shape {
        let inside = &body[self.open + 1..self.close];
        let (before, opener) = (body[..self.open].last(), &body[self.open]);
        let (Some(first), Some(last)) = (inside.first(), inside.last()) else {
            return Shape::Terminals;
        };
        let is_repeated = body.get(self.close + 1).is_some_and(|next| {
            next.is(&REPEATS) && clings(body, self.close + 1)
                || matches!(next.kind, TokenKind::Bounds(..))
        });
        let is_call = !opener.is_spaced && before.is_some_and(|b| b.kind == TokenKind::Word);
        let repeats_before = before.is_some_and(|b| b.is_symbol() && b.text == last.text);
        let is_one_name =
            inside.len() == 1 && matches!(first.kind, TokenKind::Name(_) | TokenKind::Word);
        if first.is(&["|"]) && last.is(&["|"]) {
            Shape::Terminals
        } else if is_repeated || self.has_bar {
            Shape::Group
        } else if is_call || opener.text == "(" && is_one_name {
            Shape::Terminals
        } else if opener.text == "{" && repeats_before
            || opener.text != "(" && [",", ";", "else", "ELSE"].contains(&first.text)
        {
            Shape::Ebnf
        } else {
            Shape::Unknown
        }
    }
}

/// Whether a sign is attached to what stands before it, and to no symbol after it.
fn clings(body: &[Token<'_>], at: usize) -> bool {
    !body[at].is_spaced
        && body.get(at + 1).is_none_or(|next| next.is_spaced || !next.begins_operand())
}

struct Signs<'a, 't> {
    style: &'a Style<'t>,
    quoting: Quoting,
    /// Whether some braces or square brackets are plainly those of EBNF.
    has_ebnf_brackets: bool,
    doubts: &'a mut Doubts,
}

impl Signs<'_, '_> {
    fn settle_brackets(&mut self, body: &mut [Token<'_>], pairs: &[Pair]) {
        let mut is_terminal: Vec<bool> = (0..body.len())
            .map(|at| {
                let is_alone = [at.wrapping_sub(1), at + 1]
                    .iter()
                    .all(|&near| body.get(near).is_none_or(|t| t.is(&["|"])));
                (body[at].is(&OPENERS) || body[at].is(&CLOSERS))
                    && (self.quoting == Quoting::Nothing || is_alone)
            })
            .collect();
        for &pair in pairs {
            let are_terminals = !self.is_bracket(body, pair);
            (is_terminal[pair.open], is_terminal[pair.close]) = (are_terminals, are_terminals);
        }
        body.iter_mut()
            .zip(is_terminal)
            .filter(|(_, is)| *is)
            .for_each(|(token, _)| token.make_terminal());
    }

    fn is_bracket(&mut self, body: &[Token<'_>], pair: Pair) -> bool {
        let opener = &body[pair.open];
        let is_round = opener.text == "(";
        let (is_bracket, is_doubtful) = match (pair.shape(body), self.quoting) {
            _ if self.style.quotes(opener.text) => (true, false),
            (Shape::Terminals, Quoting::Nothing) => (false, false),
            (Shape::Terminals, _) => (false, true),
            (Shape::Group | Shape::Ebnf, quoting) => (true, quoting == Quoting::Nothing),
            (Shape::Unknown, Quoting::Nothing) => (!is_round && self.has_ebnf_brackets, !is_round),
            (Shape::Unknown, Quoting::Some) if is_round => {
                let mut inside = body[pair.open + 1..pair.close].iter();
                let has_string = inside
                    .any(|token| matches!(token.kind, TokenKind::Literal(_)) || token.is(&OPENERS));
                (has_string, !has_string)
            }
            (Shape::Unknown, quoting) => {
                (true, quoting == Quoting::Some && !self.has_ebnf_brackets)
            }
        };
        if is_doubtful {
            self.doubts.guess(IS_BRACKET, is_bracket, opener.text, opener.place);
        }
        is_bracket
    }

    /// The signs before this one are settled already.
    fn is_operator(&mut self, rule: &Definition<'_>, at: usize) -> bool {
        let token = &rule.body[at];
        if token.is(&["|", ",", "::="]) || token.is(&OPENERS) || token.is(&CLOSERS) {
            return true;
        }
        let before = rule.body[..at].last().filter(|before| before.ends_operand());
        if let Some(before) = before.filter(|_| token.is(&REPEATS) || token.is(&ELLIPSES)) {
            return self.is_repeat(rule, before, at);
        }
        if self.quoting == Quoting::Signs && !token.is(&ELLIPSES) {
            let message = format!("`{}` has no quotes, but is taken as a terminal", token.text);
            self.doubts.warn(
                message,
                "BNF has no such operator; to be sure, put it in quotes",
                token.place,
            );
        }
        self.quoting != Quoting::Nothing && token.is(&ELLIPSES)
    }

    fn is_repeat(&mut self, rule: &Definition<'_>, before: &Token<'_>, at: usize) -> bool {
        let token = &rule.body[at];
        let is_infix = rule
            .body
            .get(at + 1)
            .is_some_and(|next| next.begins_operand() && next.is_spaced == token.is_spaced);
        let follows_group = before.is(&CLOSERS);
        let (is_repeat, is_doubtful) = match self.quoting {
            _ if self.style.quotes(token.text) && token.text == "+" => {
                (true, is_infix && token.is_spaced)
            }
            _ if self.style.quotes(token.text)
                || follows_group && !(is_infix && token.is_spaced) =>
            {
                (true, false)
            }
            Quoting::Nothing => {
                // As a repeat, `<type> ::= <type>*` would go round in a circle.
                let is_other = matches!(before.kind, TokenKind::Name(name) if name != rule.name)
                    || matches!(before.kind, TokenKind::Class(_));
                let clings = clings(&rule.body, at)
                    && (is_other || before.kind == TokenKind::Word && before.text.len() > 1);
                (clings, clings || is_other && !is_infix && token.is(&ELLIPSES))
            }
            _ if token.is(&ELLIPSES) => (true, false),
            Quoting::Some => (!is_infix, is_infix || token.is_spaced),
            Quoting::Signs => (!(is_infix && token.is_spaced), is_infix),
        };
        if is_doubtful {
            self.doubts.guess(IS_REPEAT, is_repeat, token.text, token.place);
        }
        is_repeat
    }
}

//! The punctuation that lays rules out: what ends them, what joins symbols, and line ends.

use super::bare::Quoting;
use super::token::{CLOSERS, Definition, OPENERS, Style, Token, TokenKind};
use crate::notation::name::Notation;
use crate::notation::syntax::{Doubts, ENDS_RULE, Meaning, Question, TERMINAL};

const JOINS: Question =
    Question { yes: Meaning { is: "a gap between symbols", how: "leave it out" }, no: TERMINAL };
const BEGINS_ALTERNATIVE: Question = Question {
    yes: Meaning { is: "the start of an alternative", how: "put a `|` before it" },
    no: Meaning { is: "going on with the line above", how: "join the two lines" },
};

/// Removes the `;` or `.` that ends a rule.
pub(super) fn drop_terminators(
    definitions: &mut [Definition<'_>],
    style: &Style<'_>,
    quoting: Quoting,
    doubts: &mut Doubts,
) {
    let all = definitions.len();
    for sign in [";", "."] {
        let is_ended =
            |rule: &Definition<'_>| rule.body.last().is_some_and(|last| last.is(&[sign]));
        let ended = definitions.iter().filter(|rule| is_ended(rule)).count();
        let is_usual = 2 * ended > all;
        let (is_terminator, is_doubtful) = match quoting {
            _ if sign == "." && !is_usual && !style.has_bare_terminals() => (
                style.notation == Notation::Iso && !style.quotes(sign),
                style.notation == Notation::Iso && !style.quotes(sign),
            ),
            Quoting::Nothing => (ended == all && all > 1, ended == all && all > 1),
            _ if style.quotes(sign) => (true, false),
            Quoting::Some => (is_usual, ended < all),
            Quoting::Signs => (true, !is_usual && (style.has_bare_terminals() || all > 3)),
        };
        for rule in definitions.iter_mut().filter(|rule| is_ended(rule)) {
            let last = &rule.body[rule.body.len() - 1];
            // Alone after a bar, it is one of a choice of signs.
            let is_alone = rule.body.iter().nth_back(1).is_some_and(|before| before.is(&["|"]))
                && style.has_bare_terminals()
                && ended < all;
            if is_doubtful {
                doubts.guess(ENDS_RULE, is_terminator && !is_alone, sign, last.place);
            }
            if is_terminator && !is_alone {
                rule.body.pop();
            } else if style.has_bare_terminals() {
                rule.body.last_mut().into_iter().for_each(Token::make_terminal);
            }
        }
    }
}

/// Commas join symbols in a file that has them between most. Elsewhere they are likely terminals.
pub(super) fn settle_commas(
    definitions: &mut [Definition<'_>],
    style: &Style<'_>,
    doubts: &mut Doubts,
) {
    let pairs = || definitions.iter().flat_map(|rule| rule.body.windows(2));
    let are_words = |pair: &[Token<'_>]| pair.iter().all(|token| token.kind == TokenKind::Word);
    let side_by_side = |pair: &&[Token<'_>]| {
        pair[0].ends_operand() && pair[1].begins_operand() && !are_words(pair)
    };
    let commas = pairs().filter(|pair| pair[1].is(&[","])).count();
    let gaps = pairs().filter(side_by_side).count();
    let is_string = |token: &Token<'_>| matches!(token.kind, TokenKind::Literal(_));
    let meets_string =
        pairs().any(|pair| pair.iter().any(|t| t.is(&[","])) && pair.iter().any(is_string));
    if style.quotes(",") || commas > 2 * gaps && (meets_string || !style.has_bare_terminals()) {
        return;
    }
    let joins = !style.has_bare_terminals();
    let is_doubtful = if joins { gaps > commas } else { style.has_strings && commas > gaps };
    let tokens = definitions.iter_mut().flat_map(|rule| &mut rule.body);
    for comma in tokens.filter(|token| token.is(&[","])) {
        if is_doubtful {
            doubts.guess(JOINS, joins, ",", comma.place);
        }
        if !joins {
            comma.make_terminal();
        }
    }
}

/// In a file without bars, each line of a rule may be an alternative. Elsewhere, a line that is not
/// indented may be a rule that lacks its sign, and a list of short lines may lack its bars.
pub(super) fn part_lines(definitions: &mut [Definition<'_>], doubts: &mut Doubts) {
    let has_bars =
        definitions.iter().flat_map(|rule| &rule.body).any(|token| token.is(&["|", "/", ","]));
    for rule in definitions {
        let likely = rule.body.first().is_some_and(|first| first.begins_line);
        let mut is_list = is_list_of_short_lines(&rule.body);
        let mut parted = Vec::<Token<'_>>::new();
        let mut depth = 0;
        for token in std::mem::take(&mut rule.body) {
            let is_break = token.begins_line
                && depth == 0
                && token.begins_operand()
                && parted.last().is_some_and(Token::ends_operand);
            if is_break && has_bars && (is_list || token.place.column() <= rule.place.column()) {
                doubts.guess(BEGINS_ALTERNATIVE, false, token.text, token.place);
                // One warning does for a whole list.
                is_list = false;
            } else if is_break
                && !has_bars
                && doubts.ask(BEGINS_ALTERNATIVE, likely, token.text, token.place)
            {
                parted.push(token.implied_bar());
            }
            depth += i64::from(token.is(&OPENERS)) - i64::from(token.is(&CLOSERS));
            parted.push(token);
        }
        rule.body = parted;
    }
}

/// Whether a rule has three lines or more that stand under each other, and are too short to have
/// been wrapped.
fn is_list_of_short_lines(body: &[Token<'_>]) -> bool {
    const WIDEST: usize = 50;
    let later_lines = Vec::from_iter(body.iter().skip(1).filter(|token| token.begins_line));
    let is_aligned = |token: &&Token<'_>| {
        token.begins_operand() && token.place.column() == later_lines[0].place.column()
    };
    later_lines.len() >= 2
        && later_lines.iter().all(is_aligned)
        && body.iter().all(|token| token.place.column() < WIDEST)
}

//! Weights that are not in square brackets: `(0.7)`, `: 0.7`, `# 0.7`, or a bare `0.7` at either
//! end of a rule. A number is taken for one where most rules have one in the same style.

use super::{
    ARROWS, COMMENT, Cursor, Doubts, Meaning, Question, TERMINAL, has_arrow, is_prime, is_quote,
    is_space,
};
use crate::grammar::Place;
use crate::util::is_word_char;

const WEIGHT: Meaning = Meaning { is: "a weight", how: "write it as `[0.5]`, after its rule" };
const IS_WEIGHT: Question = Question { yes: WEIGHT, no: TERMINAL };
const IS_NO_COMMENT: Question = Question { yes: WEIGHT, no: COMMENT };

/// The first rules are enough to tell the style.
const SAMPLE: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Style {
    /// After its alternative, and after this sign.
    Signed(char),
    Bare,
    /// Before its rule.
    Leading,
}

/// A number that may be a weight.
#[derive(Clone, Copy)]
struct Number<'t> {
    text: &'t str,
    value: f64,
    place: Place,
    style: Style,
}

impl<'t> Number<'t> {
    fn take(cursor: &mut Cursor<'t>, style: Style) -> Option<Self> {
        let place = cursor.place();
        let text = cursor.take_while(|c| c.is_ascii_digit() || ".eE-".contains(c));
        Some(Number { text, value: text.parse().ok()?, place, style })
    }

    /// Takes a number that ends its alternative. A bare one must be `spaced` from what is before it.
    fn trailing(cursor: &mut Cursor<'t>, spaced: bool) -> Option<Self> {
        let style = match cursor.peek()? {
            sign @ ('(' | '{' | '<' | ':' | ';' | ',' | '#' | '@') => {
                cursor.bump();
                cursor.skip_blanks();
                Style::Signed(sign)
            }
            _ if spaced => Style::Bare,
            _ => return None,
        };
        let number = Number::take(cursor, style)?;
        cursor.skip_blanks();
        let closer = match style {
            Style::Signed('(') => ")",
            Style::Signed('{') => "}",
            Style::Signed('<') => ">",
            _ => "",
        };
        cursor.eat(closer).then_some(())?;
        let mut after = *cursor;
        after.skip_blanks();
        let is_last = after.at_line_end() || after.at("|") || after.at("#") && number.is_fraction();
        is_last.then_some(number)
    }

    /// Takes a number before a rule, and the blanks after it.
    fn leading(cursor: &mut Cursor<'t>) -> Option<Self> {
        cursor.skip_blanks();
        let is_bracketed = cursor.eat("[");
        let number = Number::take(cursor, Style::Leading)?;
        let is_closed = !is_bracketed || cursor.eat("]");
        let is_spaced = cursor.peek().is_some_and(is_space);
        cursor.skip_blanks();
        // In `1. S -> a` it is a label, and in `1 -> a` a name.
        let is_other = number.text.ends_with('.') || ARROWS.iter().any(|arrow| cursor.at(arrow));
        (is_closed && is_spaced && !is_other).then_some(number)
    }

    /// The number after the last alternative of a line.
    fn last_in(mut line: Cursor<'t>, has_quotes: bool) -> Option<Self> {
        let mut last = None;
        let mut before = ' ';
        // A number that is all of its alternative is a terminal.
        let mut has_symbol = false;
        while let Some(c) = line.peek() {
            if has_symbol
                && let Some(number) = line.attempt(|at| Number::trailing(at, is_space(before)))
            {
                last = Some(number);
                line.skip_blanks();
                if !line.at("|") {
                    break;
                }
            } else if line.eat_any(&ARROWS) || line.eat("|") {
                has_symbol = false;
            } else if has_quotes && c == '#' {
                break;
            } else {
                let opens_string =
                    has_quotes && is_quote(c) && !(is_prime(c) && is_word_char(before));
                if !opens_string || line.attempt(|at| at.quoted().ok()).is_none() {
                    line.bump();
                }
                has_symbol |= !is_space(c);
                last = last.filter(|_| is_space(c));
            }
            before = c;
        }
        last
    }

    fn is_fraction(&self) -> bool {
        self.text.contains(['.', 'e', 'E'])
    }
}

/// How a text writes such weights, if it has any.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights(Option<Style>);

impl Weights {
    /// `has_quotes` says whether terminals are in quotes, so that `#` is sure to begin a comment.
    pub(crate) fn of(text: Cursor<'_>, has_quotes: bool, doubts: &mut Doubts) -> Weights {
        let lines = text.rest().lines().zip(text.place().line()..);
        let rules =
            lines.filter(|(line, _)| has_arrow(line) && !line.trim_start().starts_with(['#', '/']));
        let rules = rules.map(|(line, number)| Cursor::placed(line, Place::new(number, 1)));
        Weights(style(&Vec::from_iter(rules.take(SAMPLE)), has_quotes, doubts))
    }

    /// Takes the weight before a rule, if one is here.
    #[inline]
    pub(crate) fn leading(self, cursor: &mut Cursor<'_>) -> Option<f64> {
        self.0.filter(|&style| style == Style::Leading)?;
        Some(cursor.attempt(Number::leading)?.value)
    }

    /// Takes the weight that ends an alternative, if one is here.
    #[inline]
    pub(crate) fn trailing(self, cursor: &mut Cursor<'_>, spaced: bool) -> Option<f64> {
        let style = self.0.filter(|&style| style != Style::Leading)?;
        let fits = |number: &Number<'_>| number.style == style || number.is_fraction();
        Some(cursor.attempt(|at| Number::trailing(at, spaced).filter(fits))?.value)
    }
}

/// The style in which these rules have weights, if they have any.
fn style<'t>(lines: &[Cursor<'t>], has_quotes: bool, doubts: &mut Doubts) -> Option<Style> {
    // Whole numbers before the rules are their labels if they rise, and else their counts.
    let whole = |&line: &Cursor<'_>| Number::leading(&mut { line })?.text.parse::<u64>().ok();
    let whole: Option<Vec<u64>> = lines.iter().map(whole).collect();
    let has_counts = whole.is_some_and(|numbers| !numbers.is_sorted_by(|a, b| a < b));
    let number_of = |&line: &Cursor<'t>| {
        let before = Number::leading(&mut { line }).filter(|it| it.is_fraction() || has_counts);
        before.or_else(|| Number::last_in(line, has_quotes))
    };
    let found = Vec::from_iter(lines.iter().filter_map(number_of));
    let in_style = |style: Style| found.iter().filter(move |number| number.style == style);
    let commonest = found.iter().map(|number| (in_style(number.style).count(), number.style)).max();
    let Some((count, style)) = commonest.filter(|&(count, _)| 2 * count >= lines.len()) else {
        if !has_quotes && let Some((figure, place)) = stray_figure(lines, &found) {
            doubts.guess(IS_WEIGHT, false, figure, place);
        }
        return None;
    };
    let has_fractions = in_style(style).any(Number::is_fraction);
    let bracketed = lines.iter().filter(|line| line.rest().ends_with(']')).count();
    // Whole numbers after the rules can be counts, but are more often terminals or labels.
    let (question, are_weights, is_doubtful) = match (has_fractions, style) {
        _ if has_counts => (IS_WEIGHT, true, true),
        (_, Style::Signed('#')) if has_quotes || !has_fractions => {
            (IS_NO_COMMENT, false, has_fractions)
        }
        (true, _) => (IS_WEIGHT, true, found.len() + bracketed < lines.len()),
        (false, _) => (IS_WEIGHT, false, count == lines.len() && count > 2),
    };
    let first = in_style(style).next()?;
    // With quotes, such weights break the notation, so a text that keeps to it has none.
    if are_weights && has_quotes {
        return doubts.ask(question, false, first.text, first.place).then_some(style);
    }
    if is_doubtful {
        doubts.guess(question, are_weights, first.text, first.place);
    }
    are_weights.then_some(style)
}

/// What may be a weight though the rules share no style: a chance after one of them, or after each
/// a figure such as `70%`, `1/2` or `p=0.7`.
fn stray_figure<'t>(lines: &[Cursor<'t>], found: &[Number<'t>]) -> Option<(&'t str, Place)> {
    let is_chance = |it: &&Number<'_>| it.text.starts_with("0.") && it.style != Style::Signed('#');
    if let Some(chance) = found.iter().find(is_chance) {
        return Some((chance.text, chance.place));
    }
    let last_figure = |&(mut line): &Cursor<'t>| {
        let word = line.rest().split_whitespace().skip(3).last()?;
        let figure = word.rsplit('=').next()?;
        let is_figure = figure.starts_with(|c: char| c.is_ascii_digit())
            && figure.contains(['.', '/', '%'])
            && !figure.ends_with('.')
            && figure.chars().all(|c| c.is_ascii_digit() || "./%".contains(c));
        line.take(line.rest().rfind(word)?);
        is_figure.then_some((word, line.place()))
    };
    let figures: Vec<_> = lines.iter().map(last_figure).collect::<Option<_>>()?;
    (figures.len() > 2).then(|| figures[0])
}

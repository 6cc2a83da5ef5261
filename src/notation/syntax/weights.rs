//! Weights that are not in square brackets: `(0.7)`, `: 0.7`, `# 0.7`, or a bare `0.7` at either
//! end of a rule. A number is taken for one where most rules have one in the same style.

use std::borrow::Cow;

use super::doubt::{COMMENT, Doubts, Meaning, Question, TERMINAL};
use super::preamble::has_arrow;
use super::scan::{ARROWS, Cursor, is_space};
use crate::grammar::Place;

const WEIGHT: Meaning = Meaning { is: "a weight", how: "write it as `[0.5]`, after its rule" };
const IS_WEIGHT: Question = Question { yes: WEIGHT, no: TERMINAL };
const IS_NO_COMMENT: Question = Question { yes: WEIGHT, no: COMMENT };

/// What stands before and after the number, in each style.
const STYLES: [(&str, &str); 9] = [
    ("(", ")"),
    ("{", "}"),
    ("<", ">"),
    (":", ""),
    (";", ""),
    (",", ""),
    ("#", ""),
    ("@", ""),
    ("", ""),
];

/// The style of a number before its rule.
const LEADING: usize = STYLES.len();

/// An alternative, parted from the number that may be its weight.
struct Weighed<'t> {
    symbols: &'t str,
    number: &'t str,
    /// An index into [`STYLES`], or [`LEADING`].
    style: usize,
}

impl<'t> Weighed<'t> {
    fn of(alternative: &'t str) -> Option<Self> {
        let in_style = |(style, (open, close)): (usize, &(&str, &str))| {
            let text = alternative.trim_end().strip_suffix(close)?.trim_end();
            let before = text.trim_end_matches(|c: char| c.is_ascii_digit() || ".eE-".contains(c));
            let number = &text[before.len()..];
            let symbols = before.trim_end().strip_suffix(open)?;
            let is_apart = !open.is_empty() || before.ends_with(is_space);
            let is_all = ARROWS.iter().any(|arrow| symbols.ends_with(arrow))
                || symbols.trim().is_empty()
                || symbols.ends_with('|');
            (is_apart && !is_all && number.parse::<f64>().is_ok()).then_some(Weighed {
                symbols,
                number,
                style,
            })
        };
        STYLES.iter().enumerate().find_map(in_style)
    }

    fn leading(line: &'t str) -> Option<Self> {
        let (number, symbols) = line.trim_start().split_once(is_space)?;
        let number = number.strip_prefix('[').and_then(|n| n.strip_suffix(']')).unwrap_or(number);
        let is_number =
            number.starts_with(|c: char| c.is_ascii_digit() || c == '.') && !number.ends_with('.');
        let is_name = ARROWS.iter().any(|arrow| symbols.trim_start().starts_with(arrow));
        (is_number && !is_name && number.parse::<f64>().is_ok()).then_some(Weighed {
            symbols,
            number,
            style: LEADING,
        })
    }

    fn is_fraction(&self) -> bool {
        self.number.contains(['.', 'e', 'E'])
    }
}

/// A line without a comment that follows its weight.
fn uncommented(line: &str) -> &str {
    let code = line.split_once(" # ").or_else(|| line.split_once("\t#")).map(|(code, _)| code);
    code.filter(|code| Weighed::of(code).is_some_and(|w| w.is_fraction())).unwrap_or(line)
}

/// The last word of a rule, if it is a figure in none of the styles: `70%`, `1/2` or `p=0.7`.
fn last_figure(line: &str) -> Option<&str> {
    let word = line.split_whitespace().skip(3).last()?;
    let figure = word.rsplit('=').next()?;
    let is_figure = figure.starts_with(|c: char| c.is_ascii_digit())
        && figure.contains(['.', '/', '%'])
        && !figure.ends_with('.')
        && figure.chars().all(|c| c.is_ascii_digit() || "./%".contains(c));
    is_figure.then_some(word)
}

/// A line with an arrow, and its number.
#[derive(Clone, Copy)]
struct Line<'t>(&'t str, usize);

impl Line<'_> {
    fn place_of(self, last: &str) -> Place {
        Place::new(self.1, self.0.rfind(last).map_or(0, |at| self.0[..at].chars().count()) + 1)
    }
}

/// The rest of a text, with such weights in square brackets. `has_quotes` says whether terminals
/// are in quotes, so that `#` is sure to begin a comment. Each line keeps its number.
pub(crate) fn bracketed<'t>(
    text: Cursor<'t>,
    has_quotes: bool,
    doubts: &mut Doubts,
) -> Cow<'t, str> {
    // The first rules are enough to tell that a large grammar has none.
    const SAMPLE: usize = 200;
    let is_comment = |line: &str| line.trim_start().starts_with(['#', '/']);
    let lines = text.rest().lines().zip(text.place().line()..).map(|(line, at)| Line(line, at));
    let rules = lines.filter(|line| has_arrow(line.0) && !is_comment(line.0));
    let Some(style) = style(&Vec::from_iter(rules.take(SAMPLE)), has_quotes, doubts) else {
        return text.rest().into();
    };
    let rewritten = |alternative: &'t str| match Weighed::of(alternative) {
        Some(w) if w.style == style || w.is_fraction() => {
            format!("{} [{}]", w.symbols.trim_end(), w.number).into()
        }
        _ => Cow::Borrowed(alternative),
    };
    let line = |line: &'t str| match Weighed::leading(line) {
        _ if is_comment(line) && !line.contains("# ->") => line.to_owned(),
        Some(w) if style == LEADING => {
            let (symbols, _comment) = w.symbols.split_once(" # ").unwrap_or((w.symbols, ""));
            let indent = " ".repeat(line.len() - w.symbols.len());
            format!("{indent}{symbols} [{}]", w.number)
        }
        _ if style == LEADING => line.to_owned(),
        _ => Vec::from_iter(uncommented(line).split('|').map(rewritten)).join("|"),
    };
    Vec::from_iter(text.rest().split('\n').map(line)).join("\n").into()
}

/// The style in which these rules have weights, if they have any.
fn style<'t>(lines: &[Line<'t>], has_quotes: bool, doubts: &mut Doubts) -> Option<usize> {
    // Whole numbers before the rules are their labels if they rise, and else their counts.
    let leading = lines.iter().map(|line| Weighed::leading(line.0)?.number.parse::<u64>().ok());
    let leading: Option<Vec<u64>> = leading.collect();
    let has_counts = leading.is_some_and(|numbers| !numbers.is_sorted_by(|a, b| a < b));
    let weighed = |line: &'t str| {
        let before = Weighed::leading(line).filter(|w| w.is_fraction() || has_counts);
        let after = || Weighed::of(uncommented(line).trim_end().trim_end_matches('|'));
        before.or_else(|| after().filter(|w| !(has_quotes && w.symbols.contains('#'))))
    };
    let found = Vec::from_iter(lines.iter().filter_map(|&line| Some((weighed(line.0)?, line))));
    let in_style = |style: usize| found.iter().filter(move |(w, _)| w.style == style);
    let (count, style) = (0..=LEADING).map(|style| (in_style(style).count(), style)).max()?;
    let Some((first, line)) = in_style(style).next().filter(|_| 2 * count >= lines.len()) else {
        if !has_quotes && let Some((figure, line)) = stray_figure(lines, &found) {
            doubts.guess(IS_WEIGHT, false, figure, line.place_of(figure));
        }
        return None;
    };
    let place = if style == LEADING { Place::new(line.1, 1) } else { line.place_of(first.number) };
    let is_comment = STYLES.get(style).is_some_and(|&(open, _)| open == "#");
    let has_fractions = in_style(style).any(|(w, _)| w.is_fraction());
    let bracketed = lines.iter().filter(|line| line.0.ends_with(']')).count();
    // Whole numbers after the rules can be counts, but are more often terminals or labels.
    let (question, are_weights, is_doubtful) = match (has_fractions, is_comment) {
        _ if has_counts => (IS_WEIGHT, true, true),
        (_, true) if has_quotes || !has_fractions => (IS_NO_COMMENT, false, has_fractions),
        (true, _) => (IS_WEIGHT, true, found.len() + bracketed < lines.len()),
        (false, _) => (IS_WEIGHT, false, count == lines.len() && count > 2),
    };
    // With quotes, such weights break the notation, so a text that keeps to it has none.
    if are_weights && has_quotes {
        return doubts.ask(question, false, first.number, place).then_some(style);
    } else if is_doubtful {
        doubts.guess(question, are_weights, first.number, place);
    }
    are_weights.then_some(style)
}

/// What may be a weight though the rules share no style: a chance after one of them, or a figure
/// after each.
fn stray_figure<'t>(
    lines: &[Line<'t>],
    found: &[(Weighed<'t>, Line<'t>)],
) -> Option<(&'t str, Line<'t>)> {
    let chance = found.iter().find(|(w, line)| w.number.starts_with("0.") && !line.0.contains('#'));
    let all_have_figures =
        lines.len() > 2 && lines.iter().all(|line| last_figure(line.0).is_some());
    match chance {
        Some((w, line)) => Some((w.number, *line)),
        None if all_have_figures => Some((last_figure(lines[0].0)?, lines[0])),
        None => None,
    }
}

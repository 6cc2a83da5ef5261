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

/// An alternative, parted from the number that may be its weight.
struct Weighed<'t> {
    symbols: &'t str,
    number: &'t str,
    /// An index into [`STYLES`], or past them for a number before the rule.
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
            let is_all =
                ARROWS.iter().any(|arrow| symbols.ends_with(arrow)) || symbols.trim().is_empty();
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
        let is_number =
            number.starts_with(|c: char| c.is_ascii_digit() || c == '.') && !number.ends_with('.');
        (is_number && number.parse::<f64>().is_ok()).then_some(Weighed {
            symbols,
            number,
            style: STYLES.len(),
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

/// The rest of a text, with such weights in square brackets. `has_comments` says whether `#` is sure
/// to begin a comment. Each line keeps its number.
pub(crate) fn bracketed<'t>(
    text: Cursor<'t>,
    has_comments: bool,
    doubts: &mut Doubts,
) -> Cow<'t, str> {
    // The first rules are enough to tell that a large grammar has none.
    const SAMPLE: usize = 200;
    let is_rule = |line: &&str| has_arrow(line) && !line.trim_start().starts_with(['#', '/']);
    let weighed = |line| {
        Weighed::leading(line)
            .filter(|w| w.is_fraction())
            .or_else(|| Weighed::of(uncommented(line)))
    };
    let lines = || {
        text.rest()
            .lines()
            .zip(text.place().line()..)
            .filter(|(line, _)| is_rule(line))
            .take(SAMPLE)
    };
    let found = Vec::from_iter(lines().filter_map(|(line, at)| Some((weighed(line)?, line, at))));
    let in_style = |style: usize| found.iter().filter(move |(weighed, ..)| weighed.style == style);
    let style = (0..=STYLES.len()).max_by_key(|&style| in_style(style).count()).unwrap_or_default();
    let (all, count) = (lines().count(), in_style(style).count());
    let Some((first, line, at)) = in_style(style).next().filter(|_| 2 * count >= all) else {
        return text.rest().into();
    };
    let column = line.rfind(first.number).map_or(0, |offset| line[..offset].chars().count());
    let place = Place::new(*at, if style == STYLES.len() { 1 } else { column + 1 });
    let is_comment = STYLES.get(style).is_some_and(|&(open, _)| open == "#");
    let has_fractions = in_style(style).any(|(weighed, ..)| weighed.is_fraction());
    if !has_fractions || is_comment && has_comments {
        // Whole numbers can be counts, but are more often terminals or the numbers of the rules.
        if has_fractions || !is_comment && count == all && all > 2 {
            doubts.guess(
                if is_comment { IS_NO_COMMENT } else { IS_WEIGHT },
                false,
                first.number,
                place,
            );
        }
        return text.rest().into();
    }
    if found.len() < all {
        doubts.guess(IS_WEIGHT, true, first.number, place);
    }
    let rewritten = |alternative: &'t str| match Weighed::of(alternative) {
        Some(w) if w.style == style || w.is_fraction() => {
            format!("{} [{}]", w.symbols.trim_end(), w.number).into()
        }
        _ => Cow::Borrowed(alternative),
    };
    let line = |line: &'t str| match Weighed::leading(line) {
        _ if line.trim_start().starts_with(['#', '/']) && !line.contains("# ->") => line.to_owned(),
        Some(w) if w.style == style => {
            let (symbols, _comment) = w.symbols.split_once(" # ").unwrap_or((w.symbols, ""));
            format!("{:2$}{symbols} [{}]", "", w.number, (w.number.len() + 1).min(1000))
        }
        _ if style == STYLES.len() => line.to_owned(),
        _ => Vec::from_iter(uncommented(line).split('|').map(rewritten)).join("|"),
    };
    Vec::from_iter(text.rest().split('\n').map(line)).join("\n").into()
}

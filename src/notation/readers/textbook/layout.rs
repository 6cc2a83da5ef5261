//! From lines to rules and alternatives, whose symbols are not yet told apart.

use rustc_hash::FxHashSet;

use crate::grammar::{GrammarError, Place, Result};
use crate::notation::readers::cfg::pieces::{eat_continuation, features, weight};
use crate::notation::syntax::BARS;
use crate::notation::syntax::{
    ARROWS, BAR, BEGINS_COMMENT, Cursor, Doubts, IS_BAR, Meaning, Question, TERMINAL, Weights,
    has_arrow, is_space, label, syntax, word_before_arrow,
};
use crate::util::is_word_char;

const HINT: &str = "a rule looks like `S -> aSb | ε`";
const OTHER_DEFINERS: [&str; 4] = ["::=", ":=", "=", "> "];

const IS_ARROW: Question = Question {
    yes: Meaning { is: "the arrow of another rule", how: "give each rule a line of its own" },
    no: TERMINAL,
};
const COMMA_IS_BAR: Question =
    Question { yes: BAR, no: Meaning { is: "a real comma", ..TERMINAL } };

#[derive(Debug)]
pub(super) struct RawAlternative<'t> {
    pub(super) lhs: &'t str,
    pub(super) lhs_place: Place,
    /// Its symbols, with no white space around them.
    pub(super) text: Cursor<'t>,
    pub(super) weight: Option<f64>,
    pub(super) ends_rule: bool,
}

pub(super) fn alternatives<'t>(
    mut cursor: Cursor<'t>,
    weights: Weights,
    doubts: &mut Doubts,
) -> Result<Vec<RawAlternative<'t>>> {
    let lines =
        cursor.rest().lines().filter(|line| !begins_comment(&Cursor::new(line.trim_start())));
    let weighed_head = |cursor: &mut Cursor<'t>| {
        let weight = weights.leading(cursor);
        Some((head(cursor, true)?, weight))
    };
    let heads =
        Vec::from_iter(lines.filter_map(|line| Some(weighed_head(&mut Cursor::new(line))?.0)));
    let names: FxHashSet<&str> = heads.iter().map(|&(name, _)| name).collect();
    let other_bar = other_bar(cursor, weights, &names, names.len() == heads.len(), doubts);
    let mut layout = LineReader { names, other_bar, weights, doubts };
    let mut found: Vec<RawAlternative<'t>> = Vec::new();
    loop {
        cursor.skip_space(begins_comment, &[("/*", "*/"), ("(*", "*)")])?;
        if cursor.peek().is_none() {
            return Ok(found);
        }
        let mut weight = None;
        let (lhs, lhs_place) = match found.last_mut() {
            Some(last) if layout.eat_bar(&mut cursor) || cursor.eat_any(&ARROWS) => {
                last.ends_rule = false;
                let lhs = (last.lhs, last.lhs_place);
                layout.right_side(&mut cursor, lhs, &mut found)?;
                continue;
            }
            _ if let Some((head, given)) = cursor.attempt(weighed_head) => {
                weight = given;
                head
            }
            // A `|` at the end of the last line promised this alternative.
            Some(last) if last.text.rest().is_empty() && !has_arrow(cursor.rest()) => {
                let lhs = (last.lhs, last.lhs_place);
                found.pop();
                lhs
            }
            _ => return Err(not_a_rule(cursor)),
        };
        if has_features(lhs) {
            return Err(features(lhs_place));
        }
        layout.right_side(&mut cursor, (lhs, lhs_place), &mut found)?;
        let last = found.last_mut().expect("a right side has an alternative");
        last.weight = last.weight.or(weight);
    }
}

/// Whether a line is a comment. A treebank's grammar has the rule `# -> #`.
fn begins_comment(cursor: &Cursor<'_>) -> bool {
    ["#", "//", "-- ", "% ", "; "].iter().any(|sign| cursor.at(sign))
        && !["# -> #", "; -> ;", "% -> %", "-- -> --"].iter().any(|rule| cursor.at(rule))
}

/// In a file without bars, `/` or `,` may part the alternatives. A slash is likely to if no name has
/// several lines, since those would be its alternatives.
fn other_bar(
    mut cursor: Cursor<'_>,
    weights: Weights,
    names: &FxHashSet<&str>,
    has_one_line_each: bool,
    doubts: &mut Doubts,
) -> Option<&'static str> {
    let mut slash = None;
    let mut comma = None;
    while cursor.skip_space(begins_comment, &[]).is_ok() && cursor.peek().is_some() {
        let mut before = ' ';
        while let Some(c) =
            cursor.peek().filter(|&c| c != '\n' && !(is_space(before) && cursor.at("//")))
        {
            let at = cursor;
            let place = cursor.place();
            cursor.bump();
            let is_inner =
                || !cursor.line_ahead().trim().is_empty() && !eat_separator(&mut { at }, 0);
            match c {
                _ if BARS.iter().any(|bar| at.at(bar)) => return None,
                '/' => slash = slash.or(Some(place)),
                ',' if weights.trailing(&mut { at }, false).is_some() => {}
                ',' if !is_space(before) && is_inner() => comma = comma.or(Some(place)),
                _ => {}
            }
            before = c;
        }
        cursor.take_line();
    }
    let mut asks = |question, likely, sign, place: Option<Place>| {
        let is_in_name = names.iter().any(|name| name.contains(sign));
        place
            .is_some_and(|place| !is_in_name && doubts.ask(question, likely, sign, place))
            .then_some(sign)
    };
    asks(IS_BAR, has_one_line_each, "/", slash)
        .or_else(|| asks(COMMA_IS_BAR, false, ",", comma.filter(|_| has_one_line_each)))
}

struct LineReader<'t, 'd> {
    /// What the lines define.
    names: FxHashSet<&'t str>,
    other_bar: Option<&'static str>,
    weights: Weights,
    doubts: &'d mut Doubts,
}

impl<'t> LineReader<'t, '_> {
    /// Takes alternatives up to the end of the line, a comment, or another rule in the line.
    fn right_side(
        &mut self,
        cursor: &mut Cursor<'t>,
        (lhs, lhs_place): (&'t str, Place),
        found: &mut Vec<RawAlternative<'t>>,
    ) -> Result<()> {
        loop {
            let mut blanks = gap(cursor);
            while eat_continuation(cursor) {
                blanks += gap(cursor);
            }
            let start = *cursor;
            let mut end = start;
            let mut weighed = None;
            while !cursor.at_line_end() {
                let is_first = cursor.rest().len() == start.rest().len();
                if !is_first
                    && weighed.is_none()
                    && let Some(given) = self.weights.trailing(cursor, blanks > 0)
                {
                    weighed = Some(given);
                } else if weighed.is_some() && cursor.at("#")
                    || blanks > 0 && self.at_comment(*cursor, blanks)
                {
                    cursor.take_line();
                } else if blanks > 0
                    && let Some(given) = cursor.attempt(|at| self.final_weight(at))
                {
                    weighed = Some(given?);
                } else if !is_first && eat_separator(cursor, blanks) || self.at_bar(*cursor) {
                    break;
                } else if !eat_continuation(cursor) {
                    self.take_chunk(cursor, blanks > 0)?;
                    end = *cursor;
                }
                blanks = gap(cursor);
            }
            let text = Cursor::placed(end.since(start), start.place());
            let ends_rule = !self.eat_bar(cursor);
            found.push(RawAlternative { lhs, lhs_place, text, weight: weighed, ends_rule });
            if ends_rule {
                return Ok(());
            }
        }
    }

    /// `#` is a terminal in many exercises. It begins a comment if it is set off, or if words follow
    /// it in its own alternative.
    fn at_comment(&mut self, mut cursor: Cursor<'t>, blanks: usize) -> bool {
        let start = cursor;
        if !cursor.eat_any(&["#", "//", "-- ", "/*"]) || self.names.contains(cursor.since(start)) {
            return false;
        }
        let sign = cursor.since(start).trim_end();
        let is_set_off = (gap(&mut cursor) > 0 || sign == "--") && blanks > 1;
        if cursor.at_line_end()
            || self.at_bar(cursor)
            || self.final_weight(&mut { cursor }).is_some()
        {
            return false;
        }
        let line = cursor.line_ahead();
        let near = line.split('|').next().unwrap_or(line);
        let is_prose = |word: &&str| {
            word.chars().count() > 2
                && word.chars().skip(1).all(char::is_lowercase)
                && !self.names.contains(word)
        };
        let words = near.split(|c: char| !c.is_alphabetic()).filter(is_prose).count();
        let is_comment = is_set_off || words > 0;
        let is_plain = is_comment && near == line && (is_set_off || near.trim().contains(' '));
        if !is_plain && (is_comment || sign == "#" && start.at("# ")) {
            self.doubts.guess(BEGINS_COMMENT, is_comment, sign, start.place());
        }
        is_comment
    }

    /// `||` is a terminal, since nobody writes an empty alternative so.
    fn at_bar(&self, mut cursor: Cursor<'_>) -> bool {
        !cursor.at("||") && self.eat_bar(&mut cursor)
    }

    fn eat_bar(&self, cursor: &mut Cursor<'_>) -> bool {
        cursor.eat_any(&BARS) || self.other_bar.is_some_and(|bar| cursor.eat(bar))
    }

    /// Takes a weight that ends its alternative.
    fn final_weight(&self, cursor: &mut Cursor<'_>) -> Option<Result<f64>> {
        let found = weight(cursor)?;
        let mut after = *cursor;
        after.skip_blanks();
        (after.at_line_end() || self.at_bar(after) || after.at("#")).then_some(found)
    }

    /// Takes symbols up to white space, a bar or a separator.
    fn take_chunk(&mut self, cursor: &mut Cursor<'t>, spaced: bool) -> Result<()> {
        let start = *cursor;
        if cursor.eat_any(&ARROWS) {
            self.doubts.guess(IS_ARROW, false, cursor.since(start), start.place());
            return Ok(());
        }
        if spaced && self.names.contains(cursor.take_while(|c| !is_space(c))) {
            return Ok(());
        }
        *cursor = start;
        if !cursor.eat("||") {
            cursor.bump();
        }
        let other_bar = self.other_bar.unwrap_or_default();
        let goes_on = |c| !is_space(c) && !"|∣│｜;,\\".contains(c) && !other_bar.contains(c);
        while cursor.peek().is_some_and(goes_on)
            && self.weights.trailing(&mut { *cursor }, false).is_none()
        {
            cursor.bump();
        }
        let chunk = cursor.since(start);
        if chunk.contains('?') && has_features(chunk) {
            Err(features(start.place()))
        } else {
            Ok(())
        }
    }
}

/// Skips blanks, and says how wide they are.
fn gap(cursor: &mut Cursor<'_>) -> usize {
    let start = *cursor;
    cursor.skip_blanks();
    cursor.since(start).chars().map(|c| if c == '\t' { 2 } else { 1 }).sum()
}

/// Takes what parts two rules in one line: `;`, `,` or a wide gap, before a name and an arrow.
fn eat_separator(cursor: &mut Cursor<'_>, blanks: usize) -> bool {
    let separator = |cursor: &mut Cursor<'_>| {
        (cursor.eat_any(&[";", ","]) || blanks > 1).then_some(())?;
        cursor.skip_blanks();
        head(&mut { *cursor }, false).map(drop)
    };
    cursor.attempt(separator).is_some()
}

/// Whether this is like `NP[NUM=?n]` or `V[+AUX]`.
fn has_features(chunk: &str) -> bool {
    chunk.split_once('[').is_some_and(|(name, inside)| {
        !name.is_empty() && (inside.contains('=') || inside.starts_with(['+', '-']))
    })
}

/// Takes a name and its arrow. At the start of a line, a number or a bullet may come first, and
/// `::=`, `:=` or `=` will do for the arrow.
fn head<'t>(cursor: &mut Cursor<'t>, begins_line: bool) -> Option<(&'t str, Place)> {
    cursor.skip_blanks();
    if begins_line {
        cursor.attempt(label);
    }
    let start = *cursor;
    // A treebank has names such as `,` and `S|<A-B>`.
    let is_whole = |word: &&str| !word.starts_with('|') && !has_arrow(word);
    if let Some(word) =
        begins_line.then(|| word_before_arrow(cursor.line_ahead())).flatten().filter(is_whole)
        && cursor.eat(word)
    {
        cursor.skip_blanks();
        cursor.eat_any(&ARROWS);
        return Some((word, start.place()));
    }
    let eat_definer = |cursor: &mut Cursor<'t>| {
        cursor.eat_any(&ARROWS) || begins_line && cursor.eat_any(&OTHER_DEFINERS)
    };
    let mut in_brackets = false;
    while let Some(c) = cursor.peek().filter(|&c| !is_space(c) && c != '|') {
        if !in_brackets && c != '>' && eat_definer(&mut { *cursor })
            || !begins_line && matches!(c, ',' | ';')
        {
            break;
        }
        in_brackets = c == '[' || in_brackets && c != ']';
        cursor.bump();
    }
    let name = cursor.since(start);
    cursor.skip_blanks();
    (name.contains(is_word_char) && eat_definer(cursor)).then_some((name, start.place()))
}

fn not_a_rule(mut cursor: Cursor<'_>) -> GrammarError {
    let start = cursor;
    let name = cursor.take_while(|c| !is_space(c));
    if has_features(name) {
        features(start.place())
    } else if !name.starts_with(is_word_char) {
        start.expected("the name that a rule defines").with_hint(HINT)
    } else if has_arrow(cursor.rest()) {
        let message = "a context-free rule has one name before its arrow";
        syntax(message, start.place()).with_hint(HINT)
    } else {
        cursor.skip_blanks();
        cursor.expected(&format!("`->` after `{name}`")).with_hint(HINT)
    }
}

//! From lines to rules and alternatives, whose symbols are not yet told apart.

use rustc_hash::FxHashSet;

use crate::grammar::{GrammarError, Place};
use crate::notation::readers::cfg::{eat_continuation, features, weight};
use crate::notation::tools::ebnf::Rules;
use crate::notation::tools::scan::{ARROWS, Cursor, is_space, syntax};
use crate::util::characters::is_word_char;

const HINT: &str = "a rule looks like `S -> aSb | ε`";
const BARS: [&str; 4] = ["|", "∣", "│", "｜"];
const OTHER_DEFINERS: [&str; 3] = ["::=", ":=", "="];

#[derive(Debug)]
pub(super) struct RawAlternative<'t> {
    pub(super) lhs: &'t str,
    pub(super) lhs_place: Place,
    /// Its symbols, with no white space around them.
    pub(super) text: Cursor<'t>,
    pub(super) weight: Option<f64>,
    ends_rule: bool,
}

pub(super) fn alternatives<'t>(
    text: &'t str,
    rules: &mut Rules<'_>,
) -> Result<Vec<RawAlternative<'t>>, GrammarError> {
    let names = text.lines().filter_map(|line| head(&mut Cursor::new(line), true));
    let mut layout = LineReader { names: names.map(|(name, _)| name).collect(), prose: (0, None) };
    let mut cursor = Cursor::new(text);
    let mut found: Vec<RawAlternative<'t>> = Vec::new();
    loop {
        cursor.skip_space(|cursor| cursor.at("#") || cursor.at("//"), &[])?;
        if cursor.peek().is_none() {
            drop_terminators(&mut found, rules);
            return Ok(found);
        }
        let (lhs, lhs_place) = match found.last_mut() {
            Some(last) if cursor.eat_any(&BARS) || cursor.eat_any(&ARROWS) => {
                last.ends_rule = false;
                let lhs = (last.lhs, last.lhs_place);
                layout.right_side(&mut cursor, lhs, &mut found, rules)?;
                continue;
            }
            _ if let Some(head) = cursor.attempt(|cursor| head(cursor, true)) => head,
            // A `|` at the end of the last line promised this alternative.
            Some(last) if last.text.rest().is_empty() && !has_arrow(cursor) => {
                let lhs = (last.lhs, last.lhs_place);
                found.pop();
                lhs
            }
            _ => return Err(not_a_rule(cursor)),
        };
        if has_features(lhs) {
            return Err(features(lhs_place));
        }
        layout.right_side(&mut cursor, (lhs, lhs_place), &mut found, rules)?;
    }
}

struct LineReader<'t> {
    /// What the lines define.
    names: FxHashSet<&'t str>,
    /// The line last searched for prose, and where the last such word is in it.
    prose: (usize, Option<Place>),
}

impl<'t> LineReader<'t> {
    /// Takes alternatives up to the end of the line, a comment, or another rule in the line.
    fn right_side(
        &mut self,
        cursor: &mut Cursor<'t>,
        (lhs, lhs_place): (&'t str, Place),
        found: &mut Vec<RawAlternative<'t>>,
        rules: &mut Rules<'_>,
    ) -> Result<(), GrammarError> {
        loop {
            let mut blanks = gap(cursor);
            while eat_continuation(cursor) {
                blanks += gap(cursor);
            }
            let (start, mut end, mut weighed) = (*cursor, *cursor, None);
            while !cursor.at_line_end() && !at_bar(*cursor) {
                if blanks > 0 && self.at_comment(*cursor, blanks) {
                    cursor.take_line();
                } else if blanks > 0
                    && let Some(given) = cursor.attempt(final_weight)
                {
                    weighed = Some(given?);
                } else if cursor.rest().len() < start.rest().len() && eat_separator(cursor, blanks)
                {
                    break;
                } else if !eat_continuation(cursor) {
                    take_chunk(cursor, blanks > 0, rules)?;
                    end = *cursor;
                }
                blanks = gap(cursor);
            }
            let text = Cursor::placed(end.since(start), start.place());
            let ends_rule = !cursor.eat_any(&BARS);
            found.push(RawAlternative { lhs, lhs_place, text, weight: weighed, ends_rule });
            if ends_rule {
                return Ok(());
            }
        }
    }

    /// `#` is a terminal in many exercises. It begins a comment if words follow, or if it is set off.
    fn at_comment(&mut self, mut cursor: Cursor<'t>, blanks: usize) -> bool {
        if !cursor.eat_any(&["#", "//"]) {
            return false;
        }
        let is_set_off = gap(&mut cursor) > 0 && blanks > 1;
        let place = cursor.place();
        if self.prose.0 != place.line() {
            self.prose = (place.line(), self.last_prose(cursor));
        }
        !cursor.at_line_end() && !at_bar(cursor) && (is_set_off || self.prose.1 >= Some(place))
    }

    /// Where the line's last word is that is neither a name nor a row of symbols.
    fn last_prose(&self, mut cursor: Cursor<'t>) -> Option<Place> {
        let mut last = None;
        while !cursor.at_line_end() {
            let (place, word) = (cursor.place(), cursor.take_while(char::is_alphabetic));
            let is_prose = word.chars().count() > 2 && word.chars().skip(1).all(char::is_lowercase);
            if is_prose && !self.names.contains(word) {
                last = Some(place);
            } else if word.is_empty() {
                cursor.bump();
            }
        }
        last
    }
}

/// Skips blanks, and says how wide they are.
fn gap(cursor: &mut Cursor<'_>) -> usize {
    let start = *cursor;
    cursor.skip_blanks();
    cursor.since(start).chars().map(|c| if c == '\t' { 2 } else { 1 }).sum()
}

/// `||` is a terminal, since nobody writes an empty alternative so.
fn at_bar(mut cursor: Cursor<'_>) -> bool {
    !cursor.at("||") && cursor.eat_any(&BARS)
}

/// Takes a weight that ends its alternative.
fn final_weight(cursor: &mut Cursor<'_>) -> Option<Result<f64, GrammarError>> {
    let found = weight(cursor)?;
    let mut after = *cursor;
    after.skip_blanks();
    (after.at_line_end() || at_bar(after) || after.at("#")).then_some(found)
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

/// Takes symbols up to white space, a bar or a separator.
fn take_chunk(
    cursor: &mut Cursor<'_>,
    spaced: bool,
    rules: &mut Rules<'_>,
) -> Result<(), GrammarError> {
    let start = *cursor;
    if cursor.eat_any(&ARROWS) {
        let arrow = cursor.since(start);
        let message = format!("this `{arrow}` is taken as a terminal, not as another rule");
        rules.warn_of_guess(&message, start.place());
        return Ok(());
    }
    if !cursor.eat("||") {
        cursor.bump();
    }
    cursor.take_while(|c| !is_space(c) && !"|∣│｜;,\\".contains(c));
    let (chunk, mut after) = (cursor.since(start), *cursor);
    after.skip_blanks();
    if spaced && chunk == "#" && !after.at_line_end() && !at_bar(after) {
        rules.warn_of_guess("this `#` is taken as a terminal, not as a comment", start.place());
    }
    if chunk.contains('?') && has_features(chunk) { Err(features(start.place())) } else { Ok(()) }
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
    let eat_definer = |cursor: &mut Cursor<'t>| {
        cursor.eat_any(&ARROWS) || begins_line && cursor.eat_any(&OTHER_DEFINERS)
    };
    let mut in_brackets = false;
    while let Some(c) = cursor.peek().filter(|&c| !is_space(c) && c != '|') {
        if !in_brackets && eat_definer(&mut { *cursor }) || !begins_line && matches!(c, ',' | ';') {
            break;
        }
        in_brackets = c == '[' || in_brackets && c != ']';
        cursor.bump();
    }
    let name = cursor.since(start);
    cursor.skip_blanks();
    (name.contains(is_word_char) && eat_definer(cursor)).then_some((name, start.place()))
}

/// Takes `1.`, `(2)`, `3)`, `4:` or a bullet, and the blanks after it.
fn label(cursor: &mut Cursor<'_>) -> Option<()> {
    if !cursor.eat_any(&["•", "-", "*", "◦", "▪"]) {
        cursor.eat_any(&["(", "["]);
        cursor.number()?;
        cursor.eat_any(&[".", ")", ":", "]"]);
    }
    (gap(cursor) > 0 && cursor.peek().is_some_and(is_word_char)).then_some(())
}

fn has_arrow(mut cursor: Cursor<'_>) -> bool {
    let line = cursor.take_line();
    ARROWS.iter().any(|arrow| line.contains(arrow))
}

fn not_a_rule(mut cursor: Cursor<'_>) -> GrammarError {
    let start = cursor;
    let name = cursor.take_while(|c| !is_space(c));
    if has_features(name) {
        features(start.place())
    } else if !name.starts_with(is_word_char) {
        start.expected("the name that a rule defines").with_hint(HINT)
    } else if has_arrow(cursor) {
        let message = "a context-free rule has one name before its arrow";
        syntax(message, start.place()).with_hint(HINT)
    } else {
        cursor.skip_blanks();
        cursor.expected(&format!("`->` after `{name}`")).with_hint(HINT)
    }
}

/// Where every rule ends in the same `;` or `.`, that is punctuation.
fn drop_terminators(alternatives: &mut [RawAlternative<'_>], rules: &mut Rules<'_>) {
    let mut lasts: Vec<_> = alternatives.iter_mut().filter(|each| each.ends_rule).collect();
    let ends_all = |mark: &char| lasts.iter().all(|last| last.text.rest().ends_with(*mark));
    let Some(mark) = [';', '.'].into_iter().find(ends_all).filter(|_| lasts.len() > 1) else {
        return;
    };
    let message = format!("every rule ends in `{mark}`, so that is not taken as a terminal");
    rules.warn_of_guess(&message, lasts[0].text.place());
    for last in &mut lasts {
        let text = last.text.rest();
        last.text = Cursor::placed(text[..text.len() - 1].trim_end(), last.text.place());
    }
}

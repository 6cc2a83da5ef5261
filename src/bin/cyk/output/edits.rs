//! The edits of a repair, as diagnostics and in JSON.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Snippet};
use cyk_forest::Repair;
use cyk_forest::render::visible;
use cyk_forest::repair::Edit;
use serde_json::{Value, json};

use super::counted;
use super::messages::report::{self, head, lines, render, tail};

/// So many characters of a line are shown on each side of an error.
const AROUND: usize = 32;
/// So many edits of one error are shown and named.
const MOST_SHOWN: usize = 8;
const MOST_NAMED: usize = 3;

/// `lines_before` is the number of lines in the file before the sentence.
pub fn to_json(repair: &Repair, lines_before: usize) -> Value {
    let one = |edit: &Edit| {
        let mut object = json!({
            "op": edit.operation().to_string(),
            "position": edit.position(),
            "line": lines_before + edit.place().line(),
            "column": edit.place().column(),
            "bytes": [edit.byte_range().start, edit.byte_range().end],
            "new_text": edit.new_text(),
            "message": format!("{edit:#}"),
        });
        if let Some(terminal) = edit.terminal() {
            object["terminal"] = json!(terminal);
        }
        if let Some(found) = edit.found() {
            object["found"] = json!(found);
        }
        object
    };
    repair.edits().iter().map(one).collect()
}

/// The fields that every command has for a sentence that it has repaired.
pub fn summary(repair: &Repair, lines_before: usize) -> Value {
    json!({ "cost": repair.cost(), "least": repair.is_least(), "edits": to_json(repair, lines_before) })
}

/// Edits with no token between them mend one error.
fn errors(repair: &Repair) -> impl Iterator<Item = &[Edit]> {
    repair.edits().chunk_by(|a, b| b.position() <= a.position() + usize::from(a.found().is_some()))
}

fn in_words(edits: &[Edit]) -> String {
    let mut words = Vec::from_iter(edits.iter().take(MOST_NAMED).map(|edit| format!("{edit:#}")));
    if edits.len() > MOST_NAMED {
        words.push(format!("and make {}", counted(edits.len() - MOST_NAMED, "more edit")));
    }
    words.join(", ")
}

/// One line for each error of a sentence that has so many lines before it.
pub fn briefly(repair: &Repair, file: &str, lines_before: usize) -> String {
    let one = |edits: &[Edit]| {
        let origin = format!("{file}:{}:{}", lines_before + 1, edits[0].place().column());
        report::brief(&origin, "error", &in_words(edits))
    };
    errors(repair).map(one).collect()
}

/// Each error with its line, before and after the edits.
pub fn in_full(repair: &Repair, file: &str) -> String {
    let mut report = String::new();
    let mut rest = lines(repair.given_text()).zip(1..);
    let mut line = Vec::new();
    let mut number = 0;
    for edits in errors(repair) {
        if number != edits[0].place().line() {
            number = edits[0].place().line();
            let text = rest.find(|line| line.1 == number).map_or("", |line| line.0);
            line = text.chars().collect();
        }
        report += &one_error(edits, file, &line);
    }
    report
}

fn one_error(edits: &[Edit], file: &str, line: &[char]) -> String {
    let place = edits[0].place();
    let on_line = edits.iter().take_while(|edit| edit.place().line() == place.line());
    let shown = Vec::from_iter(on_line.take(MOST_SHOWN));
    let (text, spans) = excerpt(line, &shown);
    let marked = spans[0].start..spans[spans.len() - 1].end;
    let problem = match edits {
        [only] => only.problem(),
        _ if edits.iter().all(|edit| edit.found().is_none()) => {
            format!("missing {} tokens", edits.len())
        }
        _ if edits.iter().all(|edit| edit.terminal().is_none()) => {
            format!("{} unexpected tokens", edits.len())
        }
        _ => format!("this needs {} edits", edits.len()),
    };
    let title = format!("{}:{place}: {problem}", visible(file));
    let before = Snippet::source(&text)
        .line_start(place.line())
        .annotation(AnnotationKind::Primary.span(marked));
    let error = Group::with_title(Level::ERROR.primary_title(title)).element(before);

    let patch =
        |(edit, span): (&&Edit, Range<usize>)| Patch::new(span, head(edit.new_text(), AROUND));
    let after =
        Snippet::source(&text).line_start(place.line()).patches(shown.iter().zip(spans).map(patch));
    let help = Group::with_title(Level::HELP.secondary_title(in_words(edits))).element(after);
    render(&[error, help])
}

/// The part of a line round some edits, safe to show, and where each edit is in that.
fn excerpt(line: &[char], edits: &[&Edit]) -> (String, Vec<Range<usize>>) {
    let piece = |chars: Range<usize>| {
        String::from_iter(&line[chars.start.min(line.len())..chars.end.min(line.len())])
    };
    let mut done = replaced_characters(edits[0]).start;
    let mut text = tail(&piece(done.saturating_sub(AROUND + 1)..done), AROUND);
    let mut spans = Vec::new();
    for edit in edits {
        let replaced = replaced_characters(edit);
        let start = done.max(replaced.start);
        text += &head(&piece(done..start), AROUND);
        done = start + replaced.len();
        let found = head(&piece(start..done), AROUND);
        spans.push(text.len()..text.len() + found.len());
        text += &found;
    }
    text += &head(&piece(done..done + AROUND + 1), AROUND);
    (text, spans)
}

/// What an edit takes out of its line. A new margin takes the old one, which is before its place.
fn replaced_characters(edit: &Edit) -> Range<usize> {
    let place = edit.place().column() - 1;
    match edit.found() {
        None | Some("") => place.saturating_sub(edit.byte_range().len())..place,
        Some(found) => place..place + found.chars().count(),
    }
}

//! The result of `cyk compare`, for people and in JSON.

use std::io::Write;

use cyk_forest::Tokens;
use cyk_forest::grammar::Rule;
use cyk_forest::language::{Comparison, CountDifference, Witness};
use cyk_forest::render::visible;
use cyk_forest::tree::TreeNode;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::cause::INDENT;
use super::sinks::json;
use super::{Page, Quote, Result, counted};

/// A taller drawing would push the rest off the screen.
const TALLEST_DRAWING: usize = 24;

fn witnesses(result: &Comparison) -> [Option<&Witness>; 2] {
    [result.only_first(), result.only_second()]
}

pub fn to_json(result: &Comparison, file: &str) -> Value {
    let tokens = |tokens: &Tokens| json!(Vec::from_iter(tokens.iter()));
    let rule = |rule: Rule<'_>| json!({ "text": rule.to_string(), "file": rule.file(), "line": rule.place().map(|it| it.line()) });
    let details = |witness: &Witness| {
        json!({
            "text": witness.tokens().text(),
            "differs_as_text": witness.differs_as_text(),
            "shortest": witness.is_shortest(),
            "tree": witness.forest().tree().ok().map(|tree| tree.to_string()),
            "error": json::rejection(witness.rejection(), 0),
            "rules": Vec::from_iter(witness.rules().map(rule)),
            "other_rules": Vec::from_iter(witness.other_rules().map(rule)),
        })
    };
    let counts = |it: &CountDifference| {
        let counts = it.counts().map(ToString::to_string);
        json!({ "tokens": tokens(it.tokens()), "text": it.tokens().text(), "counts": counts })
    };
    json!({
        "file": file,
        "only_first": result.only_first().map(|it| tokens(it.tokens())),
        "only_second": result.only_second().map(|it| tokens(it.tokens())),
        "counts_differ": result.count_difference().map(counts),
        "proved": result.is_proved(),
        "first_within_second": result.is_first_within_second(),
        "second_within_first": result.is_second_within_first(),
        "checked_length": result.checked_length(),
        "first_witness": result.only_first().map(details),
        "second_witness": result.only_second().map(details),
        "remarks": Vec::from_iter(result.remarks()),
    })
}

/// A text so that white space at its ends, and any that is not a plain space, can be seen.
fn shown(tokens: &Tokens) -> String {
    let text = tokens.text();
    let spell = |c: char| match c.is_whitespace() && c != ' ' {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    let spelled = String::from_iter(text.chars().map(spell));
    match text {
        "" => "ε".to_owned(),
        _ if text.trim() != text => format!("`{}`", visible(&spelled)),
        _ => visible(&spelled).into_owned(),
    }
}

fn unproved(result: &Comparison) -> String {
    match result.checked_length() {
        Some(length) => format!("no difference up to {}", counted(length, "token")),
        None => "no difference found".to_owned(),
    }
}

/// What the second grammar does, as seen from the first.
pub fn in_one_line(result: &Comparison) -> String {
    let faults = witnesses(result).into_iter().zip(["rejects", "accepts"]);
    let mut faults = Vec::from_iter(
        faults.filter_map(|(it, verb)| Some(format!("{verb} {}", shown(it?.tokens())))),
    );
    faults.extend(result.count_difference().map(|difference| {
        let [first, second] = difference.counts();
        format!("has {}, not {first}, for {}", counted(second, "tree"), shown(difference.tokens()))
    }));
    match faults.is_empty() {
        true if result.is_proved() => "proved equal".to_owned(),
        true => unproved(result),
        false => format!("differs: it {}", faults.join("; it ")),
    }
}

pub fn write(out: &mut dyn Write, result: &Comparison, pages: [Page<'_>; 2]) -> Result<()> {
    if result.is_proved() {
        return Ok(writeln!(out, "proved equal")?);
    }
    writeln!(
        out,
        "{}",
        if result.differs() { "they differ".to_owned() } else { unproved(result) }
    )?;
    let names = pages.map(|page| visible(page.grammar_name));
    match [result.is_first_within_second(), result.is_second_within_first()] {
        [true, true] => writeln!(out, "proved: they have the same sentences")?,
        [true, false] => writeln!(out, "proved: {} has every sentence of {}", names[1], names[0])?,
        [false, true] => writeln!(out, "proved: {} has every sentence of {}", names[0], names[1])?,
        [false, false] => {}
    }
    result.remarks().try_for_each(|remark| writeln!(out, "{remark}"))?;
    for (side, witness) in witnesses(result).into_iter().enumerate() {
        let Some(witness) = witness else { continue };
        writeln!(out, "\nonly in {}: {}", names[side], shown(witness.tokens()))?;
        let doubt = if witness.is_shortest() { "" } else { " (not known to be the shortest)" };
        let (subject, drawing) = drawing(witness, pages[side].width)?;
        writeln!(out, "{}{doubt}, with {subject}:", counted(witness.tokens().len(), "token"))?;
        write_indented(out, drawing.lines())?;
        if !witness.differs_as_text() {
            writeln!(
                out,
                "{} reads the text only by cutting it into other tokens",
                names[1 - side]
            )?;
        }
        writeln!(out, "rejected by {}: {:#}", names[1 - side], witness.rejection())?;
        write_place(out, witness)?;
        writeln!(out, "rules to look at:")?;
        let mut rules = Vec::from_iter(witness.rules().map(|rule| pages[side].quote(rule)));
        rules.extend(witness.other_rules().map(|rule| pages[1 - side].quote(rule)));
        write_indented(out, rules.iter().map(String::as_str))?;
    }
    if let Some(difference) = result.count_difference() {
        writeln!(out, "\nother numbers of trees: {}", shown(difference.tokens()))?;
        for (count, name) in difference.counts().into_iter().zip(&names) {
            writeln!(out, "{INDENT}{} in {name}", counted(count, "tree"))?;
        }
        writeln!(out, "`cyk explain` shows where they part")?;
    }
    Ok(())
}

/// The tree, or if that does not fit, its nodes around the place where the other grammar gives up.
fn drawing(witness: &Witness, width: usize) -> Result<(&'static str, String)> {
    let tree = witness.forest().tree()?;
    let whole = tree.drawing(width).ok().filter(|it| it.lines().count() <= TALLEST_DRAWING);
    if let Some(whole) = whole {
        return Ok(("this tree", whole));
    }
    let position = witness.rejection().position();
    let offset = witness.rejection().tokens().byte_range(position..position).start;
    let leaf = tree.leaves().find(|leaf| leaf.byte_range().end > offset);
    let lowest = leaf.or(tree.leaves().next_back()).and_then(TreeNode::parent);
    let lowest = lowest.unwrap_or(tree.root());
    let mut nodes = Vec::from_iter(std::iter::successors(Some(lowest), |node| node.parent()));
    // Of a chain of unit rules, the lowest says most.
    nodes.dedup_by_key(|node| node.span());
    nodes.truncate(TALLEST_DRAWING);
    let lines =
        nodes.iter().rev().map(|node| format!("{}: {}\n", node.name(), visible(node.text())));
    Ok(("these nodes in its tree", lines.collect()))
}

fn write_place(out: &mut dyn Write, witness: &Witness) -> Result<()> {
    let rejection = witness.rejection();
    let length = rejection.found().map_or(0, |found| found.chars().count());
    let quote = Quote::new("", rejection.place(), rejection.tokens().text(), length);
    let before = " ".repeat(quote.text[..quote.marked.start].width());
    let marks = "^".repeat(quote.text[quote.marked].width().max(1));
    write_indented(out, [quote.text.as_str(), &(before + &marks)].into_iter())
}

fn write_indented<'l>(out: &mut dyn Write, mut lines: impl Iterator<Item = &'l str>) -> Result<()> {
    Ok(lines.try_for_each(|line| {
        writeln!(out, "{}", format!("{INDENT}{}", visible(line)).trim_end())
    })?)
}

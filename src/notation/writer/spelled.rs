//! Regular expressions written so that the reader takes them as they were meant.

use std::fmt::Write;

use regex_syntax::hir::{Hir, HirKind, Repetition};
use unicode_normalization::is_nfc;

use crate::grammar::{parse_pattern, source_of};
use crate::notation::syntax::is_space;

/// A regular expression between slashes, with nothing in it that the reader would clean away or
/// take for two lone slashes.
pub(super) fn spelled(regex: &str) -> String {
    let is_composed = is_nfc(regex);
    let mut text = String::with_capacity(regex.len());
    let mut is_escaped = false;
    for c in regex.chars() {
        let backslash = if is_escaped { "" } else { "\\" };
        if c.is_control() || !is_composed && !c.is_ascii() {
            write!(text, "{backslash}x{{{:X}}}", u32::from(c)).expect("a string grows");
        } else {
            text.extend((c == '/').then_some(backslash));
            text.push(c);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    let is_spaced = text.starts_with(is_space) && text.ends_with(is_space);
    if is_spaced && !text.trim().is_empty() { format!("/(?:){text}/") } else { format!("/{text}/") }
}

pub(super) fn matches_empty(regex: &str) -> bool {
    parse_pattern(regex).is_ok_and(|hir| can_be_empty(&hir))
}

/// A regular expression for the matches of another that are not empty.
pub(super) fn without_empty(regex: &str) -> String {
    parse_pattern(regex).map_or_else(|_| regex.to_owned(), |hir| source_of(&solid(&hir)))
}

fn can_be_empty(hir: &Hir) -> bool {
    hir.properties().minimum_len() == Some(0)
}

/// The matches that are not empty. The parser of regular expressions bounds this recursion.
fn solid(hir: &Hir) -> Hir {
    match hir.kind() {
        _ if !can_be_empty(hir) => hir.clone(),
        HirKind::Capture(capture) => solid(&capture.sub),
        HirKind::Alternation(branches) => any_of(branches.iter().map(solid)),
        HirKind::Repetition(repeat) => {
            let sub = Box::new(solid(&repeat.sub));
            Hir::repetition(Repetition { min: 1, sub, ..repeat.clone() })
        }
        HirKind::Concat(parts) => any_of((0..parts.len()).map(|first| {
            let assertions = parts[..first].iter().filter(|p| matches!(p.kind(), HirKind::Look(_)));
            let rest = parts[first + 1..].iter().cloned();
            Hir::concat(assertions.cloned().chain([solid(&parts[first])]).chain(rest).collect())
        })),
        _ => Hir::fail(),
    }
}

fn any_of(branches: impl Iterator<Item = Hir>) -> Hir {
    Hir::alternation(branches.filter(|hir| hir.properties().minimum_len().is_some()).collect())
}

//! Reading the files of a treebank.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cyk_forest::Limits;
use cyk_forest::grammar::GrammarErrorKind;
use cyk_forest::treebank::Treebank;
use encoding_rs::Encoding;

use super::encoding::{decode, guess_hint};
use super::files::{self, Entry};
use super::source::{open, read_all};
use crate::output::messages::report;
use crate::output::{Failure, Quote, Result};

/// The trees of some files, and of all files under some folders.
pub fn read(
    paths: &[PathBuf],
    encoding: Option<&'static Encoding>,
    limits: &Limits,
) -> Result<Treebank> {
    let mut treebank = Treebank::default();
    let named: HashSet<&PathBuf> = paths.iter().collect();
    for Entry { path, fault } in files::list(paths) {
        if let Some(error) = fault {
            return Err(Failure::of_file("read", &path, &error));
        }
        let is_named = named.contains(&path);
        if !is_named && is_about_treebank(&path) {
            continue;
        }
        let name = path.to_string_lossy();
        let bytes = read_all(open(&path)?, &path, limits)?;
        let decoded = decode(&bytes, encoding);
        if decoded.is_guess {
            report::print(&report::brief(&name, "warning", &guess_hint("the text")));
        }
        let Err(error) = treebank.add(&decoded.text, limits) else { continue };
        match error.kind() {
            GrammarErrorKind::Limit(limit) => return Err(limit.into()),
            GrammarErrorKind::Cancelled => return Err(Failure::TimedOut),
            _ => {}
        }
        let failure = match error.place() {
            Some(place) => {
                Failure::new(error.message()).with_quote(Quote::new(&name, place, &decoded.text, 1))
            }
            None if !is_named => {
                report::print(&report::brief(&name, "warning", error.message()));
                continue;
            }
            None => Failure::new(format!("{name}: {}", error.message())),
        };
        return Err(error.hints().fold(failure, Failure::with_hint));
    }
    if treebank.is_empty() {
        return Err(Failure::new("there is no tree in these folders"));
    }
    Ok(treebank)
}

/// A treebank's folder often has such a file among its trees, and its prose can have brackets.
fn is_about_treebank(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    ["readme", "license", "licence"].iter().any(|name| stem.eq_ignore_ascii_case(name))
}

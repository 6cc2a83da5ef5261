//! Coverage in LCOV's format, which editors and services for CI read.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{Coverage, Part};
use crate::util::visible;

/// The parts that begin on each line of a file.
type Lines<'c> = BTreeMap<usize, Vec<Part<'c>>>;

impl Coverage {
    /// An LCOV trace file. `path` gives the path for the grammar's own file, as `None`, and for each
    /// [file that it imports](crate::grammar::Rule::file).
    ///
    /// Each line on which a part begins is a line of code, and each nonterminal is a function. Where
    /// several parts begin on one line, they are its branches. Linear in the grammar.
    pub fn lcov(&self, path: impl Fn(Option<&str>) -> String) -> String {
        let mut files: BTreeMap<Option<&str>, Lines<'_>> = BTreeMap::new();
        for part in self.parts() {
            let Some(place) = part.place() else { continue };
            files
                .entry(part.rule().file())
                .or_default()
                .entry(place.line())
                .or_default()
                .push(part);
        }
        let mut trace = String::new();
        for (file, lines) in files {
            trace += &format!("SF:{}\n", visible(&path(file)));
            write_record(&mut trace, &lines).expect("a string takes any text");
        }
        trace
    }
}

fn write_record(trace: &mut String, lines: &Lines<'_>) -> std::fmt::Result {
    // By name: the first line, and the most sentences that use one of its rules.
    let mut functions: BTreeMap<String, (usize, u64)> = BTreeMap::new();
    for (&line, parts) in lines {
        for part in parts.iter().filter(|part| !part.is_branch()) {
            let name = visible(part.rule().lhs().name()).replace(',', ";");
            let (_, most) = functions.entry(name).or_insert((line, 0));
            *most = part.sentences().max(*most);
        }
    }
    for (name, (line, sentences)) in &functions {
        writeln!(trace, "FN:{line},{name}\nFNDA:{sentences},{name}")?;
    }
    write_totals(trace, "FN", functions.values().map(|it| it.1))?;

    let with_branches = lines.iter().filter(|(_, parts)| parts.len() > 1);
    for (line, parts) in with_branches.clone() {
        for (number, part) in parts.iter().enumerate() {
            writeln!(trace, "BRDA:{line},0,{number},{}", part.sentences())?;
        }
    }
    write_totals(trace, "BR", with_branches.flat_map(|it| it.1).map(|part| part.sentences()))?;

    let most = |parts: &Vec<Part<'_>>| parts.iter().map(|part| part.sentences()).max().unwrap_or(0);
    for (line, parts) in lines {
        writeln!(trace, "DA:{line},{}", most(parts))?;
    }
    write_totals(trace, "L", lines.values().map(most))?;
    writeln!(trace, "end_of_record")
}

/// How many were found, and how many of those were hit.
fn write_totals(
    trace: &mut String,
    kind: &str,
    counts: impl Iterator<Item = u64> + Clone,
) -> std::fmt::Result {
    writeln!(trace, "{kind}F:{}", counts.clone().count())?;
    writeln!(trace, "{kind}H:{}", counts.filter(|&count| count > 0).count())
}

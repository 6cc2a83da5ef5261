//! `cyk parse --gold`.

use std::io::Write;
use std::path::PathBuf;

use cyk_forest::Error;
use serde_json::json;

use crate::arguments::SentenceArgs;
use crate::input::{Loaded, sentences, treebank};
use crate::output::messages::report;
use crate::output::sinks::json;
use crate::output::{Failure, Result, Stats, Status, counted, timed};

pub fn run(
    paths: &[PathBuf],
    (args, loaded): (&SentenceArgs, &Loaded),
    out: &mut dyn Write,
    stats: &mut Stats,
) -> Result<Status> {
    let read = || treebank::read(paths, args.grammar.encoding, &loaded.limits);
    let gold = timed(&mut stats.split, read)?;
    let parser = sentences::parser(args, loaded, stats)?;
    let result = timed(&mut stats.parse, || parser.evaluate(&gold))?;
    let reason = |error: &Error| Failure::from(error.clone()).summary();
    for (index, error) in result.failures() {
        report::print(&report::brief(&format!("tree {}", index + 1), "not parsed", &reason(error)));
    }
    let (sentences, parsed) = (result.sentences(), result.parsed());
    let scores =
        [("precision", result.precision()), ("recall", result.recall()), ("f1", result.f1())];
    if args.grammar.json {
        let mut object = json!({ "sentences": sentences, "parsed": parsed });
        scores.iter().for_each(|&(name, score)| object[name] = json!(score));
        let failure = |(index, error)| json!({ "tree": index + 1, "message": reason(error) });
        object["failures"] = result.failures().map(failure).collect();
        json::write_line(out, &object)?;
    } else {
        let rest = if parsed < sentences { "; only those are scored" } else { "" };
        writeln!(out, "{parsed} of {} parsed{rest}", counted(sentences, "sentence"))?;
        for (name, score) in scores {
            writeln!(out, "{:9} {:6.2}%", name.replace("f1", "F1"), 100.0 * score)?;
        }
    }
    Ok(Status::of(parsed == sentences))
}

//! `cyk explain`.

use std::io::Write;

use clap::Args;
use cyk_forest::forest::Node;
use serde_json::{Number, Value, json};

use crate::arguments::SentenceArgs;
use crate::input::{TEXT_NAME, Turn};
use crate::output::sinks::json;
use crate::output::{Page, Result, Status, counted, how_many};

/// Without `--all`, so many causes are shown in full, and so many in all.
const SHOWN_IN_FULL: usize = 4;
const SHOWN: usize = 12;

#[derive(Debug, Args)]
pub struct Options {
    /// Show every cause in full, not only the most frequent
    #[arg(long, help_heading = "Causes")]
    all: bool,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

impl Options {
    pub fn answer(&self, turn: &mut Turn<'_>, page: Page<'_>) -> Result<Status> {
        let forest = match turn.parse()? {
            Ok(forest) => forest,
            Err(refusal) => return turn.reject(&refusal, json!({ "ambiguities": [] }), None),
        };
        let mut ambiguous: Vec<Node<'_>> =
            forest.nodes()?.filter(|node| node.is_ambiguous()).collect();
        if turn.json {
            ambiguous
                .sort_by_key(|node| (node.span().start, node.span().end, node.symbol().name()));
            let verdict = turn.verdict();
            json::write_list(
                turn.out,
                &verdict,
                "ambiguities",
                ambiguous.into_iter().map(node_json),
            )?;
            return Ok(Status::Yes);
        }
        if ambiguous.is_empty() {
            writeln!(turn.out, "1 tree: this sentence is not ambiguous")?;
            return Ok(Status::Yes);
        }
        let (causes, trees) = (forest.explain()?, how_many(&forest));
        let (nodes, reasons) =
            (counted(ambiguous.len(), "ambiguous node"), counted(causes.len(), "cause"));
        let mut text = Vec::new();
        writeln!(text, "{trees}, from {nodes} with {reasons}")?;
        for (index, cause) in
            causes.iter().enumerate().take(if self.all { usize::MAX } else { SHOWN })
        {
            let lines_before = (turn.name != TEXT_NAME).then(|| turn.line.unwrap_or(0));
            let in_full = self.all || index < SHOWN_IN_FULL;
            let nodes = counted(cause.occurrences(), "node");
            writeln!(text, "\n{}. {} ({nodes})", index + 1, cause.headline())?;
            let page = Page { lines_before, in_full, ..page };
            page.write(&mut text, cause, forest.tokens(), cause.advice(page.notation))?;
        }
        if !self.all && causes.len() > SHOWN_IN_FULL {
            writeln!(text, "\n--all shows each of the {reasons} in full")?;
        }
        turn.out.write_all(&text)?;
        Ok(Status::Yes)
    }
}

fn node_json(node: Node<'_>) -> Value {
    let count = node.alternative_count().to_string();
    let alternatives = count.parse::<Number>().map_or_else(|_| json!(count), Value::Number);
    let span = node.span();
    json!({ "symbol": node.symbol().name(), "start": span.start, "end": span.end, "alternatives": alternatives })
}

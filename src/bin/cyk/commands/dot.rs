//! `cyk dot`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use cyk_forest::render::dot_side_by_side;
use cyk_forest::{Chart, Forest, Tokens};
use serde_json::{Value, json};

use super::parse::best_first;
use crate::arguments::SentenceArgs;
use crate::arguments::node::NodeArg;
use crate::input::grammar::Loaded;
use crate::input::sentences;
use crate::input::turn::Turn;
use crate::output::failure::{Failure, Status};
use crate::output::stats::{Stats, timed};
use crate::output::{file, graphviz, json, stdout};

#[derive(Debug, Args)]
pub struct Options {
    /// What to draw
    #[arg(long, default_value = "forest", help_heading = "Picture")]
    view: View,
    /// Write to a file; pictures such as .svg, .png and .pdf are rendered by Graphviz
    #[arg(long, short, value_name = "FILE", conflicts_with_all = ["json", "lines"], help_heading = "Picture")]
    output: Option<PathBuf>,
    /// In the forest, fold each unambiguous subtree into one box
    #[arg(long, help_heading = "Picture")]
    ambiguous_only: bool,
    /// Draw only what is under one node, such as NP@2..5
    #[arg(long, value_name = "SYMBOL@START..END", help_heading = "Picture")]
    focus: Option<NodeArg>,
    /// With --view tree, draw N trees side by side; with weights, the best [default: 1]
    #[arg(long, value_name = "N", help_heading = "Picture")]
    limit: Option<NonZeroUsize>,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum View {
    /// All trees, packed
    Forest,
    /// The first tree, or several
    Tree,
    /// The CYK triangle with its back-pointers
    Chart,
}

impl Options {
    pub fn run(
        &self,
        loaded: &Loaded,
        out: &mut dyn Write,
        stats: &mut Stats,
    ) -> Result<Status, Failure> {
        let misfits = [
            (
                self.ambiguous_only && self.view != View::Forest,
                "--ambiguous-only needs --view forest",
            ),
            (self.limit.is_some() && self.view != View::Tree, "--limit needs --view tree"),
            (
                self.focus.is_some() && self.view == View::Chart,
                "--focus needs --view forest or --view tree",
            ),
        ];
        if let Some((_, message)) = misfits.into_iter().find(|misfit| misfit.0) {
            return Err(Failure::new(message));
        }
        let job = |turn: &mut Turn<'_>, tokens: &Tokens| self.answer(turn, tokens);
        let Some(path) = file::named(self.output.as_deref()) else {
            return sentences::run(&self.sentences, loaded, out, stats, &job);
        };
        let mut content = Vec::new();
        let status = sentences::run(&self.sentences, loaded, &mut content, stats, &job)?;
        if content.is_empty() {
            return Ok(status);
        }
        if let Some(format) = graphviz::image_format(path) {
            content = timed(&mut stats.answer, || graphviz::render(&content, format))?;
        }
        file::replace(path, &content)?;
        Ok(status)
    }

    fn answer(&self, turn: &mut Turn<'_>, tokens: &Tokens) -> Result<Status, Failure> {
        let (source, accepted) = if self.view == View::Chart {
            turn.narrowing.refuse("--view chart")?;
            let chart = turn.fill(|parser| parser.table(tokens), Chart::bytes)?;
            (chart.dot()?, chart.is_accepted())
        } else {
            match turn.parse(tokens)? {
                Ok(forest) => (self.draw(&self.focused(forest)?)?, true),
                Err(refusal) => return turn.reject(&refusal, Value::Null, None),
            }
        };
        if turn.json {
            json::write_line(turn.out, &json!({ "accepted": accepted, "dot": source }))?;
        } else {
            write!(turn.out, "{source}")?;
            if self.output.is_none() && turn.line.is_none() && stdout::is_terminal() {
                turn.note("note", "this is source for Graphviz; `-o picture.svg` draws it");
            }
        }
        Ok(Status::of(accepted))
    }

    fn draw(&self, forest: &Forest) -> Result<String, cyk_forest::Error> {
        let count = self.limit.map_or(1, NonZeroUsize::get);
        match self.view {
            View::Tree => dot_side_by_side(best_first(forest)?.take(count)),
            _ if self.ambiguous_only => forest.dot_ambiguous_only(),
            _ => forest.dot(),
        }
    }

    fn focused(&self, forest: Forest) -> Result<Forest, Failure> {
        const MOST_SUGGESTED: usize = 5;
        let Some(NodeArg { symbol: name, span }) = &self.focus else { return Ok(forest) };
        let inner = forest.nodes()?.filter(|node| !node.is_leaf());
        let mut near: Vec<_> =
            inner.filter(|node| node.symbol().name() == name || node.span() == *span).collect();
        near.sort_by_key(|node| {
            let distance = node
                .span()
                .start
                .abs_diff(span.start)
                .saturating_add(node.span().end.abs_diff(span.end));
            (node.symbol().name() != name, distance)
        });
        if let Some(node) =
            near.first().filter(|node| node.symbol().name() == name && node.span() == *span)
        {
            return Ok(node.subforest());
        }
        near.push(forest.root());
        let near: Vec<String> =
            near.iter().take(MOST_SUGGESTED).map(|node| format!("{node:?}")).collect();
        Err(Failure::new(format!("the forest has no node {name}@{span:?}"))
            .with_hint(format!("it has {}", near.join(", "))))
    }
}

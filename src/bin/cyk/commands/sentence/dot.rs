//! `cyk dot`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use cyk_forest::render::dot_side_by_side;
use cyk_forest::{Chart, Error, Forest, Limit, Limits};
use serde_json::{Value, json};

use crate::arguments::SentenceArgs;
use crate::arguments::limits::cancelled_after;
use crate::arguments::node::NodeArg;
use crate::input::{Loaded, Turn, sentences};
use crate::output::sinks::{graphviz, json, stdout};
use crate::output::{Failure, Result, Stats, Status};

/// A picture of more nodes and alternatives than this is hard to read, and can take Graphviz long.
const LARGEST_READABLE: u64 = 300;
/// A view that takes longer than this to work out is not suggested.
const LONGEST_TRIAL: Duration = Duration::from_secs(1);
const DEFAULT_CAUSES: usize = 6;

#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    drawing: Drawing,
    /// Write to a file; pictures such as .svg, .png and .pdf are rendered by Graphviz
    #[arg(long, short, value_name = "FILE", conflicts_with_all = ["json", "lines", "files"], help_heading = "Picture")]
    output: Option<PathBuf>,
    /// Draw only what is under one node, such as NP@2..5
    #[arg(long, value_name = "SYMBOL@START..END", help_heading = "Picture")]
    focus: Option<NodeArg>,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Args)]
#[command(next_help_heading = "Picture")]
struct Drawing {
    /// What to draw
    #[arg(long, default_value = "forest")]
    view: View,
    /// Draw only what the N best trees use; without weights, the first N
    #[arg(long, value_name = "N")]
    best: Option<NonZeroUsize>,
    /// In the forest, draw only the choices, and fold the rest
    #[arg(long)]
    ambiguous_only: bool,
    /// In the forest, open only the top N levels
    #[arg(long, value_name = "N")]
    depth: Option<NonZeroUsize>,
    /// Draw N trees side by side, or N causes [default: 1 tree, 6 causes]
    #[arg(long, value_name = "N")]
    limit: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum View {
    /// All trees, packed
    #[default]
    Forest,
    /// The first tree, or several
    Tree,
    /// The CYK triangle with its back-pointers
    Chart,
    /// Two readings for each cause of ambiguity, the most frequent first
    Causes,
}

impl Drawing {
    fn draw(self, forest: &Forest) -> Result<String, Error> {
        let [best, depth, limit] = [self.best, self.depth, self.limit].map(|n| n.map(usize::from));
        if self.view == View::Tree {
            return dot_side_by_side(forest.best_first()?.take(limit.or(best).unwrap_or(1)));
        }
        let narrowed = best.map(|count| forest.narrowed_to_best(count)).transpose()?.flatten();
        let forest = narrowed.as_ref().unwrap_or(forest);
        let picture = forest.picture().depth(depth.unwrap_or(usize::MAX));
        match self.view {
            View::Causes => forest.dot_causes(limit.unwrap_or(DEFAULT_CAUSES)),
            _ if self.ambiguous_only => picture.folded().dot(),
            _ => picture.dot(),
        }
    }

    /// It is found out by drawing under a low limit, which stops a large picture early.
    fn is_readable(self, forest: &Forest, limits: &Limits) -> bool {
        let most = limits.get(Limit::Picture).min(LARGEST_READABLE);
        self.draw(&forest.with_limits(limits.clone().with(Limit::Picture, most))).is_ok()
    }
}

/// The first two views that would show this forest readably, and the page.
fn advice(forest: &Forest, limits: &Limits) -> String {
    let (whole, three) = (Drawing::default(), NonZeroUsize::new(3));
    let folded = Drawing { ambiguous_only: true, ..whole };
    let of_choices = [
        ("--ambiguous-only", folded),
        ("--view causes", Drawing { view: View::Causes, ..whole }),
        ("--best 3", Drawing { best: three, ..whole }),
        ("--best 3 --ambiguous-only", Drawing { best: three, ..folded }),
    ];
    let of_any = [
        ("--view tree", Drawing { view: View::Tree, ..whole }),
        ("--depth 3", Drawing { depth: three, ..whole }),
    ];
    let all = of_choices.into_iter().filter(|_| forest.is_ambiguous()).chain(of_any);
    let readable = all.filter(|(_, drawing)| {
        cancelled_after(LONGEST_TRIAL, limits)
            .is_ok_and(|limits| drawing.is_readable(forest, &limits))
    });
    let mut options = Vec::from_iter(readable.take(2).map(|it| format!("`{}`", it.0)));
    options.extend(options.is_empty().then(|| "`--focus SYMBOL@START..END`".to_owned()));
    format!("draw less with {}, or use `cyk explore`", options.join(" or "))
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let Drawing { view, best, ambiguous_only, depth, limit } = self.drawing;
        let misfits = [
            (ambiguous_only && view != View::Forest, "--ambiguous-only needs --view forest"),
            (depth.is_some() && view != View::Forest, "--depth needs --view forest"),
            (
                limit.is_some() && matches!(view, View::Forest | View::Chart),
                "--limit needs --view tree or --view causes",
            ),
            (
                limit.is_some() && best.is_some() && view == View::Tree,
                "--limit and --best both say how many trees to draw",
            ),
            (self.focus.is_some() && view == View::Chart, "--focus needs a view other than chart"),
            (best.is_some() && view == View::Chart, "--best needs a view other than chart"),
        ];
        if let Some((_, message)) = misfits.into_iter().find(|misfit| misfit.0) {
            return Err(Failure::new(message));
        }
        let job = |turn: &mut Turn<'_>| self.answer(turn, &loaded.limits);
        let (output, input) = (self.output.as_deref(), (&self.sentences, loaded));
        sentences::run_into(output, input, out, stats, &job, |path, source| {
            match graphviz::image_format(path) {
                Some(format) => graphviz::render(&source, format),
                None => Ok(source),
            }
        })
    }

    fn answer(&self, turn: &mut Turn<'_>, limits: &Limits) -> Result<Status> {
        let (source, accepted) = if self.drawing.view == View::Chart {
            turn.narrowing.refuse("--view chart")?;
            let tokens = turn.tokens()?;
            let chart = turn.fill(|parser| parser.table(tokens), Chart::bytes)?;
            (chart.dot()?, chart.is_accepted())
        } else {
            match turn.parse()? {
                Ok(forest) => (self.draw(turn, &self.focused(forest)?, limits)?, true),
                Err(refusal) => return turn.reject(&refusal, Value::Null, None),
            }
        };
        if turn.json {
            let mut object = if accepted { turn.verdict() } else { json!({ "accepted": false }) };
            object["dot"] = json!(source);
            json::write_line(turn.out, &object)?;
        } else {
            write!(turn.out, "{source}")?;
            if self.output.is_none() && turn.line.is_none() && stdout::is_terminal() {
                turn.note("note", "this is source for Graphviz; `-o picture.svg` draws it");
            }
        }
        Ok(Status::of(accepted))
    }

    fn draw(&self, turn: &mut Turn<'_>, forest: &Forest, limits: &Limits) -> Result<String> {
        let source = self.drawing.draw(forest).map_err(|error| match &error {
            Error::Limit(limit) if limit.limit() == Limit::Picture => {
                Failure::from(error).with_hint(format!("or {}", advice(forest, limits)))
            }
            _ => error.into(),
        })?;
        let is_rendered = self.output.as_deref().and_then(graphviz::image_format).is_some();
        if is_rendered && !turn.is_quiet && !self.drawing.is_readable(forest, limits) {
            let message = "this picture is too large to read well, and Graphviz may take long";
            turn.note("warning", &format!("{message}; {}", advice(forest, limits)));
        }
        Ok(source)
    }

    fn focused(&self, forest: Forest) -> Result<Forest> {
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

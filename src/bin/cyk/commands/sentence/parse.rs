//! `cyk parse`.

use std::fmt::Display;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::tree::Derivation;
use cyk_forest::{BigUint, Error, Forest, Tree};
use serde_json::json;

use crate::arguments::SentenceArgs;
use crate::arguments::seed::random_seed;
use crate::input::{Job, Loaded, Turn};
use crate::output::sinks::{json, stdout};
use crate::output::{Failure, Result, Status, how_many, weight, weight_in_words};

/// The trees of a larger chart are not counted just to say that there are others.
const LARGEST_COUNTED_CHART: usize = 4 << 20;

#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    choice: Choice,
    /// The seed for --sample [default: a random one]
    #[arg(long, value_name = "S", requires = "sample", help_heading = "Trees")]
    seed: Option<u64>,
    /// Let --sample draw each tree by its weight
    #[arg(long, requires = "sample", help_heading = "Trees")]
    weighted: bool,
    /// Parse the words of the trees in these files or folders, and score the best trees against them
    #[arg(long, value_name = "PATH", num_args = 1.., group = "source", help_heading = "Trees")]
    #[arg(conflicts_with_all = ["Choice", "format", "require", "forbid", "repair"])]
    pub gold: Vec<PathBuf>,
    /// How trees are written [default: tree on a terminal, else brackets]
    #[arg(long, conflicts_with = "json", help_heading = "Trees")]
    format: Option<Format>,
    /// Apply the grammar's marks: name, drop, splice and collapse nodes
    #[arg(long, help_heading = "Trees")]
    shaped: bool,
    /// In a derivation, rewrite the last nonterminal, not the first
    #[arg(long, help_heading = "Trees")]
    rightmost: bool,
    #[command(flatten)]
    pub sentences: SentenceArgs,
}

#[derive(Debug, Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Trees")]
struct Choice {
    /// The first N trees [default: one, which is the best if there are weights]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Every tree
    #[arg(long)]
    all: bool,
    /// The tree with this index, from 0, of any size
    #[arg(long, value_name = "K")]
    nth: Option<BigUint>,
    /// N trees drawn uniformly at random
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// The N trees of greatest weight
    #[arg(long, value_name = "N")]
    best: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A drawing
    Tree,
    /// One line that NLTK's Tree.fromstring reads
    Brackets,
    /// S ⇒ A B ⇒ …
    Derivation,
    /// For LaTeX's forest package
    Latex,
    /// The derivation, for LaTeX
    LatexDerivation,
    /// All trees at once: the packed forest, as JSON
    Forest,
}

type Trees<'f> = Box<dyn Iterator<Item = Result<Tree, Error>> + 'f>;

/// Whether weights can put another tree before the first.
fn needs_ranking(forest: &Forest) -> bool {
    forest.is_weighted() && forest.is_ambiguous()
}

/// The options, with what they leave open settled.
struct Printer<'o> {
    options: &'o Options,
    seed: u64,
    format: Format,
    width: usize,
}

impl Choice {
    fn is_default(&self) -> bool {
        matches!(self, Choice { limit: None, all: false, nth: None, sample: None, best: None })
    }
}

impl Options {
    pub fn job(&self, loaded: &Loaded) -> Result<Box<Job<'_>>> {
        if self.choice.sample.is_some() && !self.weighted {
            loaded.note_ignored_weights();
        }
        let is_derivation =
            matches!(self.format, Some(Format::Derivation | Format::LatexDerivation));
        if self.rightmost && !is_derivation {
            return Err(Failure::new("--rightmost needs --format derivation or latex-derivation"));
        }
        if self.shaped && (is_derivation || self.format == Some(Format::Forest)) {
            return Err(Failure::new("--shaped needs a format that shows a tree"));
        }
        if self.format == Some(Format::Forest) {
            let misfit = "--format forest holds every tree, so none can be chosen";
            return self
                .choice
                .is_default()
                .then(|| Box::new(write_forest) as _)
                .ok_or_else(|| Failure::new(misfit));
        }
        let default = if stdout::is_terminal() { Format::Tree } else { Format::Brackets };
        let (seed, format) =
            (self.seed.unwrap_or_else(random_seed), self.format.unwrap_or(default));
        let printer = Printer { options: self, seed, format, width: stdout::width() };
        Ok(Box::new(move |turn| printer.answer(turn)))
    }
}

impl Printer<'_> {
    fn answer(&self, turn: &mut Turn<'_>) -> Result<Status> {
        let is_best = self.options.choice.best.is_some();
        let forest = match turn.parse()? {
            Ok(forest) => forest,
            Err(refusal) => {
                let mut fields = json!({ "trees": [] });
                if is_best {
                    (fields["log_weights"], fields["log_total"]) = (json!([]), json!(null));
                }
                return turn.reject(&refusal, fields, None);
            }
        };
        // Plain output tells this only in a note.
        let is_infinite = !is_best && (turn.json || !turn.is_quiet) && forest.is_infinite()?;
        let status = if !turn.json && self.wants_first_in_brackets(&forest) {
            writeln!(turn.out, "{}", forest.brackets()?)?;
            Status::Yes
        } else {
            self.write_trees(turn, &forest, is_infinite)?
        };
        if is_infinite && !self.options.weighted {
            turn.note(
                "note",
                "there are infinitely many trees; those that go round a cycle are left out",
            );
        }
        Ok(status)
    }

    /// That tree need not be built.
    fn wants_first_in_brackets(&self, forest: &Forest) -> bool {
        let Options { choice, shaped, .. } = self.options;
        self.format == Format::Brackets
            && !shaped
            && (choice.limit == Some(1) || choice.is_default() && !needs_ranking(forest))
    }

    fn write_trees(
        &self,
        turn: &mut Turn<'_>,
        forest: &Forest,
        is_infinite: bool,
    ) -> Result<Status> {
        // The total takes a pass of its own, and a line of brackets has it only in a note.
        let shows_weights = turn.json || self.format == Format::Tree || !turn.is_quiet;
        let has_total = self.options.choice.best.is_some() && shows_weights;
        // A failure on the first tree comes before any output.
        let mut trees = self.choose(forest, turn.line.unwrap_or(0))?;
        let first = trees.next().transpose()?;
        let shape = |tree: Tree| if self.options.shaped { tree.try_shaped() } else { Ok(tree) };
        let trees = first.map(Ok).into_iter().chain(trees);
        let trees: Trees<'_> = Box::new(trees.map(move |tree| tree.and_then(shape)));
        let log_total = match has_total.then(|| forest.log_total()) {
            Some(Err(Error::Diverges)) => Some(f64::INFINITY),
            other => other.transpose()?,
        };
        match turn.json {
            true => write_json(turn, trees, log_total, is_infinite),
            false => self.write_text(turn, forest, trees, log_total),
        }
    }

    fn choose<'f>(&self, forest: &'f Forest, line: usize) -> Result<Trees<'f>, Error> {
        Ok(match &self.options.choice {
            Choice { all: true, .. } => Box::new(forest.trees()),
            Choice { nth: Some(index), .. } => Box::new([forest.nth(index)].into_iter()),
            Choice { best: Some(count), .. } => Box::new(forest.best()?.take(*count)),
            Choice { sample: Some(count), .. } => {
                // Each line has its own stream, so threads do not change what is drawn.
                let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
                rng.set_stream(line as u64);
                match self.options.weighted {
                    true => Box::new(forest.samples_by_weight(rng)?.take(*count)),
                    false => Box::new((0..*count).map(move |_| forest.sample(&mut rng))),
                }
            }
            Choice { limit: Some(count), .. } => Box::new(forest.trees().take(*count)),
            _ => Box::new(forest.best_first()?.take(1)),
        })
    }

    fn write_text(
        &self,
        turn: &mut Turn<'_>,
        forest: &Forest,
        trees: Trees<'_>,
        log_total: Option<f64>,
    ) -> Result<Status> {
        let is_drawing = self.format == Format::Tree;
        // With --lines, the trees of one sentence share its line.
        let shares_line = turn.line.is_some() && !is_drawing;
        let (mut written, mut status) = (0, Status::Yes);
        for tree in trees {
            let (log_weight, text) =
                match tree.and_then(|tree| Ok((tree.log_weight(), self.text(tree)?))) {
                    Ok(found) => found,
                    Err(error) if written == 0 || !shares_line => return Err(error.into()),
                    Err(error) => {
                        turn.note("error", &Failure::from(error).summary());
                        status = Status::Error;
                        break;
                    }
                };
            written += 1;
            let gap = if shares_line {
                "\t"
            } else if is_drawing {
                "\n"
            } else {
                ""
            };
            write!(turn.out, "{}", if written > 1 { gap } else { "" })?;
            match log_total.map(|total| weight_in_words(written, log_weight, total)) {
                Some(weight) if is_drawing => writeln!(turn.out, "{weight}")?,
                // A line of brackets must stay one that NLTK reads.
                Some(weight) => turn.note("note", &weight),
                None => {}
            }
            write!(turn.out, "{text}{}", if shares_line || is_drawing { "" } else { "\n" })?;
        }
        if turn.line.is_some() {
            writeln!(turn.out)?;
        }
        match log_total {
            Some(f64::INFINITY) => turn.note("note", "the total weight of all trees diverges"),
            Some(total) => {
                turn.note("note", &format!("all trees together have the {}", weight(total)))
            }
            None if is_drawing && self.options.choice.is_default() => mention_others(turn, forest),
            None => {}
        }
        Ok(status)
    }

    fn text(&self, tree: Tree) -> Result<Box<dyn Display>, Error> {
        Ok(Box::new(match self.format {
            Format::Tree => tree.drawing(self.width)?,
            Format::Brackets => return Ok(Box::new(tree)),
            Format::Derivation => self.derivation(&tree).into_text()?,
            Format::LatexDerivation => self.derivation(&tree).into_latex()?,
            Format::Latex => tree.try_latex()?,
            Format::Forest => unreachable!("a forest is not written tree by tree"),
        }))
    }

    fn derivation<'t>(&self, tree: &'t Tree) -> Derivation<'t> {
        if self.options.rightmost {
            tree.rightmost_derivation()
        } else {
            tree.leftmost_derivation()
        }
    }
}

fn mention_others(turn: &mut Turn<'_>, forest: &Forest) {
    if forest.is_ambiguous() {
        let is_small = forest.chart_bytes() <= LARGEST_COUNTED_CHART;
        let trees = if is_small { how_many(forest) } else { "several trees".to_owned() };
        let has_best =
            forest.is_weighted() && (forest.is_infinite() == Ok(false) || forest.best().is_ok());
        let which = if has_best { "best" } else { "first" };
        turn.note(
            "note",
            &format!(
                "this is the {which} of {trees}; --all lists them, and `cyk explain` says why"
            ),
        );
    }
}

fn write_json(
    turn: &mut Turn<'_>,
    trees: Trees<'_>,
    log_total: Option<f64>,
    is_infinite: bool,
) -> Result<Status> {
    let (mut log_weights, mut failure) = (Vec::new(), None);
    turn.begin_json()?;
    write!(turn.out, r#","trees":["#)?;
    for (index, tree) in
        trees.map_while(|tree| tree.map_err(|error| failure = Some(error)).ok()).enumerate()
    {
        write!(turn.out, "{}", if index == 0 { "" } else { "," })?;
        json::write_tree(turn.out, &tree, turn.line.unwrap_or(0))?;
        log_weights.extend(log_total.map(|_| tree.log_weight()));
    }
    write!(turn.out, "]")?;
    match log_total {
        Some(total) => {
            let (weights, diverges) = (json!(log_weights), total == f64::INFINITY);
            write!(
                turn.out,
                r#","log_weights":{weights},"log_total":{},"diverges":{diverges}"#,
                json!(total)
            )?;
        }
        None => write!(turn.out, r#","infinite":{is_infinite}"#)?,
    }
    let message = failure.map(|error| Failure::from(error).summary());
    if let Some(message) = &message {
        write!(turn.out, r#","error":"#)?;
        json::write(&mut *turn.out, &json!({ "message": message }))?;
        turn.note("error", message);
    }
    writeln!(turn.out, "}}")?;
    Ok(if message.is_some() { Status::Error } else { Status::Yes })
}

fn write_forest(turn: &mut Turn<'_>) -> Result<Status> {
    // A reader of JSON needs its rejections in JSON too.
    turn.json = true;
    let forest = match turn.parse()? {
        Ok(forest) => forest,
        Err(refusal) => return turn.reject(&refusal, json!({ "nodes": [] }), None),
    };
    // A limit is met here, before any output.
    forest.nodes().map(drop)?;
    json::write(&mut *turn.out, &forest)?;
    writeln!(turn.out)?;
    Ok(Status::Yes)
}

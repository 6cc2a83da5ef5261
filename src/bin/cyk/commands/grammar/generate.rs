//! `cyk generate`.

use std::io::Write;

use clap::{ArgGroup, Args};
use cyk_forest::language::{Generator, Slice};
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::render::visible;
use cyk_forest::{Error, Tokens, Tree};
use serde_json::json;

use crate::arguments::GrammarArgs;
use crate::arguments::seed::random_seed;
use crate::input::Loaded;
use crate::output::messages::report::{self};
use crate::output::sinks::json;
use crate::output::{Result, Stats, Status, counted, note, timed, unused};

/// Unless told what to print, it prints so many sentences, and so many of each length.
const FEW: usize = 10;
const FEW_OF_A_LENGTH: usize = 3;

type Samples = Box<dyn Iterator<Item = Result<Tokens, Error>>>;

#[derive(Debug, Args)]
#[command(group(ArgGroup::new("among").args(["length", "max_length", "weighted"]).multiple(true)))]
pub struct Options {
    /// The number of terminals in each sentence [default: the shortest few]
    #[arg(long, value_name = "N", group = "lengths", help_heading = "Sentences")]
    length: Option<usize>,
    /// Take the sentences of every length up to N, the shortest first
    #[arg(long, value_name = "N", group = "lengths", help_heading = "Sentences")]
    max_length: Option<usize>,
    /// Each of those sentences, once
    #[arg(long, group = "what", requires = "lengths", help_heading = "Sentences")]
    all: bool,
    /// The number of trees of all those sentences
    #[arg(long, group = "what", requires = "lengths", help_heading = "Sentences")]
    count: bool,
    /// The sentences of K trees drawn uniformly at random
    #[arg(long, value_name = "K", group = "what", requires = "among", help_heading = "Sentences")]
    sample: Option<usize>,
    /// Let --sample draw each tree by its weight; then it needs no --length
    #[arg(long, requires = "sample", help_heading = "Sentences")]
    weighted: bool,
    /// Let --sample draw no sentence twice; it stops early if there are fewer than K
    #[arg(long, requires = "sample", conflicts_with_all = ["all", "count", "cover"], help_heading = "Sentences")]
    distinct: bool,
    /// A few sentences, of any length, that use every rule and branch between them
    #[arg(long, group = "what", conflicts_with = "lengths", help_heading = "Sentences")]
    cover: bool,
    /// The seed for --sample [default: a random one]
    #[arg(long, value_name = "S", requires = "sample", help_heading = "Sentences")]
    seed: Option<u64>,
    #[command(flatten)]
    pub grammar: GrammarArgs,
}

impl Options {
    pub fn run(&self, loaded: &Loaded, out: &mut dyn Write, stats: &mut Stats) -> Result<Status> {
        let parser = loaded.parser(stats, |builder| builder)?;
        loaded.note_assumption(&parser);
        let generator = timed(&mut stats.prepare, || parser.generator())?;
        for terminal in generator.left_out().filter(|_| !self.grammar.quiet) {
            let message =
                format!("no text is split as {terminal}, so sentences with it are left out");
            report::print(&report::brief(&loaded.source.name, "warning", &message));
        }
        if self.sample.is_some() && !self.weighted {
            loaded.note_ignored_weights();
        }
        timed(&mut stats.answer, || match (self.slice(&generator)?, self.sample) {
            (slice, Some(draws)) if self.weighted => {
                self.write_samples(out, self.by_weight(&generator, slice, loaded)?, draws)
            }
            (Some(slice), _) => self.of_slice(&slice, out),
            (None, _) if self.cover => self.covering(&generator, loaded, out),
            (None, _) => self.shortest(&generator, out),
        })?;
        Ok(Status::Yes)
    }

    fn slice(&self, generator: &Generator) -> Result<Option<Slice>, Error> {
        let exact = self.length.map(|length| generator.of_length(length));
        exact.or_else(|| self.max_length.map(|length| generator.up_to_length(length))).transpose()
    }

    fn of_slice(&self, slice: &Slice, out: &mut dyn Write) -> Result<()> {
        let (field, bound) =
            if self.length.is_some() { ("length", "") } else { ("max_length", "at most ") };
        if self.count && self.grammar.json {
            let count = slice.count()?.to_string();
            json::write_line(out, &json!({ field: slice.length(), "count": count }))?;
        } else if self.count {
            writeln!(out, "{}", slice.count()?)?;
        } else if slice.is_empty() {
            note(&format!("no sentence has {bound}{}", counted(slice.length(), "token")));
        } else if let Some(draws) = self.sample {
            if slice.is_infinite()? {
                note(
                    "a cycle makes infinitely many trees of this length, so these are not uniform",
                );
            }
            self.write_samples(out, self.uniform(slice), draws)?;
        } else {
            let mut sentences = slice.sentences();
            self.write(out, sentences.by_ref().take(if self.all { usize::MAX } else { FEW }))?;
            if !self.all && sentences.next().is_some() {
                out.flush()?;
                note("there are more; --all lists them, and --sample K draws some");
            }
        }
        Ok(())
    }

    fn rng(&self) -> ChaCha8Rng {
        ChaCha8Rng::seed_from_u64(self.seed.unwrap_or_else(random_seed))
    }

    fn uniform(&self, slice: &Slice) -> Samples {
        let (slice, mut rng) = (slice.clone(), self.rng());
        match self.distinct {
            true => Box::new(slice.distinct_samples(rng)),
            false => of_trees(std::iter::from_fn(move || slice.sample(&mut rng).transpose())),
        }
    }

    fn by_weight(
        &self,
        generator: &Generator,
        slice: Option<Slice>,
        loaded: &Loaded,
    ) -> Result<Samples> {
        let rng = self.rng();
        let samples = match (&slice, self.distinct) {
            (Some(slice), true) => {
                slice.distinct_samples_by_weight(rng).map(|it| Box::new(it) as _)
            }
            (Some(slice), false) => slice.samples_by_weight(rng).map(of_trees),
            (None, true) => generator.distinct_samples_by_weight(rng).map(|it| Box::new(it) as _),
            (None, false) => generator.samples_by_weight(rng).map(of_trees),
        };
        match samples {
            Err(Error::Diverges) if slice.is_none() => {
                Err(loaded.divergence().with_hint("or give a --length"))
            }
            other => Ok(other?),
        }
    }

    fn write_samples(&self, out: &mut dyn Write, samples: Samples, draws: usize) -> Result<()> {
        let written = self.write(out, samples.take(draws))?;
        out.flush()?;
        let which = if self.weighted { " with a weight above zero" } else { "" };
        match written {
            _ if written == draws => {}
            0 => note(&format!("there is no such sentence{which}")),
            _ => {
                note(&format!("the grammar has only {}{which}", counted(written, "such sentence")))
            }
        }
        Ok(())
    }

    fn covering(&self, generator: &Generator, loaded: &Loaded, out: &mut dyn Write) -> Result<()> {
        let (sentences, coverage) = generator.cover()?;
        self.write(out, sentences.into_iter().map(Ok))?;
        out.flush()?;
        if !self.grammar.quiet && coverage.unused().next().is_some() {
            note(&format!("no sentence was found for these, so {}", unused::summary(&coverage)));
            coverage.unused().for_each(|part| {
                report::print(&format!(
                    "{}\n",
                    unused::line(part, &loaded.source.name_of(part.rule().file()), loaded.notation)
                ))
            });
        }
        Ok(())
    }

    fn shortest(&self, generator: &Generator, out: &mut dyn Write) -> Result<()> {
        let lengths = generator.shortest_lengths(FEW)?;
        if lengths.is_empty() {
            note("the grammar has no sentence");
        }
        let each = FEW_OF_A_LENGTH.max(FEW / lengths.len().max(1));
        let mut written = 0;
        for length in lengths {
            if written < FEW {
                let sentences = generator.of_length(length)?.sentences();
                written += self.write(out, sentences.take(each.min(FEW - written)))?;
            }
        }
        Ok(())
    }

    /// Returns how many there were.
    fn write(
        &self,
        out: &mut dyn Write,
        sentences: impl Iterator<Item = Result<Tokens, Error>>,
    ) -> Result<usize> {
        let mut written = 0;
        for tokens in sentences {
            let tokens = tokens?;
            if self.grammar.json {
                let list = Vec::from_iter(tokens.iter());
                json::write_line(out, &json!({ "text": tokens.text(), "tokens": list }))?;
            } else {
                writeln!(out, "{}", visible(tokens.text()))?;
            }
            written += 1;
        }
        Ok(written)
    }
}

fn of_trees(trees: impl Iterator<Item = Result<Tree, Error>> + 'static) -> Samples {
    Box::new(trees.map(|tree| Ok(tree?.tokens().clone())))
}

//! `cyk generate`.

use std::io::Write;

use clap::{ArgGroup, Args};
use cyk_forest::language::Generator;
use cyk_forest::rand::SeedableRng;
use cyk_forest::rand::rngs::ChaCha8Rng;
use cyk_forest::render::visible;
use cyk_forest::{Error, Tokens};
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

#[derive(Debug, Args)]
#[command(group(ArgGroup::new("among").args(["length", "weighted"]).multiple(true)))]
pub struct Options {
    /// The number of terminals in each sentence [default: the shortest few]
    #[arg(long, value_name = "N", help_heading = "Sentences")]
    length: Option<usize>,
    /// Each sentence of that length, once
    #[arg(long, group = "what", requires = "length", help_heading = "Sentences")]
    all: bool,
    /// The number of trees of all those sentences
    #[arg(long, group = "what", requires = "length", help_heading = "Sentences")]
    count: bool,
    /// The sentences of K trees drawn uniformly at random
    #[arg(long, value_name = "K", group = "what", requires = "among", help_heading = "Sentences")]
    sample: Option<usize>,
    /// Let --sample draw each tree by its weight; then it needs no --length
    #[arg(long, requires = "sample", help_heading = "Sentences")]
    weighted: bool,
    /// A few sentences, of any length, that use every rule and branch between them
    #[arg(long, group = "what", conflicts_with = "length", help_heading = "Sentences")]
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
        timed(&mut stats.answer, || match self.length {
            _ if self.weighted => self.by_weight(&generator, loaded, out),
            Some(length) => self.of_length(&generator, length, out),
            None if self.cover => self.covering(&generator, loaded, out),
            None => self.shortest(&generator, out),
        })?;
        Ok(Status::Yes)
    }

    fn of_length(&self, generator: &Generator, length: usize, out: &mut dyn Write) -> Result<()> {
        let slice = generator.of_length(length)?;
        if self.count && self.grammar.json {
            let count = slice.count()?.to_string();
            json::write_line(out, &json!({ "length": length, "count": count }))?;
        } else if self.count {
            writeln!(out, "{}", slice.count()?)?;
        } else if slice.is_empty() {
            note(&format!("no sentence has {}", counted(length, "token")));
        } else if let Some(draws) = self.sample {
            if slice.is_infinite()? {
                note(
                    "a cycle makes infinitely many trees of this length, so these are not uniform",
                );
            }
            let mut rng = self.rng();
            let trees = (0..draws).map_while(|_| slice.sample(&mut rng).transpose());
            self.write(out, trees.map(|tree| Ok(tree?.tokens().clone())))?;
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

    fn by_weight(&self, generator: &Generator, loaded: &Loaded, out: &mut dyn Write) -> Result<()> {
        let trees: Box<dyn Iterator<Item = _>> = match self.length {
            Some(length) => Box::new(generator.of_length(length)?.samples_by_weight(self.rng())?),
            None => match generator.samples_by_weight(self.rng()) {
                Err(Error::Diverges) => {
                    return Err(loaded.divergence().with_hint("or give a --length"));
                }
                trees => Box::new(trees?),
            },
        };
        let draws = self.sample.unwrap_or_default();
        if self.write(out, trees.take(draws).map(|tree| Ok(tree?.tokens().clone())))? < draws {
            note("there is no such sentence with a weight above zero");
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

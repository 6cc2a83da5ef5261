//! Trying texts of one grammar on the other. This proves nothing, but it needs no common letters,
//! and it reaches what lies between the tokens.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use super::judge::Judge;
use super::lexers::skipped;
use crate::grammar::{Split, Sym};
use crate::language::Generator;
use crate::language::patterns::Patterns;
use crate::language::subsets::ties;
use crate::{Result, Tokens};

const SHORTEST_LENGTHS: usize = 8;
const OF_EACH_LENGTH: usize = 32;
/// So many lengths are drawn from, the shortest that there are.
const RANDOM_LENGTHS: usize = 24;
/// Text to skip is put into so many sentences.
const MOST_SPACED: usize = 8;

pub(super) struct Probes {
    side: usize,
    generator: Generator,
    /// If the lexers differ: samples of what either skips.
    spaces: Option<Vec<String>>,
    rng: ChaCha8Rng,
    /// How many texts it has tried.
    pub(super) tried: usize,
    spaced: usize,
}

impl Probes {
    pub(super) fn new(judge: &Judge, side: usize, are_lexers_alike: bool) -> Result<Probes> {
        let spaces = if are_lexers_alike { None } else { Some(spaces(judge)?) };
        let generator = judge.timed[side].generator()?;
        Ok(Probes {
            side,
            generator,
            spaces,
            rng: ChaCha8Rng::seed_from_u64(0),
            tried: 0,
            spaced: 0,
        })
    }

    pub(super) fn try_shortest(&mut self, judge: &mut Judge) -> Result<()> {
        for length in self.generator.shortest_lengths(SHORTEST_LENGTHS)? {
            for (index, tokens) in
                self.generator.of_length(length)?.sentences().take(OF_EACH_LENGTH).enumerate()
            {
                let tokens = tokens?;
                self.try_sentence(judge, &tokens)?;
                if index == 0 {
                    self.try_spaced(judge, &tokens)?;
                }
            }
            if judge.witnesses[self.side].is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Sentences that use every rule and branch between them.
    pub(super) fn try_covering(&mut self, judge: &mut Judge) -> Result<()> {
        let generator = self.generator.clone();
        generator.cover_with(|tokens| self.try_sentence(judge, &tokens)).map(drop)
    }

    pub(super) fn try_random(&mut self, judge: &mut Judge, of_each_length: usize) -> Result<()> {
        for length in self.generator.shortest_lengths(RANDOM_LENGTHS)? {
            let slice = self.generator.of_length(length)?;
            for _ in 0..of_each_length {
                let Some(tree) = slice.sample(&mut self.rng)? else { break };
                self.try_sentence(judge, tree.tokens())?;
            }
            if judge.witnesses[self.side].is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Where the lexers differ, it also tries the tokens without the space between them.
    fn try_sentence(&mut self, judge: &mut Judge, tokens: &Tokens) -> Result<()> {
        let is_different = self.try_text(judge, tokens.text())?;
        if !is_different && self.spaces.is_some() && tokens.len() > 1 {
            self.try_text(judge, &String::from_iter(tokens.iter()))?;
        }
        Ok(())
    }

    /// A sentence with each sample of skipped text before it, after its first token, and after it.
    fn try_spaced(&mut self, judge: &mut Judge, tokens: &Tokens) -> Result<()> {
        let Some(spaces) = self.spaces.clone().filter(|_| self.spaced < MOST_SPACED) else {
            return Ok(());
        };
        self.spaced += 1;
        let text = tokens.text();
        let first =
            tokens.iter().next().filter(|first| text.starts_with(first)).unwrap_or_default();
        for space in &spaces {
            for (before, after) in [first.len(), text.len(), 0].map(|offset| text.split_at(offset))
            {
                // A comment may need a line end.
                if !self.try_text(judge, &format!("{before}{space}{after}"))? {
                    self.try_text(judge, &format!("{before}{space}\n{after}"))?;
                }
            }
        }
        Ok(())
    }

    fn try_text(&mut self, judge: &mut Judge, text: &str) -> Result<bool> {
        self.tried += 1;
        judge.try_text(self.side, text)
    }
}

/// A shortest text that only the first lexer skips, one for the second, and one for both.
fn spaces(judge: &Judge) -> Result<Vec<String>> {
    let limits = &judge.timed[0].limits;
    let mut patterns = Patterns::empty(Split::Auto);
    for (side, parser) in judge.timed.iter().enumerate() {
        patterns.add(Sym::new(side), &skipped(parser), limits)?;
    }
    let mut spaces = Vec::from_iter(ties(patterns, limits)?.into_iter().map(|(text, _)| text));
    // The rules of a grammar without a lexer may well allow these.
    spaces.extend([" ", "\t", "\n", "\r\n", "\u{C}", "\u{A0}"].map(String::from));
    Ok(spaces)
}

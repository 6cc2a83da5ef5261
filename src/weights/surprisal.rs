//! How surprising each token is, and how likely each next one.

use rustc_hash::FxHashMap;

use crate::chart::Goal;
use crate::grammar::{Sym, Symbol};
use crate::util::{Magnitude, narrow};
use crate::{Error, Parser, Rejection, Result, Sentence, Tokens};

/// Less than this is only rounding.
const FEWEST_BITS: f64 = 1e-11;

/// The surprisal of each token of a sentence, from [`Parser::surprisal`], which has an example. Every
/// method takes constant time.
#[derive(Clone, Debug)]
pub struct Surprisal {
    tokens: Tokens,
    /// One for each token, and one for the end.
    bits: Vec<f64>,
    rejection: Option<Rejection>,
}

impl Surprisal {
    /// The sentence.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// For each token: the weight of all sentences that begin with the tokens before it, over that
    /// of those that go on with it, as a logarithm to the base 2. It is infinite for the first token
    /// that has no weight there, and not a number after that.
    pub fn bits(&self) -> &[f64] {
        &self.bits[..self.tokens.len()]
    }

    /// The same for ending after the last token.
    pub fn end_bits(&self) -> f64 {
        self.bits[self.tokens.len()]
    }

    /// Why the tokens are no sentence, if they are none.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_ref()
    }
}

impl Parser {
    /// The surprisal of each token, given those before it. The weights need not sum to 1. A text that
    /// is rejected still has those up to its error. It costs about what [parsing](Self::parse) and
    /// [`log_total`](crate::Forest::log_total) do, and the grammar's size for each token.
    ///
    /// A terminal that covers several tokens, as in the exact split, counts at the first of them.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> S 'a' [0.5] | 'b' [0.125] | 'c' [0.375]".parse()?)?;
    /// let surprisal = parser.surprisal("b a")?;
    /// assert_eq!((surprisal.bits(), surprisal.end_bits()), (&[2.0, 1.0][..], 1.0));
    /// assert_eq!(parser.surprisal("b b")?.bits(), [2.0, f64::INFINITY]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the weight of all sentences [diverges](Error::Diverges), or at the memory limit.
    pub fn surprisal(&self, sentence: impl Sentence) -> Result<Surprisal, Error> {
        let chart = self.chart(&sentence)?;
        let tokens = chart.tokens().clone();
        let mut prefixes = chart.prefixes()?;
        // By number of tokens: the weight of all sentences that begin with them.
        let mut weights = vec![Magnitude::ZERO; tokens.len() + 1];
        weights[0] = prefixes.language();
        while let Some(position) = prefixes.advance()?.filter(|&it| it < tokens.len()) {
            for &lexeme in tokens.lexemes(position) {
                let own = Magnitude::new(tokens.weight(position, lexeme));
                let weight = prefixes.demand(lexeme.terminal) * own;
                let covered = &mut weights[position + 1..][..lexeme.length as usize];
                covered.iter_mut().for_each(|sum| *sum += weight);
            }
        }
        weights.push(prefixes.sentence());
        let bits = weights.array_windows().map(|&[before, after]| bits(before, after)).collect();
        let rejection = match chart.is_accepted() {
            true => None,
            false => self.recognize(&sentence)?.rejection().cloned(),
        };
        Ok(Surprisal { tokens, bits, rejection })
    }

    /// The probabilities of [`Progress::probabilities`](crate::Progress::probabilities). Each terminal
    /// that can come `next` has the position at which it begins, or has begun.
    pub(crate) fn probabilities_after(
        &self,
        tokens: Tokens,
        next: &[(Option<Sym>, usize)],
    ) -> Result<Vec<(Option<Symbol<'_>>, f64)>> {
        let (grammar, end) = (self.grammar(), tokens.len());
        let first_open = next.iter().map(|it| it.1).fold(end, usize::min);
        let chart = self.fill(tokens, Goal::Open(narrow(first_open)))?;
        let mut prefixes = chart.prefixes()?;
        let mut weights = FxHashMap::<Option<Sym>, Magnitude>::default();
        while let Some(position) = prefixes.advance()? {
            let here =
                next.iter().take_while(|_| position >= first_open).filter(|it| it.1 == position);
            for &(terminal, _) in here {
                let weight = terminal.map_or(prefixes.sentence(), |it| prefixes.demand(it));
                *weights.entry(terminal).or_default() += weight;
            }
        }
        let mut weights = Vec::from_iter(weights.into_iter().filter(|it| !it.1.is_zero()));
        weights.sort_unstable_by_key(|it| it.0);
        let total = weights.iter().fold(Magnitude::ZERO, |sum, it| sum + it.1);
        let share = |(terminal, weight): (Option<Sym>, Magnitude)| {
            (terminal.map(|it| grammar.symbol(it)), weight.ratio(total))
        };
        let mut shares = Vec::from_iter(weights.into_iter().map(share));
        shares.sort_by(|one, other| other.1.total_cmp(&one.1));
        Ok(shares)
    }
}

fn bits(before: Magnitude, after: Magnitude) -> f64 {
    if before.is_zero() {
        return f64::NAN;
    } else if after.is_zero() {
        return f64::INFINITY;
    }
    let bits = (before / after).log2();
    if bits.abs() < FEWEST_BITS { 0.0 } else { bits }
}

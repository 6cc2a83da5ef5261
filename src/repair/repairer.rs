//! The front door of repairs, and their options.

use std::num::NonZeroU16;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::alphabet::Alphabet;
use super::answer::{Edit, Repair};
use super::mending::Mender;
use super::search::{Found, Wish, greedy, search, single_edit};
use super::task::Task;
use crate::chart::Cheapest;
use crate::grammar::{Sym, TerminalId};
use crate::{Error, Limits, Parser, Rejection, Result, Sentence, Tokens};

/// So often the search is run again without a step that the lexer did not read back.
const MOST_ATTEMPTS: i32 = 16;
/// The rejection of a text of more bytes has no fix.
const LONGEST_FOR_FIX: usize = 256 << 10;

impl Parser {
    /// The fewest insertions, deletions and replacements of tokens that make a text a sentence, and
    /// of those the likeliest. A sentence comes back as it is.
    ///
    /// The search has a budget that is linear in the text. On a short text that is enough to show
    /// that the repair [is the least](Repair::is_least). For many texts, make one
    /// [`repairer`](Self::repairer).
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"List -> '[' /[0-9]+/ (',' /[0-9]+/)* ']'".parse()?)?;
    /// let repair = parser.repair("[1, 2 3, 4")?;
    /// assert_eq!((repair.text(), repair.cost(), repair.is_least()), ("[1, 2, 3, 4]", 2, true));
    /// assert_eq!(repair.edits()[0].to_string(), "1:6: insert ','");
    ///
    /// let tree = repair.forest()?.tree()?;
    /// let missing = tree.leaves().filter(|leaf| leaf.is_missing());
    /// assert!(missing.map(|leaf| (leaf.text(), leaf.byte_range())).eq([(",", 5..5), ("]", 10..10)]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoSentence`] if the language is empty, or at the memory limit.
    pub fn repair(&self, sentence: impl Sentence) -> Result<Repair, Error> {
        self.repairer().repair(sentence)
    }

    /// A repairer with the usual options, in constant time.
    pub fn repairer(&self) -> Repairer {
        Repairer { parser: self.clone(), costs: Vec::new(), effort: 1.0, alphabets: Arc::default() }
    }
}

impl Rejection {
    /// The likeliest edit that alone mends the whole text, if a small search finds one. It works out a
    /// sample text for each terminal first. A text of over 256 KiB is not searched.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let verdict = Parser::new(&"S -> '(' 'a' ')'".parse()?)?.recognize("a )")?;
    /// assert_eq!(verdict.rejection().unwrap().fix().unwrap().to_string(), "1:1: insert '('");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fix(&self) -> Option<Edit> {
        let text = self.tokens().whole_text();
        if self.forgotten() > 0 || text.is_cut_off || text.cleaned().len() > LONGEST_FOR_FIX {
            return None;
        }
        let repairer = self.parser.with_limits(self.limits()).repairer();
        let found = repairer.with_task(self.tokens().clone(), |mender, task| {
            let Some(way) = single_edit(task)? else { return Ok(None) };
            Ok(mender.mend(task, &way, 1)?.ok())
        });
        found.ok()??.edits.pop()
    }
}

/// Repairs texts for one parser. It is `Send + Sync`. The first text that needs mending makes it
/// work out a sample text for each terminal, which it keeps.
///
/// ```
/// # use cyk_forest::{Grammar, Parser};
/// let grammar: Grammar = "S -> 'a' '+' 'a' | 'a' '-' 'a' | 'a'".parse()?;
/// let repairer = Parser::new(&grammar)?.repairer();
/// assert_eq!(repairer.all("a a")?.len(), 3);
///
/// let plus = grammar.terminal("+").unwrap().terminal_id().unwrap();
/// let cheapest = repairer.cost(plus, 2.try_into()?).all("a a")?;
/// assert_eq!(cheapest.len(), 2);
/// assert!(cheapest.iter().all(|repair| !repair.text().contains('+')));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Repairer {
    parser: Parser,
    costs: Vec<(TerminalId, NonZeroU16)>,
    effort: f64,
    /// That of whole terminals, and that of their characters.
    alphabets: Arc<[OnceLock<Alphabet>; 2]>,
}

impl Repairer {
    /// Sets the cost of inserting or deleting a terminal, which is otherwise 1. A replacement costs
    /// as much as the dearer of its two tokens. Without a lexer, each character of the terminal gets
    /// the cost.
    pub fn cost(mut self, terminal: TerminalId, cost: NonZeroU16) -> Self {
        self.costs.push((terminal, cost));
        self.alphabets = Arc::default();
        self
    }

    /// Multiplies the budget of the search, which is linear in the text.
    /// With 0, each error gets the one edit near it that helps most. The budget counts steps, so the
    /// repair is the same on every machine.
    pub fn effort(self, factor: f64) -> Self {
        Repairer { effort: factor, ..self }
    }

    /// The same repairer under other limits, in constant time.
    pub fn with_limits(&self, limits: Limits) -> Self {
        Repairer { parser: self.parser.with_limits(limits), ..self.clone() }
    }

    /// What [`Parser::repair`] gives, with these options.
    ///
    /// # Errors
    /// As there, or if a cost is for a terminal of another grammar.
    pub fn repair(&self, sentence: impl Sentence) -> Result<Repair, Error> {
        Ok(self.run(sentence, false)?.swap_remove(0))
    }

    /// One repair for each sentence that has the least cost, the likeliest first. Sentences are
    /// alike if their terminals are. If the budget does not last, the repairs say that the list is
    /// not [exhaustive](Repair::is_exhaustive).
    ///
    /// # Errors
    /// As for [`repair`](Self::repair), or at the [output limit](crate::Limit::Output): the
    /// choices at several errors multiply.
    pub fn all(&self, sentence: impl Sentence) -> Result<Vec<Repair>, Error> {
        self.run(sentence, true)
    }

    fn alphabet(&self, is_spelled: bool) -> Result<&Alphabet> {
        let cache = &self.alphabets[usize::from(is_spelled)];
        if let Some(known) = cache.get() {
            return Ok(known);
        }
        let mut costs: Vec<(Sym, u32)> = Vec::new();
        for &(terminal, cost) in &self.costs {
            if terminal.tag != self.parser.grammar().tag() {
                return Err(Error::ForeignTokens);
            }
            costs.push((terminal.sym, cost.get().into()));
        }
        if self.is_language_empty()? {
            return Err(Error::NoSentence);
        }
        let alphabet = Alphabet::new(&self.parser, &costs, is_spelled)?;
        Ok(cache.get_or_init(|| alphabet))
    }

    fn is_language_empty(&self) -> Result<bool> {
        let Parser { engine, lexer, limits } = &self.parser;
        let terminals = Vec::from_iter(lexer.all_terminals().into_iter().map(|it| (it, 1)));
        let cheapest = Cheapest::new(&engine.tables, &terminals, limits)?;
        Ok(!cheapest.can_make(engine.tables.start))
    }

    fn run(&self, sentence: impl Sentence, lists_all: bool) -> Result<Vec<Repair>> {
        let Parser { lexer, limits, .. } = &self.parser;
        let (tokens, reached) = self.parser.read_through(lexer.take_in(sentence, limits)?)?;
        if reached.is_none() {
            let parser = self.parser.clone();
            return Ok(vec![Repair { parser, tokens, edits: Vec::new(), cost: 0, sure_below: 1 }]);
        }
        self.with_task(tokens, |mender, task| self.mend(mender, task, lists_all))
    }

    fn with_task<T>(
        &self,
        mut tokens: Tokens,
        work: impl FnOnce(&Mender<'_>, &mut Task<'_>) -> Result<T>,
    ) -> Result<T> {
        let Parser { lexer, limits, .. } = &self.parser;
        let text = tokens.whole_text().clone();
        let is_of_tokens = !lexer.has_split(&tokens);
        let alphabet = self.alphabet(lexer.split.is_exact() && !is_of_tokens)?;
        if alphabet.is_spelled {
            tokens = alphabet.parser.lexer.split_plainly(text.clone(), limits)?;
        }
        let mender = Mender { parser: &self.parser, text: Arc::new(text), is_of_tokens };
        work(&mender, &mut Task::new(alphabet, &tokens, limits))
    }

    fn mend(
        &self,
        mender: &Mender<'_>,
        task: &mut Task<'_>,
        lists_all: bool,
    ) -> Result<Vec<Repair>> {
        let mut first_bound = None;
        for attempt in 0..MOST_ATTEMPTS {
            let effort = self.effort * 0.5_f64.powi(attempt);
            let Found { ways, sure_below } = search(task, Wish { effort, lists_all })?;
            // Later searches leave steps out, so they can show nothing.
            let sure_below = *first_bound.get_or_insert(sure_below);
            let mut repairs = Vec::new();
            let mut sentences = FxHashSet::default();
            for way in &ways {
                if !sentences.insert(task.sentence(way)) {
                    continue;
                }
                match mender.mend(task, way, sure_below)? {
                    Ok(repair) => repairs.push(repair),
                    Err(blamed) => blamed.into_iter().for_each(|step| task.ban(step)),
                }
                if !lists_all && !repairs.is_empty() {
                    break;
                }
            }
            if !repairs.is_empty() {
                return Ok(repairs);
            }
        }
        let way = greedy::start_afresh(task)?;
        let repair = mender.mend(task, &way, first_bound.unwrap_or(1))?;
        repair.map(|repair| vec![repair]).map_err(|_| Error::NoRepair)
    }
}

//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use cyk_forest::{Limit, Limits, Notation, Split};

use crate::commands::{ambiguous, convert, dot, explain, find, generate, parse, table};

/// Parse with any context-free grammar, and keep every parse.
#[derive(Debug, Parser)]
#[command(
    name = "cyk",
    version,
    after_help = "\
Example:
  cyk count \"S -> S S | 'a'\" 'a a a a'

Exit status: 0 accepted, or nothing found wrong; 1 rejected, no match, or an ambiguity found; 2 an error."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Say whether a sentence is in the language, and if not, where it goes wrong
    #[command(after_help = "Example:\n  cyk check \"S -> '(' S ')' S |\" '(()())'")]
    Check(SentenceArgs),
    /// Count a sentence's trees, exactly
    #[command(after_help = "Example:\n  cyk count \"S -> S S | 'a'\" 'a a a a'")]
    Count(SentenceArgs),
    /// Print a sentence's trees: the first, some, all, the best, or a sample
    #[command(after_help = "Example:\n  cyk parse \"E -> E '-' E | /[0-9]+/\" '7 - 2 - 1' --all")]
    Parse(parse::Options),
    /// Draw the forest, trees or the chart with Graphviz
    #[command(after_help = "Example:\n  cyk dot \"E -> E '+' E | 'n'\" 'n + n + n' -o forest.dot")]
    Dot(dot::Options),
    /// Print the textbook's CYK triangle
    #[command(after_help = "Example:\n  cyk table 'S -> aSb | ab' aabb --pointers")]
    Table(table::Options),
    /// List the stretches of a text that are sentences
    #[command(after_help = "Example:\n  cyk find \"S -> '(' S* ')'\" 'x (()) y ()' --longest")]
    Find(find::Options),
    /// Say where and why a sentence is ambiguous
    #[command(after_help = "Example:\n  cyk explain \"E -> E '+' E | E '*' E | 'n'\" 'n + n * n'")]
    Explain(explain::Options),
    /// Search for a shortest sentence with two trees
    #[command(after_help = "Example:\n  cyk ambiguous \"S -> 'if' S | 'if' S 'else' S | 'go'\"")]
    Ambiguous(ambiguous::Options),
    /// List, count or sample the sentences of a length
    #[command(after_help = "Example:\n  cyk generate \"S -> '(' S ')' S |\" --length 6 --all")]
    Generate(generate::Options),
    /// Report on a grammar: emptiness, finiteness, useless symbols, cycles
    #[command(after_help = "Example:\n  cyk analyze \"S -> S S | S | 'a' |\"")]
    Analyze(GrammarArgs),
    /// Rewrite a grammar in a normal form, or in the native notation
    #[command(after_help = "Example:\n  cyk convert 'S -> aSb | ε' --to cnf --steps")]
    Convert(convert::Options),
    /// Print a shell's completions for this command
    #[command(after_help = "Example:\n  cyk completions bash > cyk.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What every command that reads a grammar takes.
#[derive(Debug, Args)]
pub struct GrammarArgs {
    /// The grammar's file, or the grammar itself
    #[arg(help_heading = None)]
    pub grammar: PathBuf,
    /// The start symbol [default: the one declared, else the first rule's]
    #[arg(long, value_name = "NAME", help_heading = "Grammar")]
    pub start: Option<String>,
    /// The grammar's notation; auto goes by extension and content
    #[arg(long, default_value = "auto", value_parser = notation_parser(), help_heading = "Grammar")]
    pub notation: std::option::Option<Notation>,
    /// Ignore declared precedence
    #[arg(long, help_heading = "Grammar")]
    pub no_precedence: bool,
    /// How text becomes tokens [default: exact for ABNF, GBNF and W3C EBNF, else auto]
    #[arg(long, help_heading = "Grammar")]
    pub split: Option<SplitArg>,
    /// Print JSON, one object a line
    #[arg(long, help_heading = "Running")]
    pub json: bool,
    /// Print no warnings about the grammar
    #[arg(long, short, help_heading = "Running")]
    pub quiet: bool,
    /// End standard error with the time of each stage and the largest chart, as JSON
    #[arg(long, help_heading = "Running")]
    pub stats: bool,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Running")]
    pub threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub limits: LimitArgs,
}

/// What every command that reads sentences takes.
#[derive(Debug, Args)]
pub struct SentenceArgs {
    /// Read one sentence from a file; - is standard input
    #[arg(long, value_name = "FILE", group = "source", help_heading = "Input")]
    pub input: Option<PathBuf>,
    /// Read a sentence from each line of a file; - is standard input
    #[arg(long, value_name = "FILE", group = "source", help_heading = "Input")]
    pub lines: Option<PathBuf>,
    /// Let a token that names a nonterminal stand for it
    #[arg(long, help_heading = "Input")]
    pub sentential: bool,
    /// Let this token stand for any one terminal
    #[arg(long, value_name = "TOKEN", help_heading = "Input")]
    pub wildcard: Option<String>,
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// One sentence [default: all of standard input]
    #[arg(group = "source", allow_negative_numbers = true, help_heading = None)]
    pub text: Option<String>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum SplitArg {
    /// The longest terminal matches; white space is skipped
    Auto,
    /// What white space separates
    Words,
    /// Each character but white space
    Chars,
    /// No lexer: terminals match character by character, white space too
    Exact,
}

impl From<SplitArg> for Split {
    fn from(split: SplitArg) -> Split {
        match split {
            SplitArg::Auto => Split::Auto,
            SplitArg::Words => Split::Words,
            SplitArg::Chars => Split::Chars,
            SplitArg::Exact => Split::Exact,
        }
    }
}

fn notation_parser() -> impl TypedValueParser<Value = Option<Notation>> {
    let names = ["auto"].into_iter().chain(Notation::ALL.iter().map(|notation| notation.name()));
    PossibleValuesParser::new(names)
        .map(|name| Notation::ALL.iter().copied().find(|n| n.name() == name))
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Memory for one sentence's chart or one search, such as 64M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Levels of nested groups in the grammar [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_nesting: Option<u64>,
    /// States and symbols that the grammar expands to [default: 10000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_expansion: Option<u64>,
    /// Digits in a count [default: 1000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_digits: Option<u64>,
    /// Nodes in a tree [default: 50000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_tree_nodes: Option<u64>,
    /// Nodes and alternatives in a picture [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_picture: Option<u64>,
    /// Size of one drawing, table or derivation [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_output: Option<u64>,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        let given = [
            (Limit::Memory, self.max_memory),
            (Limit::Nesting, self.max_nesting),
            (Limit::Expansion, self.max_expansion),
            (Limit::Digits, self.max_digits),
            (Limit::TreeNodes, self.max_tree_nodes),
            (Limit::Picture, self.max_picture),
            (Limit::Output, self.max_output),
        ];
        let given = given.into_iter().filter_map(|(limit, value)| Some((limit, value?)));
        given.fold(Limits::default(), |limits, (limit, value)| limits.with(limit, value))
    }
}

/// Bytes, with K, M, G or T for powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == unit);
    let number = number.trim().parse::<f64>().ok().filter(|number| *number >= 0.0);
    let bytes = number.zip(power).map(|(number, power)| number * (1u64 << (10 * power)) as f64);
    bytes.map(|bytes| bytes as u64).ok_or("a size looks like 500000, 64M or 2G")
}

impl Command {
    pub fn grammar_args(&self) -> Option<&GrammarArgs> {
        Some(match self {
            Command::Check(sentences) | Command::Count(sentences) => &sentences.grammar,
            Command::Parse(options) => &options.sentences.grammar,
            Command::Dot(options) => &options.sentences.grammar,
            Command::Table(options) => &options.sentences.grammar,
            Command::Find(options) => &options.sentences.grammar,
            Command::Explain(options) => &options.sentences.grammar,
            Command::Ambiguous(options) => &options.grammar,
            Command::Generate(options) => &options.grammar,
            Command::Analyze(grammar) => grammar,
            Command::Convert(options) => &options.grammar,
            Command::Completions { .. } => return None,
        })
    }

    pub fn wants_stats(&self) -> bool {
        self.grammar_args().is_some_and(|args| args.stats)
    }
}

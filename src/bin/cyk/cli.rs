//! The list of commands, as the command line and its help show it.

use clap::{Parser, Subcommand};

use crate::arguments::{GrammarArgs, SentenceArgs};
use crate::commands::grammar::{ambiguous, analyze, compare, convert, generate};
use crate::commands::sentence::{check, cover, dot, explain, explore, find, parse, repair, table};
use crate::commands::weights::{learn, train};

/// Parse with any context-free grammar, and keep every parse.
#[derive(Debug, Parser)]
#[command(
    name = "cyk",
    version,
    after_help = "\
Example:
  cyk count \"S -> S S | 'a'\" 'a a a a'

Exit status: 0 accepted, or nothing found wrong; 1 rejected, no match, or an ambiguity or difference found; 2 an error."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    #[command(flatten)]
    WithGrammar(Box<GrammarCommand>),
    /// Learn a weighted grammar from a treebank
    #[command(
        after_help = "Example:\n  echo '(S (NP we) (VP see (NP you)))' | cyk learn - --parents"
    )]
    Learn(Box<learn::Options>),
    /// Print a shell's completions for this command
    #[command(after_help = "Example:\n  cyk completions bash > cyk.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Debug, Subcommand)]
pub enum GrammarCommand {
    /// Say whether a sentence is in the language, and if not, where it goes wrong
    #[command(after_help = "Example:\n  cyk check \"S -> '(' S ')' S |\" '(()())'")]
    Check(check::Options),
    /// Mend a rejected text with the fewest edits, and report every error
    #[command(after_help = "Example:\n  cyk repair \"S -> '[' 'n' (',' 'n')* ']'\" '[n, n n]'")]
    Repair(repair::Options),
    /// Count a sentence's trees, exactly
    #[command(after_help = "Example:\n  cyk count \"S -> S S | 'a'\" 'a a a a'")]
    Count(SentenceArgs),
    /// Print a sentence's trees: the first, some, all, the best, or a sample
    #[command(after_help = "Example:\n  cyk parse \"E -> E '-' E | /[0-9]+/\" '7 - 2 - 1' --all")]
    Parse(parse::Options),
    /// Draw the forest, trees or the chart with Graphviz
    #[command(after_help = "Example:\n  cyk dot \"E -> E '+' E | 'n'\" 'n + n + n' -o forest.dot")]
    Dot(dot::Options),
    /// Write a web page for looking at the trees and narrowing them down
    #[command(
        after_help = "Example:\n  cyk explore \"E -> E '+' E | 'n'\" 'n + n + n + n' -o page.html"
    )]
    Explore(explore::Options),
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
    /// Tell whether two grammars accept the same texts
    #[command(after_help = "Example:\n  cyk compare \"S -> S 'a' | 'a'\" \"S -> 'a'+\"")]
    Compare(compare::Options),
    /// List the rules and branches that no tree of some sentences uses
    #[command(after_help = "Example:\n  cyk cover \"S -> 'a' ('b' | 'c') | 'd'\" 'a b'")]
    Cover(cover::Options),
    /// List, count or sample the sentences of a length, or up to one
    #[command(after_help = "Example:\n  cyk generate \"S -> '(' S ')' S |\" --length 6 --all")]
    Generate(generate::Options),
    /// Report on a grammar: emptiness, finiteness, useless symbols, cycles, LL(1)
    #[command(after_help = "Example:\n  cyk analyze \"S -> S S | S | 'a' |\"")]
    Analyze(analyze::Options),
    /// Rewrite a grammar in a normal form, or in the native notation
    #[command(after_help = "Example:\n  cyk convert 'S -> aSb | ε' --to cnf --steps")]
    Convert(convert::Options),
    /// Give each token's surprisal under a weighted grammar, in bits
    #[command(after_help = "Example:\n  cyk surprisal \"S -> 'a' S [0.75] | 'b' [0.25]\" 'a a b'")]
    Surprisal(SentenceArgs),
    /// Fit a grammar's weights to raw sentences, by inside-outside
    #[command(
        after_help = "Example:\n  cyk train \"S -> 'a' S | 'b'\" 'a a a b' --rounds 2 --quiet"
    )]
    Train(train::Options),
}

impl GrammarCommand {
    pub fn grammar_args(&self) -> &GrammarArgs {
        match self {
            GrammarCommand::Check(options) => &options.sentences.grammar,
            GrammarCommand::Repair(options) => &options.sentences.grammar,
            GrammarCommand::Count(sentences) | GrammarCommand::Surprisal(sentences) => {
                &sentences.grammar
            }
            GrammarCommand::Parse(options) => &options.sentences.grammar,
            GrammarCommand::Dot(options) => &options.sentences.grammar,
            GrammarCommand::Explore(options) => &options.sentences.grammar,
            GrammarCommand::Table(options) => &options.sentences.grammar,
            GrammarCommand::Find(options) => &options.sentences.grammar,
            GrammarCommand::Explain(options) => &options.sentences.grammar,
            GrammarCommand::Ambiguous(options) => &options.grammar,
            GrammarCommand::Compare(options) => &options.grammar,
            GrammarCommand::Cover(options) => &options.sentences.grammar,
            GrammarCommand::Generate(options) => &options.grammar,
            GrammarCommand::Analyze(options) => &options.grammar,
            GrammarCommand::Convert(options) => &options.grammar,
            GrammarCommand::Train(options) => &options.sentences.grammar,
        }
    }
}

impl Command {
    pub fn wants_stats(&self) -> bool {
        matches!(self, Command::WithGrammar(command) if command.grammar_args().stats)
    }
}

//! The options that several commands share.

mod lark;
pub mod limits;
pub mod node;
pub mod repair;
pub mod seed;
pub mod time;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use cyk_forest::{Notation, Split};
use encoding_rs::Encoding;

use lark::LarkArgs;
use limits::LimitArgs;
use node::NodeArg;
use repair::RepairArgs;

/// What every command that reads a grammar takes.
#[derive(Clone, Debug, Args)]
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
    /// The encoding of a grammar or input that is not UTF-8, such as gbk [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Grammar")]
    pub encoding: Option<&'static Encoding>,
    /// Ignore declared precedence
    #[arg(long, help_heading = "Grammar")]
    pub no_precedence: bool,
    /// In a yacc grammar, make `error` an ordinary token
    #[arg(long, help_heading = "Grammar")]
    pub error_token: bool,
    #[command(flatten)]
    pub lark: LarkArgs,
    /// How text becomes tokens [default: exact for ABNF, GBNF and W3C EBNF, else auto]
    #[arg(long, help_heading = "Grammar")]
    pub split: Option<SplitArg>,
    /// Let no pattern match a text that is a literal
    #[arg(long, help_heading = "Grammar")]
    pub reserved: bool,
    /// Let literals and patterns match in any case
    #[arg(long, help_heading = "Grammar")]
    pub ignore_case: bool,
    /// Fail if there is any warning about the grammar
    #[arg(long, help_heading = "Grammar")]
    pub strict: bool,
    /// Print JSON, one object a line
    #[arg(long, help_heading = "Running")]
    pub json: bool,
    /// Print no warnings about the grammar, and no notes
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
    /// Read a sentence from each of these files, and from each file under these folders
    #[arg(long, value_name = "PATH", num_args = 1.., group = "source", help_heading = "Input")]
    pub files: Vec<PathBuf>,
    /// Let a token that names a nonterminal stand for it
    #[arg(long, help_heading = "Input")]
    pub sentential: bool,
    /// Let this token stand for any one terminal
    #[arg(long, value_name = "TOKEN", help_heading = "Input")]
    pub wildcard: Option<String>,
    /// Let a word that no terminal matches stand for this terminal [default: for any]
    #[arg(long, value_name = "TERMINAL", help_heading = "Input")]
    pub unknown: Option<Option<String>>,
    /// Keep only the trees that have this node, such as NP@2..5; may be repeated
    #[arg(long, value_name = "NODE", allow_hyphen_values = true, help_heading = "Input")]
    pub require: Vec<NodeArg>,
    /// Keep only the trees that lack this node; may be repeated
    #[arg(long, value_name = "NODE", allow_hyphen_values = true, help_heading = "Input")]
    pub forbid: Vec<NodeArg>,
    #[command(flatten)]
    pub repair: RepairArgs,
    #[command(flatten)]
    pub grammar: GrammarArgs,
    /// One sentence [default: all of standard input]
    #[arg(group = "source", allow_negative_numbers = true, help_heading = None)]
    pub text: Option<String>,
}

impl SentenceArgs {
    /// The option that asks for many sentences, if one is given.
    pub fn option_for_many(&self) -> Option<&'static str> {
        let files = (!self.files.is_empty()).then_some("--files");
        self.lines.as_ref().map(|_| "--lines").or(files)
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum SplitArg {
    /// The longest match that the grammar expects; white space is skipped
    Auto,
    /// What white space separates
    Words,
    /// Each character but white space
    Chars,
    /// No lexer: terminals match character by character, white space too
    Exact,
    /// As exact, over the bytes of the input
    Bytes,
}

impl From<SplitArg> for Split {
    fn from(split: SplitArg) -> Split {
        match split {
            SplitArg::Auto => Split::Auto,
            SplitArg::Words => Split::Words,
            SplitArg::Chars => Split::Chars,
            SplitArg::Exact => Split::Exact,
            SplitArg::Bytes => Split::Bytes,
        }
    }
}

fn notation_parser() -> impl TypedValueParser<Value = Option<Notation>> {
    let names = ["auto"].into_iter().chain(Notation::ALL.iter().map(|notation| notation.name()));
    PossibleValuesParser::new(names).map(|name| name.parse().ok())
}

pub fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("this is no label of the WHATWG; some are gbk, shift_jis, windows-1251 and utf-16le")
}

//! Grammars as text: a reader for each notation, and the writer.

mod assemble;
mod guess;
mod name;
mod readers;
mod syntax;
mod writer;

use std::io;
use std::panic::RefUnwindSafe;
use std::str::FromStr;
use std::sync::Arc;

use crate::Limits;
use crate::grammar::{Grammar, GrammarError, GrammarErrorKind, Result, Split};
use assemble::{Files, Loader, Rules};
use guess::rank::{self, Reading};
use guess::{other_tools, shortlist};
pub use name::Notation;
#[cfg(feature = "lark")]
#[doc(hidden)]
pub use readers::lark::StandIn;
#[cfg(feature = "lark")]
pub use readers::lark::{LarkLexer, LarkOptions};
use readers::{abnf, cfg, ebnf, gbnf, textbook, yacc};
use syntax::{Doubts, clean};
pub(crate) use writer::is_readable;

/// Reads grammars from text. With nothing set, it does what [`str::parse`] does.
///
/// ```
/// # use cyk_forest::notation::{Notation, Reader};
/// let grammar = Reader::new().notation(Notation::Cfg).read("S -> 'a' S |")?;
/// assert_eq!(grammar.rules().len(), 2);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    notation: Option<Notation>,
    extension: String,
    split: Option<Split>,
    has_error_token: bool,
    loader: Option<Loader>,
    #[cfg(feature = "lark")]
    lark: LarkOptions,
    limits: Limits,
}

impl Reader {
    /// A reader that detects the notation, under the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this notation, and detects nothing.
    #[must_use]
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// Gives the file's extension, such as `abnf`, as a hint for detection.
    #[must_use]
    pub fn extension(mut self, extension: &str) -> Self {
        self.extension = extension.trim_start_matches('.').to_ascii_lowercase();
        self
    }

    /// Says how input will be split, which becomes the grammar's
    /// [default](Grammar::default_split) in place of the notation's. In W3C EBNF, any split but
    /// [`Split::Exact`] makes tokens of the rules under `@terminals`, and skips what `@pass` matches.
    ///
    /// ```
    /// # use cyk_forest::{Limits, Split, notation::Reader};
    /// let reader = Reader::new().split(Split::Words).limits(Limits::default());
    /// assert_eq!(reader.read("S -> 'a'")?.default_split(), Split::Words);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn split(mut self, split: Split) -> Self {
        self.split = Some(split);
        self
    }

    /// Makes `error` in a yacc grammar an ordinary token. By default it matches nothing.
    ///
    /// ```
    /// # use cyk_forest::{Parser, notation::Reader};
    /// let grammar = Reader::new().error_token(true).read("%%\nline : 'a' ';' | error ';' ;")?;
    /// assert!(Parser::new(&grammar)?.parse("error ;").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn error_token(mut self, is_token: bool) -> Self {
        self.has_error_token = is_token;
        self
    }

    /// Reads Lark's notation with these options, and detects nothing. [`LarkOptions`] has an example.
    #[cfg(feature = "lark")]
    #[must_use]
    pub fn lark(self, options: LarkOptions) -> Self {
        Reader { lark: options, ..self.notation(Notation::Lark) }
    }

    /// Gives the way to load the files that an ANTLR or Lark grammar names. The library reads no
    /// file by itself. `load` gets a path from the grammar's folder, such as `CalcLexer.g4` or
    /// `parts/numbers.lark`, which never leads out of that folder.
    ///
    /// ```
    /// # use cyk_forest::{Parser, notation::Reader};
    /// # #[cfg(feature = "lark")] {
    /// let reader = Reader::new().extension("lark").loader(|name| match name {
    ///     "bits.lark" => Ok("BIT: /[01]/".to_owned()),
    ///     _ => std::fs::read_to_string(std::path::Path::new("grammars").join(name)),
    /// });
    /// let grammar = reader.read("%import .bits.BIT\nstart: BIT+")?;
    /// assert!(Parser::new(&grammar)?.parse("0110").is_ok());
    /// # }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn loader(
        mut self,
        load: impl Fn(&str) -> io::Result<String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        self.loader = Some(Loader(Arc::new(load)));
        self
    }

    /// Sets the limits on nesting and expansion, and the way to cancel.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// The notation that [`read`](Self::read) takes this text to be in: the one that was set, or
    /// else the one that the extension and the text show. Where several are likely, that can cost as
    /// much as reading the text in each.
    ///
    /// ```
    /// # use cyk_forest::notation::{Notation, Reader};
    /// assert_eq!(Reader::new().detect("S → aSb | ε"), Notation::Textbook);
    /// assert_eq!(Reader::new().extension("gbnf").detect("s ::= [a-z]"), Notation::Gbnf);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn detect(&self, text: &str) -> Notation {
        if let Some(notation) = self.notation {
            return notation;
        }
        let text = clean::clean(text).unwrap_or_default();
        match &shortlist::candidates(&text, &self.extension)[..] {
            [(only, _)] => *only,
            several => rank::fittest(several, |notation| self.read_as(notation, &text)).0.0,
        }
    }

    /// The grammar in this text. It takes linear time, except that `A - B` and tokens under
    /// `@terminals` can expand up to [`Limit::Expansion`](crate::Limit::Expansion).
    ///
    /// # Errors
    /// If the text is binary, breaks its notation, has no rule for its start symbol, needs a file
    /// that cannot be loaded, or is past a limit.
    pub fn read(&self, text: &str) -> Result<Grammar, GrammarError> {
        self.read_with_reason(text).map(|(grammar, ..)| grammar)
    }

    /// As [`read`](Self::read), with the notation that the text was taken to be in, and the reason
    /// in words.
    ///
    /// ```
    /// # use cyk_forest::notation::{Notation, Reader};
    /// let (_, notation, reason) = Reader::new().read_with_reason("<bit> ::= 0 | 1")?;
    /// assert_eq!((notation, reason), (Notation::Bnf, "its names are in angle brackets"));
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with_reason(
        &self,
        text: &str,
    ) -> Result<(Grammar, Notation, &'static str), GrammarError> {
        let text = clean::clean(text)?;
        if let Some(notation) = self.notation {
            return Ok((self.read_as(notation, &text).grammar?, notation, "it was asked for"));
        }
        let candidates = shortlist::candidates(&text, &self.extension);
        // These may hold code in any language, or have been written by `Display`.
        if !matches!(candidates[..], [(Notation::Yacc | Notation::Antlr | Notation::Lark, _)])
            && !text.starts_with("%start ")
        {
            other_tools::refuse(&text, &self.extension)?;
        }
        let ((notation, reason), reading) =
            rank::fittest(&candidates, |it| self.read_as(it, &text));
        let grammar = reading.grammar.map_err(|error| {
            match rank::is_stopped(&error) || error.kind() == GrammarErrorKind::Import {
                true => error,
                false => error.with_hint(format!(
                    "the notation was taken to be `{notation}`, since {reason}"
                )),
            }
        })?;
        Ok((grammar, notation, reason))
    }

    fn read_as(&self, notation: Notation, text: &str) -> Reading {
        let text = match notation {
            // These tools compare code points as they are.
            Notation::Gbnf | Notation::Antlr | Notation::Lark => text.into(),
            _ => clean::composed(text),
        };
        rank::strongest(|doubts| self.read_once(notation, &text, doubts))
    }

    fn read_once(&self, notation: Notation, text: &str, doubts: Doubts) -> Reading {
        let mut rules = Rules::new(&self.limits);
        rules.doubts = doubts;
        let usual = match notation {
            Notation::Abnf | Notation::Gbnf | Notation::W3c => Split::Exact,
            Notation::Cfg => cfg::declared_split(text).unwrap_or_default(),
            _ => Split::Auto,
        };
        rules.draft.lexing.split = self.split.unwrap_or(usual);
        let mut files = Files::new(self.loader.as_ref());
        let start = match notation {
            Notation::Cfg => cfg::read(text, &mut rules),
            Notation::Textbook => textbook::read(text, &mut rules),
            Notation::Bnf | Notation::W3c | Notation::Iso => ebnf::read(text, notation, &mut rules),
            Notation::Gbnf => gbnf::read(text, &mut rules),
            Notation::Abnf => abnf::read(text, &mut rules),
            Notation::Yacc => yacc::read(text, &self.extension, self.has_error_token, &mut rules),
            #[cfg(feature = "antlr")]
            Notation::Antlr => readers::antlr::read(text, &mut files, &mut rules),
            #[cfg(feature = "lark")]
            Notation::Lark => readers::lark::read(text, &self.lark, &mut files, &mut rules),
            #[cfg(not(all(feature = "antlr", feature = "lark")))]
            _ => Err(GrammarError::new(
                GrammarErrorKind::Unsupported,
                format!("this build lacks the Cargo feature `{notation}`"),
            )),
        };
        rules.draft.files.clone_from(&files.names);
        // The other notations have their own meaning for a name without rules.
        let may_name_tokens =
            matches!(notation, Notation::Bnf | Notation::W3c | Notation::Iso | Notation::Yacc);
        let start = start.map(|start| match may_name_tokens {
            true => rules.draft.read_token_names(start, self.split),
            false => start,
        });
        let grammar = start.and_then(|start| rules.draft.finish(start));
        Reading {
            grammar: grammar.map_err(|error| error.among(&files.names)),
            doubts: rules.doubts,
        }
    }
}

/// Reads a grammar in whichever notation its content shows. See [`Reader`] for the settings.
impl FromStr for Grammar {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Grammar> {
        Reader::new().read(text)
    }
}

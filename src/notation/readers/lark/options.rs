//! What a program needs that stands in for Lark: its options, and its names for tokens.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::grammar::{
    Grammar, GrammarError, GrammarErrorKind, Indentation, Kind, Policy, Result, Rule, Symbol,
};

type Find = dyn Fn(&str, Option<&str>) -> Option<String> + Send + Sync + RefUnwindSafe;

/// Those of Lark's options that change how a grammar is read, for [`Reader::lark`](crate::notation::Reader::lark).
///
/// ```
/// # use cyk_forest::{Parser, notation::{LarkOptions, Reader}};
/// let options = LarkOptions::new().keep_all_tokens(true).pattern_flags("i");
/// let grammar = Reader::new().lark(options).read("start: \"go\" /[0-9]/ \"!\"\n%ignore / +/")?;
/// assert_eq!(Parser::new(&grammar)?.parse("GO 2!")?.tree()?.shaped().to_string(), "(start GO 2 !)");
/// assert!(grammar.terminals().filter_map(|it| it.lark_name()).eq(["GO", "__ANON_0", "BANG"]));
/// assert!(grammar.rules().all(|rule| rule.lark_keeps_tokens()));
/// assert!(grammar.lark_ignored().eq([" +"]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct LarkOptions {
    pub(super) keeps_all_tokens: bool,
    pub(super) pattern_flags: String,
    finder: Option<Arc<Find>>,
    pub(super) is_lalr: bool,
    pub(super) lexer: LarkLexer,
    pub(super) indentation: Option<Indentation>,
    pub(crate) stand_in: StandIn,
}

/// Which of Lark's lexers a grammar follows. [`LarkOptions::lexer`] has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LarkLexer {
    /// The dynamic one for Earley, or with indentation the basic one. The contextual one for LALR.
    #[default]
    Auto,
    /// It cuts a text without asking what the parser expects.
    Basic,
    /// It is like the dynamic one, but a terminal can also end before its match does.
    DynamicComplete,
}

/// The options that only a [stand-in](crate::stand_in) for Lark needs.
#[derive(Clone, Debug, Default)]
pub struct StandIn {
    /// All rules that a text may be parsed as. The LALR parser has one automaton for them.
    pub starts: Vec<String>,
    /// The terminals that a post-lexer wants in every state, even if no rule has them.
    pub always_accepted: Vec<String>,
    /// What every priority is multiplied by.
    pub priority_factor: Option<i32>,
    /// An `Indenter`'s names for the opening and the closing brackets, and its width of a tab.
    pub indenter: Option<(Vec<String>, Vec<String>, u32)>,
}

impl LarkOptions {
    /// Lark's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads every rule as if it had a `!`, so that a shaped tree drops no token.
    pub fn keep_all_tokens(self, keeps_all_tokens: bool) -> Self {
        LarkOptions { keeps_all_tokens, ..self }
    }

    /// Gives every terminal these flags of Python's `re`, as Lark's `g_regex_flags` does. They are
    /// letters among `aimsux`; reading a grammar fails on any other.
    pub fn pattern_flags(self, letters: &str) -> Self {
        LarkOptions { pattern_flags: letters.to_owned(), ..self }
    }

    /// Follows Lark's LALR parser and its contextual lexer, in place of Earley and the dynamic one.
    /// The rules are then plain, as Lark expands them, and a text has at most one tree.
    /// [`Grammar::without_precedence`] brings back those that LALR throws away.
    ///
    /// ```
    /// # use cyk_forest::{Parser, notation::{LarkOptions, Reader}};
    /// let reader = Reader::new().lark(LarkOptions::new().lalr(true));
    /// let grammar = reader.read("?start: start \"-\" start | /[0-9]/")?;
    /// let forest = Parser::new(&grammar)?.parse("1-2-3")?;
    /// assert_eq!(forest.tree()?.shaped().to_string(), "(start 1 (start 2 3))");
    /// assert_eq!(Parser::new(&grammar.without_precedence())?.parse("1-2-3")?.count()?, 2u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lalr(self, is_lalr: bool) -> Self {
        LarkOptions { is_lalr, ..self }
    }

    /// Follows another of Lark's lexers than the usual one.
    ///
    /// ```
    /// # use cyk_forest::{Parser, notation::{LarkLexer, LarkOptions, Reader}};
    /// let read = |lexer| Reader::new().lark(LarkOptions::new().lexer(lexer)).read("start: /[a-z]+/+ | \"if\" \"!\"");
    /// assert!(Parser::new(&read(LarkLexer::Basic)?)?.parse("if").is_err());
    /// assert_eq!(Parser::new(&read(LarkLexer::Auto)?)?.parse("if")?.count()?, 1u32);
    /// assert_eq!(Parser::new(&read(LarkLexer::DynamicComplete)?)?.parse("if")?.count()?, 2u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lexer(self, lexer: LarkLexer) -> Self {
        LarkOptions { lexer, ..self }
    }

    /// Does what Lark's `Indenter` does with these three terminals, the brackets `()[]{}` and a tab
    /// of 8. As in Lark, Earley then has the [basic lexer](LarkLexer::Basic).
    ///
    /// ```
    /// # use cyk_forest::{Parser, notation::{LarkOptions, Reader}};
    /// let reader = Reader::new().lark(LarkOptions::new().indent("_NL", "_IN", "_OUT"));
    /// let grammar = reader.read("start: /[a-z]/ _NL (_IN start+ _OUT)?\n_NL: /\\n */\n%declare _IN _OUT")?;
    /// let tree = Parser::new(&grammar)?.parse("a\n  b\n  c\n")?.tree()?;
    /// assert_eq!(tree.shaped().to_string(), "(start a (start b) (start c))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn indent(self, newline: &str, indent: &str, dedent: &str) -> Self {
        let mut indentation = Indentation::new([newline, indent, dedent]);
        indentation.openers = ["(", "[", "{"].map(Box::from).into();
        indentation.closers = [")", "]", "}"].map(Box::from).into();
        LarkOptions { indentation: Some(indentation), ..self }
    }

    pub(super) fn policy(&self) -> Result<Policy> {
        let needs_tokens = self.is_lalr || self.indentation.is_some();
        match self.lexer {
            LarkLexer::DynamicComplete if needs_tokens => {
                let message = "Lark's dynamic lexers go with neither LALR nor indentation";
                Err(GrammarError::new(GrammarErrorKind::Unsupported, message))
            }
            _ if needs_tokens || self.lexer == LarkLexer::Basic => Ok(Policy::Ordered),
            _ => Ok(Policy::Dynamic),
        }
    }

    /// The settings of the indenter, if there is one.
    pub(super) fn indentation(&self) -> Option<Indentation> {
        let mut indentation = self.indentation.clone()?;
        if let Some((openers, closers, tab)) = &self.stand_in.indenter {
            indentation.openers = openers.iter().map(|name| name.as_str().into()).collect();
            indentation.closers = closers.iter().map(|name| name.as_str().into()).collect();
            indentation.tab = *tab;
        }
        Some(indentation)
    }

    /// Says which file an `%import` means. `find` gets its path, such as `parts/numbers.lark`. For a
    /// relative import it also gets the name of the importing file, which is empty for the first.
    /// It gives the name to ask the [loader](crate::notation::Reader::loader) for, or `None` for the usual
    /// meaning: a built-in module, or else a file in the grammar's folder.
    ///
    /// ```
    /// # use cyk_forest::{Parser, notation::{LarkOptions, Reader}};
    /// let options = LarkOptions::new().finder(|path, _| Some(format!("mine/{path}")));
    /// let reader = Reader::new().lark(options).loader(|name| {
    ///     assert_eq!(name, "mine/common.lark");
    ///     Ok("INT: /[01]+/".to_owned())
    /// });
    /// assert!(Parser::new(&reader.read("%import common.INT\nstart: INT")?)?.parse("2").is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn finder(
        self,
        find: impl Fn(&str, Option<&str>) -> Option<String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        LarkOptions { finder: Some(Arc::new(find)), ..self }
    }

    /// The name of the file that an import means; none for a built-in module.
    pub(super) fn find(&self, path: &str, importer: Option<&str>) -> Option<String> {
        self.finder.as_ref().and_then(|find| find(path, importer)).or_else(|| match importer {
            Some(file) => {
                Some(file[..file.rfind('/').map_or(0, |slash| slash + 1)].to_owned() + path)
            }
            None => (!["common.lark", "unicode.lark"].contains(&path)).then(|| path.to_owned()),
        })
    }
}

impl fmt::Debug for LarkOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LarkOptions")
            .field("keep_all_tokens", &self.keeps_all_tokens)
            .field("pattern_flags", &self.pattern_flags)
            .field("lalr", &self.is_lalr)
            .finish_non_exhaustive()
    }
}

impl<'g> Symbol<'g> {
    /// For a terminal of a Lark grammar, the `type` that Lark gives its tokens, such as `NUMBER`,
    /// `PLUS` or `__ANON_0`. [`LarkOptions`] has an example.
    pub fn lark_name(self) -> Option<&'g str> {
        match &self.grammar.symbol_data(self.id).kind {
            Kind::Token(token) => token.lark_name.as_deref(),
            _ => None,
        }
    }
}

impl Rule<'_> {
    /// Whether it is a `!rule` of a Lark grammar, or was read as one. [`LarkOptions`] has an example.
    pub fn lark_keeps_tokens(self) -> bool {
        self.data().ranking.as_ref().is_some_and(|ranking| ranking.keeps_tokens)
    }
}

impl Grammar {
    /// For a Lark grammar, a pattern of Python's `re` for each `%ignore`. [`LarkOptions`] has an
    /// example.
    pub fn lark_ignored(&self) -> impl Iterator<Item = &str> {
        self.lexicon().into_iter().flat_map(|lexicon| &lexicon.ignored_sources).map(String::as_str)
    }
}

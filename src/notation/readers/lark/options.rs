//! What a program needs that stands in for Lark: its options, and its names for tokens.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::grammar::{Grammar, Kind, Rule, Symbol};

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

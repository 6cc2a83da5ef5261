//! What Lark's basic and contextual lexers know beyond the patterns.

#[derive(Clone, Debug, Default)]
pub(crate) struct Ordering {
    /// Whether only those terminals are tried for which the LALR parser's state has an action.
    pub(crate) is_contextual: bool,
    /// The rules that a text may be parsed as, besides the start symbol.
    pub(crate) starts: Vec<Box<str>>,
    /// The names of the terminals that are tried in every state.
    pub(crate) always_tried: Vec<Box<str>>,
    /// By lexer rule. A terminal that is both used and ignored has two.
    pub(crate) terminals: Vec<OrderedTerminal>,
}

#[derive(Clone, Debug)]
pub(crate) struct OrderedTerminal {
    /// The type of its tokens.
    pub(crate) name: Box<str>,
    pub(crate) priority: i32,
    /// The most characters that it can match.
    pub(crate) width: u64,
    /// The characters in Lark's source for it.
    pub(crate) length: isize,
    /// Its text, unless it is a pattern.
    pub(crate) string: Option<Box<str>>,
    pub(crate) flags: Box<str>,
    /// Whether Lark looks for line ends in its tokens. It guesses that from the pattern's source.
    pub(crate) counts_lines: bool,
}

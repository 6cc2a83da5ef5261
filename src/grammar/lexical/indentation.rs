//! What a grammar says about indentation.

/// The settings of `%indent` and `%brackets`, or of Lark's `Indenter`. Terminals go by name, since
/// transforms change their indices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Indentation {
    pub(crate) newline: Box<str>,
    pub(crate) indent: Box<str>,
    pub(crate) dedent: Box<str>,
    /// Between these brackets, line ends are only space. Each goes by its text, or by Lark's name.
    pub(crate) openers: Vec<Box<str>>,
    pub(crate) closers: Vec<Box<str>>,
    /// The width of a tab.
    pub(crate) tab: u32,
}

impl Indentation {
    /// Without brackets, and with Python's tab.
    pub(crate) fn new([newline, indent, dedent]: [&str; 3]) -> Indentation {
        Indentation {
            newline: newline.into(),
            indent: indent.into(),
            dedent: dedent.into(),
            openers: Vec::new(),
            closers: Vec::new(),
            tab: 8,
        }
    }

    pub(crate) fn names(&self) -> [&str; 3] {
        [&self.newline, &self.indent, &self.dedent]
    }
}

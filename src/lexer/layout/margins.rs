//! A grammar's terminals for layout, and how each token changes the margins.

use crate::grammar::{Grammar, Indentation, Kind, Sym};
use crate::input::Lexeme;

/// What a terminal is to the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Duty {
    Newline,
    Indent,
    Dedent,
    Opener,
    Closer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Line {
    /// It has had only space and ignored text.
    #[default]
    Blank,
    /// Its first token is next, after a margin of this width.
    Margin(u32),
    Begun,
}

/// Where a text stands between two tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Margins {
    /// The widths of the open blocks, rising.
    pub(crate) levels: Vec<u32>,
    pub(crate) open_brackets: u32,
    pub(crate) line: Line,
}

impl Margins {
    /// The width of the innermost block.
    pub(crate) fn level(&self) -> u32 {
        self.levels.last().copied().unwrap_or(0)
    }

    /// Lets the line stand at that width, whatever its margin is.
    pub(crate) fn align(&mut self) {
        self.line = Line::Margin(self.level());
    }
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) newline: Sym,
    pub(crate) indent: Sym,
    pub(crate) dedent: Sym,
    /// By symbol.
    duties: Vec<Option<Duty>>,
    pub(crate) tab: u32,
    /// Whether a line's end is a pattern of the grammar, whose match ends in the next margin.
    pub(crate) is_larks: bool,
}

impl Layout {
    /// None if a transform has dropped the terminals.
    pub(crate) fn new(grammar: &Grammar, indentation: &Indentation) -> Option<Layout> {
        let mut duties = vec![None; grammar.symbol_count()];
        let mut own = [None; 3];
        for symbol in grammar.syms() {
            let data = grammar.symbol_data(symbol);
            let name = match &data.kind {
                Kind::Layout => Some(&*data.name),
                Kind::Token(token) => token.lark_name.as_deref(),
                _ => None,
            };
            let is_it = |bracket: &str| match &data.kind {
                Kind::Token(token) => {
                    name == Some(bracket) || token.literal.as_deref() == Some(bracket)
                }
                Kind::AnyCase => *data.name == bracket.to_lowercase(),
                kind => kind.is_literal() && *data.name == *bracket,
            };
            if let Some(index) = indentation.names().iter().position(|&it| Some(it) == name) {
                own[index] = Some(symbol);
                duties[symbol] = Some([Duty::Newline, Duty::Indent, Duty::Dedent][index]);
            } else if indentation.openers.iter().any(|it| is_it(it)) {
                duties[symbol] = Some(Duty::Opener);
            } else if indentation.closers.iter().any(|it| is_it(it)) {
                duties[symbol] = Some(Duty::Closer);
            }
        }
        Some(Layout {
            newline: own[0]?,
            indent: own[1]?,
            dedent: own[2]?,
            duties,
            tab: indentation.tab,
            is_larks: grammar.lexicon().is_some(),
        })
    }

    #[inline]
    pub(crate) fn duty(&self, terminal: Sym) -> Option<Duty> {
        self.duties[terminal]
    }

    pub(crate) fn terminals(&self) -> [Sym; 3] {
        [self.newline, self.indent, self.dedent]
    }

    /// Whether a token is an indent, a dedent or a margin between two levels.
    pub(crate) fn is_of_margin(&self, lexemes: &[Lexeme], text: &str) -> bool {
        text.is_empty()
            && lexemes.iter().all(|it| it.terminal == self.indent || it.terminal == self.dedent)
    }

    /// Whether a terminal is made here, and not by a pattern.
    pub(crate) fn makes(&self, terminal: Sym) -> bool {
        terminal == self.indent
            || terminal == self.dedent
            || terminal == self.newline && !self.is_larks
    }

    /// Whether a terminal is a line's end inside brackets.
    #[inline]
    pub(crate) fn is_space(&self, margins: &Margins, terminal: Sym) -> bool {
        terminal == self.newline && margins.open_brackets > 0
    }

    /// The width of a line's margin. Lark counts blanks wherever they stand, and every tab in full.
    pub(crate) fn width(&self, line: &str) -> u32 {
        let mut width = 0u32;
        for byte in line.bytes() {
            width = width.saturating_add(match byte {
                b' ' => 1,
                b'\t' if self.is_larks => self.tab,
                b'\t' => self.tab - width % self.tab,
                _ if self.is_larks => 0,
                _ => break,
            });
        }
        width
    }

    /// The terminal that a line's margin calls for next. A margin between two levels calls for
    /// a token that is no terminal.
    pub(crate) fn called_for(&self, margins: &Margins) -> Option<Option<Sym>> {
        match margins.line {
            Line::Margin(width) if width > margins.level() => Some(Some(self.indent)),
            Line::Margin(width) if width < margins.level() => {
                let is_level = width == 0 || margins.levels.binary_search(&width).is_ok();
                Some(is_level.then_some(self.dedent))
            }
            _ => None,
        }
    }

    /// Moves past a token that [is called for](Self::called_for).
    pub(crate) fn pass_margin(&self, margins: &mut Margins, terminal: Option<Sym>) {
        match margins.line {
            Line::Margin(width) if terminal == Some(self.indent) => margins.levels.push(width),
            _ if terminal.is_some() => drop(margins.levels.pop()),
            _ => margins.align(),
        }
    }

    /// Moves past a terminal that is put into a text, and says whether it can stand there. The line
    /// then has the margin of its block, and a new block is `step` wider than the last.
    pub(crate) fn admit(&self, margins: &mut Margins, terminal: Sym, step: u32) -> bool {
        let is_begun = margins.line == Line::Begun;
        match self.duty(terminal) {
            Some(Duty::Newline) if !is_begun || margins.open_brackets > 0 => return false,
            Some(Duty::Indent | Duty::Dedent) if is_begun => return false,
            Some(Duty::Dedent) if margins.levels.is_empty() => return false,
            Some(Duty::Newline) => {}
            Some(Duty::Indent) => margins.levels.push(margins.level().saturating_add(step)),
            Some(Duty::Dedent) => drop(margins.levels.pop()),
            _ => {
                self.pass(margins, &[Lexeme::single(terminal)], "");
                return true;
            }
        }
        margins.align();
        true
    }

    /// Moves past any other token, which has this text.
    #[inline]
    pub(crate) fn pass(&self, margins: &mut Margins, lexemes: &[Lexeme], text: &str) {
        margins.line = Line::Begun;
        match lexemes.iter().find_map(|lexeme| self.duty(lexeme.terminal)) {
            Some(Duty::Opener) => margins.open_brackets += 1,
            Some(Duty::Closer) => margins.open_brackets = margins.open_brackets.saturating_sub(1),
            Some(Duty::Newline) if !self.is_larks => margins.line = Line::Blank,
            Some(Duty::Newline) if let Some((_, line)) = text.rsplit_once('\n') => {
                margins.line = Line::Margin(self.width(line));
            }
            _ => {}
        }
    }
}

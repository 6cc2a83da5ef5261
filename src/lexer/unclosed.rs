//! Telling that a string or a comment is never closed.

use regex_syntax::hir::literal::{ExtractKind, Extractor};

use super::compiled::Lexer;
use super::scan::{Purpose, Scanner, terminal_hir};
use crate::grammar::Sym;
use crate::util::is_word_char;

impl Lexer {
    /// The patterns that begin at an offset and have not matched when the text or the line ends.
    /// Text that would be ignored is listed as `None`.
    pub(crate) fn never_closed(
        &self,
        scanner: &mut Scanner,
        text: &str,
        start: usize,
    ) -> Vec<Option<Sym>> {
        let (end, state) = self.read_from_start(scanner, text, start..text.len());
        if text[start..].starts_with(is_word_char)
            || text.as_bytes().get(end).is_some_and(|&b| b != b'\n')
        {
            return Vec::new();
        }
        let has_matched = |number: &u32| {
            scanner.ends.iter().any(|end| scanner.dfa.matches(end.1).contains(number))
        };
        let open = scanner.dfa.unfinished(state).iter().filter(|number| !has_matched(number));
        let closable = open.filter_map(|&number| match self.expression(number).purpose {
            Purpose::Terminal(terminal) => {
                self.has_closing_sign(terminal).then_some(Some(terminal))
            }
            // One `/` at the end of a line is no comment yet.
            Purpose::Ignored => (end > start + 1).then_some(None),
            _ => None,
        });
        closable.filter(|_| end > start).collect()
    }

    /// Whether a terminal is a pattern that always ends in some sign, such as a quote.
    pub(crate) fn has_closing_sign(&self, terminal: Sym) -> bool {
        let data = self.grammar.symbol_data(terminal);
        data.kind.is_pattern() && {
            let hir = terminal_hir(data, &self.grammar.data().lexing, self.split);
            let is_sign = |c: char| !is_word_char(c) && !c.is_whitespace();
            let endings = Extractor::new().kind(ExtractKind::Suffix).extract(&hir);
            let mut endings = endings.literals().unwrap_or_default().iter().peekable();
            endings.peek().is_some()
                && endings.all(|end| String::from_utf8_lossy(end.as_bytes()).ends_with(is_sign))
        }
    }
}

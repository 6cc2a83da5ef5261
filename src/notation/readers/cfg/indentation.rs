//! `%indent` and `%brackets`.

use super::rules::Cfg;
use crate::grammar::{Indentation, Kind, Place, Result};
use crate::notation::syntax::{is_quote, syntax};

const INDENT_HINT: &str = "write `%indent NEWLINE INDENT DEDENT`";
const BRACKETS_HINT: &str = "write pairs, as in `%brackets '(' ')' '[' ']'`";

impl Cfg<'_, '_, '_> {
    /// Takes the three names after `%indent`.
    pub(super) fn indent(&mut self, place: Place) -> Result<()> {
        if self.rules.draft.lexing.indentation.is_some() {
            return Err(syntax("`%indent` is declared twice", place));
        }
        let mut names = [""; 3];
        for index in 0..names.len() {
            let start = self.cursor;
            let name = self.left_side();
            if name.is_empty() {
                return Err(start.expected("a name").with_hint(INDENT_HINT));
            } else if names.contains(&name) {
                return Err(syntax(format!("`{name}` is named twice"), start.place())
                    .with_hint(INDENT_HINT));
            }
            names[index] = name;
            self.rules.draft.nonterminal(name, Some(start.place()));
            self.skip();
        }
        if !self.cursor.at_line_end() {
            return Err(self.cursor.expected("the end of the line").with_hint(INDENT_HINT));
        }
        self.rules.draft.lexing.indentation = Some(Indentation::new(names));
        Ok(())
    }

    /// Takes the pairs after `%brackets`.
    pub(super) fn brackets(&mut self) -> Result<()> {
        loop {
            if !self.cursor.peek().is_some_and(is_quote) {
                return Err(self.cursor.expected("a quoted terminal").with_hint(BRACKETS_HINT));
            }
            let place = self.cursor.place();
            let text = self.string()?;
            self.brackets.push((text.into(), place));
            self.skip();
            if self.cursor.at_line_end() && self.brackets.len().is_multiple_of(2) {
                return Ok(());
            }
        }
    }

    /// Turns the three names into terminals, now that all rules are known.
    pub(super) fn finish_indentation(&mut self) -> Result<()> {
        let draft = &mut self.rules.draft;
        let Some(mut indentation) = draft.lexing.indentation.take() else {
            let Some(&(_, place)) = self.brackets.first() else { return Ok(()) };
            return Err(
                syntax("`%brackets` means nothing without `%indent`", place).with_hint(INDENT_HINT)
            );
        };
        for name in indentation.names() {
            let symbol = draft.nonterminal(name, None);
            if let Some(rule) = draft.rules.iter().find(|rule| rule.lhs == symbol) {
                let message =
                    format!("`%indent` makes `{name}` a terminal, so it cannot have a rule");
                return Err(syntax(message, rule.place.unwrap_or(Place::new(1, 1))));
            }
            draft.symbols[symbol].kind = Kind::Layout;
        }
        for [(opener, _), (closer, _)] in self.brackets.as_chunks().0 {
            indentation.openers.push(opener.clone());
            indentation.closers.push(closer.clone());
        }
        let is_both =
            |text| indentation.openers.contains(text) && indentation.closers.contains(text);
        if let Some((text, place)) = self.brackets.iter().find(|it| is_both(&it.0)) {
            return Err(syntax(format!("`{text}` cannot both open and close brackets"), *place));
        }
        draft.lexing.indentation = Some(indentation);
        Ok(())
    }
}

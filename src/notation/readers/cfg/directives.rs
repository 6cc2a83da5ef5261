//! The lines of the native notation that begin with `%`.

use rustc_hash::FxHashSet;

use super::pieces::{associativity, features};
use super::rules::Cfg;
use crate::grammar::{Kind, Level, Op, Place, Result, Role};
use crate::notation::syntax::{between_slashes, is_quote, syntax};

impl Cfg<'_, '_, '_> {
    /// The argument of `%ignore` or `%space`, with its place.
    fn skipped_pattern(&mut self, hint: &str) -> Result<(Place, String)> {
        let start = self.cursor;
        let source = between_slashes(&mut self.cursor);
        let source = source.ok_or_else(|| start.expected("a pattern").with_hint(hint))?;
        let flags = if self.cursor.eat("i") { "(?i)" } else { "" };
        Ok((start.place(), format!("{flags}{source}")))
    }

    pub(super) fn directive(&mut self) -> Result<()> {
        let place = self.cursor.place();
        self.cursor.bump();
        self.skip();
        let word = self.cursor.take_while(char::is_alphabetic);
        self.skip();
        if word == "start" {
            let (place, name) = (self.cursor.place(), self.left_side());
            if name.is_empty() {
                return Err(self.cursor.expected("a name").with_hint("write `%start S`"));
            }
            if self.cursor.at("[") {
                return Err(features(self.cursor.place()));
            }
            self.start = Some(self.rules.draft.nonterminal(name, Some(place)));
        } else if word == "ignore" {
            let (place, source) = self.skipped_pattern("write `%ignore /#.*/`")?;
            self.rules.draft.ignore(&source, Some(place))?;
        } else if word == "space" {
            let (place, source) = self.skipped_pattern(r"write `%space /[ \t]+/`")?;
            self.rules.draft.space(&source, Some(place))?;
        } else if word == "reserved" {
            self.reserves_all |= self.cursor.at_line_end();
            while !self.cursor.at_line_end() {
                if !self.cursor.peek().is_some_and(is_quote) {
                    let hint =
                        "write `%reserved 'if' 'else'`, or `%reserved` alone for all literals";
                    return Err(self.cursor.expected("a quoted terminal").with_hint(hint));
                }
                let literal = (self.string()?, self.cursor.eat("i"));
                self.reserved.push(literal);
                self.skip();
            }
        } else if word == "indent" {
            self.indent(place)?;
        } else if word == "brackets" {
            self.brackets()?;
        } else if ["splice", "collapse", "drop"].contains(&word) {
            self.marked_symbols(word)?;
        } else if let Some(associativity) = associativity(word) {
            let mut operators = Vec::new();
            while operators.is_empty() || !self.cursor.at_line_end() {
                operators.push(self.operator()?);
                self.skip();
            }
            self.rules.draft.levels.push(Level { associativity, operators, place: Some(place) });
        } else {
            return Err(syntax(format!("`%{word}` is not a directive"), place).with_hint(
                "the directives are %start, %ignore, %space, %reserved, %indent, %brackets, %left, %right, %nonassoc, %precedence, %drop, %splice and %collapse",
            ));
        }
        self.skip();
        if !self.cursor.at_line_end() {
            let error = self.cursor.expected("the end of the line");
            return Err(error.with_hint(format!("`%{word}` takes one argument")));
        }
        Ok(())
    }

    /// Takes the list after `%splice`, `%collapse` or `%drop`.
    fn marked_symbols(&mut self, directive: &str) -> Result<()> {
        loop {
            let start = self.cursor;
            match directive {
                "drop" if self.skip_terminal()? => self.dropped.push(start),
                _ => match (self.left_side(), directive) {
                    ("", _) => {
                        return Err(start
                            .expected("a name")
                            .with_hint(format!("write `%{directive} A B`")));
                    }
                    (name, "splice") => self.roles.push((name, Role::Spliced, Some(start.place()))),
                    (name, "collapse") => {
                        self.roles.push((name, Role::Collapsed, Some(start.place())))
                    }
                    _ => self.dropped.push(start),
                },
            }
            self.skip();
            if self.cursor.at_line_end() {
                return Ok(());
            }
        }
    }

    /// Passes a terminal without adding it. That would renumber the symbols, and so reorder the trees.
    fn skip_terminal(&mut self) -> Result<bool> {
        if !self.cursor.peek().is_some_and(is_quote) {
            return Ok(self.pattern().is_some());
        }
        self.string()?;
        self.eat_any_case();
        Ok(true)
    }

    /// Carries out the directives that need all rules to be known.
    pub(super) fn finish_directives(&mut self) -> Result<()> {
        self.drop_listed()?;
        self.finish_indentation()?;
        let draft = &mut self.rules.draft;
        self.reserved.iter().for_each(|(text, in_any_case)| draft.reserve(text, *in_any_case));
        if self.reserves_all {
            draft.reserve_all();
        }
        draft.set_roles(&self.roles)
    }

    /// Drops each mention of a symbol that `%drop` lists, unless it has a label.
    fn drop_listed(&mut self) -> Result<()> {
        let (known, mut listed) = (self.rules.draft.symbols().len(), FxHashSet::default());
        for start in std::mem::take(&mut self.dropped) {
            self.cursor = start;
            let symbol = match self.terminal()? {
                Some(Op::Symbol(terminal)) => Some(terminal),
                Some(_) => None,
                None => {
                    let name = self.left_side();
                    self.rules.draft.find(name, |kind| *kind == Kind::Nonterminal)
                }
            };
            listed.insert(symbol.filter(|symbol| symbol.index() < known).ok_or_else(|| {
                syntax(format!("no rule has `{}`", self.cursor.since(start)), start.place())
                    .with_hint("write it as the rules do, or leave it out")
            })?);
        }
        for rule in self.rules.draft.rules.iter_mut().take_while(|_| !listed.is_empty()) {
            let mentions =
                Vec::from_iter(rule.body.symbols().map(|symbol| listed.contains(&symbol)));
            if mentions.contains(&true) {
                let children = rule.marks_mut().children.iter_mut().filter(|child| !child.is_null);
                for (child, is_listed) in children.zip(mentions) {
                    child.is_dropped |= is_listed && child.label.is_none();
                }
            }
        }
        Ok(())
    }
}

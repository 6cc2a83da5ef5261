//! The statements of a `.lark` file.

use super::literal::Literal;
use crate::grammar::{Place, Result};
use crate::notation::syntax::{Cursor, deeper, is_space, syntax, unclosed};

#[derive(Clone, Debug)]
pub(super) enum Expr {
    Name(String, Place),
    Literal(Literal),
    /// A template, and its arguments.
    Use(String, Vec<Expr>, Place),
    Group(Vec<Alternative>, Place),
    /// In square brackets.
    Maybe(Vec<Alternative>, Place),
    Repeat(Box<Expr>, Repeat),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Repeat {
    pub(super) min: u64,
    pub(super) max: Option<u64>,
    /// Whether it is written with `~`.
    pub(super) is_counted: bool,
    pub(super) place: Place,
}

#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub(super) items: Vec<Expr>,
    pub(super) alias: Option<String>,
    /// Whether `%extend` has added it.
    pub(super) is_extension: bool,
    pub(super) place: Place,
}

/// A rule, a template or a terminal.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub(super) place: Place,
    pub(super) is_terminal: bool,
    /// `?rule` and `!rule`.
    pub(super) collapses: bool,
    pub(super) keeps_tokens: bool,
    /// Whether it is kept only for other terminals to be made of, so that Lark has forgotten it.
    pub(super) is_only_a_part: bool,
    /// Whether it comes from one of Lark's own modules.
    pub(super) is_built_in: bool,
    pub(super) parameters: Vec<String>,
    pub(super) priority: i32,
    /// There is none if it is only declared.
    pub(super) alternatives: Vec<Alternative>,
}

#[derive(Debug)]
pub(super) struct Import {
    pub(super) is_relative: bool,
    pub(super) path: Vec<String>,
    /// Each name there, and what it is called here.
    pub(super) names: Vec<(String, String, Place)>,
    pub(super) place: Place,
}

#[derive(Debug)]
pub(super) enum Statement {
    Define(String, Definition),
    Override(String, Definition),
    Extend(String, Definition),
    Ignore(Vec<Alternative>),
    Import(Import),
}

impl Expr {
    pub(super) fn place(&self) -> Place {
        match *self {
            Expr::Name(_, place) | Expr::Use(.., place) => place,
            Expr::Group(_, place) | Expr::Maybe(_, place) => place,
            Expr::Literal(Literal { place, .. }) | Expr::Repeat(_, Repeat { place, .. }) => place,
        }
    }
}

impl Definition {
    pub(super) fn new(name: &str, alternatives: Vec<Alternative>, place: Place) -> Definition {
        Definition {
            place,
            is_terminal: name.trim_start_matches('_').starts_with(char::is_uppercase),
            collapses: false,
            keeps_tokens: false,
            is_only_a_part: false,
            is_built_in: false,
            parameters: Vec::new(),
            priority: 0,
            alternatives,
        }
    }

    /// Whether it is neither a terminal nor a template.
    pub(super) fn is_plain_rule(&self) -> bool {
        !self.is_terminal && self.parameters.is_empty()
    }

    /// Visits every name in it, and says whether that is an alias.
    pub(super) fn visit_names(&mut self, visit: &mut impl FnMut(&mut String, bool)) {
        self.parameters.iter_mut().for_each(|name| visit(name, false));
        let mut alternatives = Vec::from_iter(&mut self.alternatives);
        while let Some(Alternative { items, alias, .. }) = alternatives.pop() {
            alias.iter_mut().for_each(|alias| visit(alias, true));
            let mut todo = Vec::from_iter(items);
            while let Some(expr) = todo.pop() {
                match expr {
                    Expr::Name(name, _) => visit(name, false),
                    Expr::Literal(_) => {}
                    Expr::Use(name, arguments, _) => {
                        visit(name, false);
                        todo.extend(arguments);
                    }
                    Expr::Group(inner, _) | Expr::Maybe(inner, _) => alternatives.extend(inner),
                    Expr::Repeat(inner, _) => todo.push(inner),
                }
            }
        }
    }
}

pub(super) fn statements(text: &str, start: Place) -> Result<Vec<Statement>> {
    let (mut reader, mut statements) = (Reader(Cursor::placed(text, start)), Vec::new());
    loop {
        reader.skip_lines();
        if reader.0.peek().is_none() {
            return Ok(statements);
        }
        reader.statement(&mut statements)?;
        if !reader.0.at_line_end() {
            return Err(reader.0.expected("the end of the line"));
        }
    }
}

/// Each method takes the blanks after what it has read.
struct Reader<'t>(Cursor<'t>);

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl Reader<'_> {
    /// Skips blanks, a comment, and line ends after a backslash.
    fn skip(&mut self) {
        let joins = |after: &mut Cursor<'_>| {
            after.eat("\\").then(|| after.skip_blanks())?;
            after.eat("\n").then_some(())
        };
        self.0.skip_blanks();
        while self.0.attempt(joins).is_some() {
            self.0.skip_blanks();
        }
        if self.0.at("//") || self.0.at("#") {
            self.0.take_line();
        }
    }

    fn skip_lines(&mut self) {
        self.skip();
        while !self.0.take_while(is_space).is_empty() {
            self.skip();
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.0.eat(sign).then(|| self.skip()).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.0.expected(&format!("`{sign}`"))) }
    }

    fn name(&mut self, what: &str) -> Result<String> {
        if !self.0.rest().trim_start_matches('_').starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(self.0.expected(what));
        }
        let name = self.0.take_while(is_name_char).to_owned();
        self.skip();
        Ok(name)
    }

    fn number(&mut self) -> Result<u64> {
        self.0.eat("+");
        let number = self.0.number().ok_or_else(|| self.0.expected("a number"))?;
        self.skip();
        Ok(number)
    }

    /// Reads items with commas between them, and the sign that closes them.
    fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(close).map(|()| items)
    }

    fn statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let place = self.0.place();
        if self.eat("%declare") {
            while !self.0.at_line_end() {
                let (place, name) = (self.0.place(), self.name("a name")?);
                let definition = Definition::new(&name, Vec::new(), place);
                statements.push(Statement::Define(name, definition));
            }
        } else if self.eat("%ignore") {
            statements.push(Statement::Ignore(self.alternatives(0)?));
        } else if self.eat("%import") {
            statements.push(Statement::Import(self.import()?));
        } else {
            let kind = match () {
                _ if self.eat("%override") => Statement::Override,
                _ if self.eat("%extend") => Statement::Extend,
                _ if self.0.eat("%") => {
                    let message = format!("Lark has no `%{}`", self.0.take_while(is_name_char));
                    return Err(syntax(message, place)
                        .with_hint("it has %ignore, %import, %declare, %override and %extend"));
                }
                _ => Statement::Define,
            };
            let (name, definition) = self.definition()?;
            statements.push(kind(name, definition));
        }
        Ok(())
    }

    fn import(&mut self) -> Result<Import> {
        let (place, is_relative) = (self.0.place(), self.eat("."));
        let mut path = vec![self.name("the name of a grammar")?];
        while self.eat(".") {
            path.push(self.name("a name")?);
        }
        let names = if self.eat("(") {
            self.list(")", |reader| {
                let (place, name) = (reader.0.place(), reader.name("a name")?);
                Ok((name.clone(), name, place))
            })?
        } else {
            let name = path.pop().filter(|_| !path.is_empty()).ok_or_else(|| {
                syntax("this imports nothing", place)
                    .with_hint("name a rule or a terminal, as in `%import common.INT`")
            })?;
            let alias = if self.eat("->") { self.name("a name")? } else { name.clone() };
            vec![(name, alias, place)]
        };
        Ok(Import { is_relative, path, names, place })
    }

    fn definition(&mut self) -> Result<(String, Definition)> {
        let (place, modifiers) = (self.0.place(), self.0.take_while(|c| matches!(c, '?' | '!')));
        let name = self.name("a rule, a terminal or a directive")?;
        let mut definition = Definition::new(&name, Vec::new(), place);
        (definition.collapses, definition.keeps_tokens) =
            (modifiers.contains('?'), modifiers.contains('!'));
        if !definition.is_terminal && self.eat("{") {
            definition.parameters = self.list("}", |reader| reader.name("a parameter"))?;
        }
        if self.eat(".") {
            let sign = if self.0.eat("-") { -1 } else { 1 };
            definition.priority = sign * i32::try_from(self.number()?).unwrap_or(i32::MAX);
        }
        self.expect(":")?;
        definition.alternatives = self.alternatives(0)?;
        Ok((name, definition))
    }

    fn alternatives(&mut self, depth: usize) -> Result<Vec<Alternative>> {
        let mut alternatives = Vec::new();
        loop {
            let (place, mut items) = (self.0.place(), Vec::new());
            while !matches!(self.0.peek(), None | Some('\n' | '|' | ')' | ']')) && !self.0.at("->")
            {
                items.push(self.item(depth)?);
            }
            if depth > 0 && self.0.at("->") {
                return Err(syntax("an alias cannot stand inside a group", self.0.place()));
            }
            let alias = self.eat("->").then(|| self.name("an alias")).transpose()?;
            alternatives.push(Alternative { items, alias, is_extension: false, place });
            let mut ahead = Reader(self.0);
            ahead.skip_lines();
            if !ahead.eat("|") {
                return Ok(alternatives);
            }
            self.0 = ahead.0;
        }
    }

    fn item(&mut self, depth: usize) -> Result<Expr> {
        let place = self.0.place();
        let atom = match [("(", ")"), ("[", "]")].into_iter().find(|pair| self.eat(pair.0)) {
            Some((open, close)) => {
                let inner = self.alternatives(deeper(depth, place)?)?;
                if !self.eat(close) {
                    return Err(unclosed(open, close, place));
                }
                if open == "(" { Expr::Group(inner, place) } else { Expr::Maybe(inner, place) }
            }
            None => self.value(depth)?,
        };
        let (place, is_counted) = (self.0.place(), self.eat("~"));
        let (min, max) = match () {
            _ if is_counted => {
                let min = self.number()?;
                (min, Some(if self.eat("..") { self.number()? } else { min }))
            }
            _ if self.eat("?") => (0, Some(1)),
            _ if self.eat("*") => (0, None),
            _ if self.eat("+") => (1, None),
            _ => return Ok(atom),
        };
        Ok(Expr::Repeat(Box::new(atom), Repeat { min, max, is_counted, place }))
    }

    fn value(&mut self, depth: usize) -> Result<Expr> {
        let place = self.0.place();
        if self.0.at("'") {
            let error = self.0.expected("a name or a terminal");
            return Err(error.with_hint("a string takes double quotes"));
        } else if !matches!(self.0.peek(), Some('"' | '/')) {
            let name = self.name("a name, a terminal or a group")?;
            if !self.eat("{") {
                return Ok(Expr::Name(name, place));
            }
            let depth = deeper(depth, place)?;
            return Ok(Expr::Use(name, self.list("}", |reader| reader.value(depth))?, place));
        }
        let mut literal = Literal::read(&mut self.0)?;
        self.skip();
        if self.eat("..") {
            literal = literal.up_to(&Literal::read(&mut self.0)?)?;
            self.skip();
        }
        Ok(Expr::Literal(literal))
    }
}

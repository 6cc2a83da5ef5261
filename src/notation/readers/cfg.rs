//! The native notation: NLTK's, with operators, patterns and precedence.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::grammar::rule::{Level, Op, Operator};
use crate::grammar::symbol::Sym;
use crate::grammar::{Associativity, GrammarError, GrammarErrorKind, Place, Split};
use crate::notation::tools::ebnf::{GROUP, Rules};
use crate::notation::tools::scan::{
    ARROWS, Scanner, is_epsilon, is_prime, is_quote, is_space, is_word_char, syntax,
};

const RULE_HINT: &str = "a rule looks like `S -> NP 'runs' | 'stop'`";

/// Begins the line that sets the default split. It is a comment so that NLTK skips it.
pub(crate) const SPLIT_COMMENT: &str = "# cyk --split ";

/// The split that a comment before the first rule names.
pub(crate) fn declared_split(text: &str) -> Option<Split> {
    let is_header = |line: &&str| line.is_empty() || line.starts_with(['%', '#']);
    let mut header = text.lines().map(str::trim).take_while(is_header);
    let name = header.find_map(|line| line.strip_prefix(SPLIT_COMMENT))?;
    Split::ALL.iter().copied().find(|split| split.name() == name)
}

/// Reads the rules, and returns the start symbol if one is declared.
pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    let mut reader =
        Cfg { text, scanner: Scanner::new(text), rules, start: None, defined: OnceCell::new() };
    while reader.skip_lines() {
        if reader.scanner.at("%") { reader.directive()? } else { reader.rule()? }
    }
    Ok(reader.start)
}

struct Cfg<'t, 'r, 'l> {
    text: &'t str,
    scanner: Scanner<'t>,
    rules: &'r mut Rules<'l>,
    start: Option<Sym>,
    /// The names that have rules. Few grammars need to know them ahead.
    defined: OnceCell<FxHashSet<&'t str>>,
}

impl<'t> Cfg<'t, '_, '_> {
    /// Skips blanks, a comment, and a line end after a backslash. Says whether there were any.
    #[inline]
    fn skip(&mut self) -> bool {
        let start = self.scanner;
        loop {
            self.scanner.skip_blanks();
            if self.scanner.at("#") {
                self.scanner.take_line();
            }
            if !eat_continuation(&mut self.scanner) {
                return !self.scanner.since(start).is_empty();
            }
        }
    }

    /// Skips to the next line with content, and says whether there is one.
    fn skip_lines(&mut self) -> bool {
        self.skip();
        while self.scanner.eat("\n") {
            self.skip();
        }
        self.scanner.peek().is_some()
    }

    fn is_defined(&self, name: &str) -> bool {
        let left_side = |line: &'t str| left_side(&mut Scanner::new(line.trim_start()));
        self.defined.get_or_init(|| self.text.lines().map(left_side).collect()).contains(name)
    }

    fn rule(&mut self) -> Result<(), GrammarError> {
        let place = self.scanner.place();
        let name = left_side(&mut self.scanner);
        if self.scanner.at("[") {
            return Err(features(self.scanner.place()));
        }
        if name.is_empty() {
            return Err(self.scanner.expected("the name that a rule defines").with_hint(RULE_HINT));
        }
        let lhs = self.rules.draft.nonterminal(name, Some(place));
        self.skip();
        if !self.scanner.eat_any(&ARROWS) && !self.scanner.eat("::=") {
            return Err(self
                .scanner
                .expected(&format!("`->` after `{name}`"))
                .with_hint(RULE_HINT));
        }
        loop {
            self.alternative(lhs)?;
            self.skip_lines();
            if !self.scanner.eat("|") {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self, lhs: Sym) -> Result<(), GrammarError> {
        let begin = self.scanner.place();
        let (mut weight, mut precedence) = (None, None);
        loop {
            let spaced = self.skip();
            let place = self.scanner.place();
            let outside = !self.rules.in_group();
            match self.scanner.peek() {
                None => break,
                Some('\n' | '|') if outside => break,
                Some('\n') => _ = self.scanner.bump(),
                Some('|') => {
                    self.scanner.bump();
                    self.rules.bar(lhs, place)?;
                }
                Some('[') if outside && weight.is_none() => weight = Some(self.weight(spaced)?),
                Some('%') if outside && precedence.is_none() && self.scanner.eat("%prec") => {
                    self.skip();
                    precedence = Some(self.operator()?);
                }
                Some(c) if is_quote(c) => self.rules.literal(self.scanner.quoted()?, place),
                Some('/') if let Some(source) = pattern(&mut self.scanner) => {
                    let ops = self.rules.draft.pattern(source, Some(place))?;
                    self.rules.operand(ops, place);
                }
                Some(_) => match self.name() {
                    "" => self.punctuation(spaced)?,
                    name if is_epsilon(name) && !self.is_defined(name) => {
                        self.rules.literal("", place);
                    }
                    name => self.rules.name(name, place),
                },
            }
        }
        let rule = self.rules.end(lhs, begin)?;
        (rule.weight, rule.precedence) = (weight, precedence);
        Ok(())
    }

    /// A name on the right. A quote after it is a prime only if a rule defines the primed name.
    #[inline]
    fn name(&mut self) -> &'t str {
        let start = self.scanner;
        let name = bare_name(&mut self.scanner);
        if !name.is_empty() && self.scanner.peek().is_some_and(is_prime) {
            let mut after = start;
            let primed = left_side(&mut after);
            if self.is_defined(primed) {
                self.scanner = after;
                return primed;
            }
        }
        name
    }

    fn punctuation(&mut self, spaced: bool) -> Result<(), GrammarError> {
        if self.rules.bracket(&mut self.scanner, &[GROUP])?
            || !spaced && self.rules.postfix(&mut self.scanner)?
        {
            return Ok(());
        }
        let hint = match self.scanner.peek() {
            _ if ARROWS.iter().any(|arrow| self.scanner.at(arrow)) => {
                "each rule begins on a line of its own, with every group before it closed"
            }
            Some('?' | '*' | '+' | '{') => {
                "an operator goes directly after what it repeats, and a terminal goes in quotes"
            }
            Some('[' | '%') => "a rule takes one weight and one `%prec`, outside any group",
            _ => "a terminal goes in quotes",
        };
        Err(self.scanner.expected("a name, a quoted terminal or a pattern").with_hint(hint))
    }

    fn weight(&mut self, spaced: bool) -> Result<f64, GrammarError> {
        let place = self.scanner.place();
        let mut inside = self.scanner;
        if let Some(weight) = weight(&mut self.scanner) {
            return weight;
        }
        inside.bump();
        inside.skip_blanks();
        let is_feature = |c: char| c.is_alphabetic() || matches!(c, '+' | '-' | '?' | ']');
        if !spaced && inside.peek().is_some_and(is_feature) {
            return Err(features(place));
        }
        Err(syntax("this is not a weight", place).with_hint(
            "a weight looks like `[0.25]`, an optional part like `(A B)?` and a class like `/[a-z]/`",
        ))
    }

    /// What a precedence declaration or `%prec` names.
    fn operator(&mut self) -> Result<Operator, GrammarError> {
        let start = self.scanner;
        let place = Some(start.place());
        let op = if self.scanner.peek().is_some_and(is_quote) {
            Some(self.rules.draft.literal(self.scanner.quoted()?, place))
        } else if let Some(source) = pattern(&mut self.scanner) {
            self.rules.draft.pattern(source, place)?.first().copied()
        } else {
            None
        };
        match op {
            Some(Op::Symbol(terminal)) => Ok(Operator::Terminal(terminal)),
            None if let name = bare_name(&mut self.scanner)
                && !name.is_empty() =>
            {
                Ok(Operator::Marker(name.into()))
            }
            _ => Err(start
                .expected("a terminal or a name")
                .with_hint("precedence looks like `%left '+' '-'` or `%prec NEG`")),
        }
    }

    fn directive(&mut self) -> Result<(), GrammarError> {
        let place = self.scanner.place();
        self.scanner.bump();
        self.skip();
        let word = self.scanner.take_while(char::is_alphabetic);
        self.skip();
        if word == "start" {
            let (place, name) = (self.scanner.place(), left_side(&mut self.scanner));
            if name.is_empty() {
                return Err(self.scanner.expected("a name").with_hint("write `%start S`"));
            }
            if self.scanner.at("[") {
                return Err(features(self.scanner.place()));
            }
            self.start = Some(self.rules.draft.nonterminal(name, Some(place)));
        } else if word == "ignore" {
            let (start, hint) = (self.scanner, "write `%ignore /#.*/`");
            let source = between_slashes(&mut self.scanner);
            let source = source.ok_or_else(|| start.expected("a pattern").with_hint(hint))?;
            self.rules.draft.ignore(source, Some(start.place()))?;
        } else if let Some(associativity) = associativity(word) {
            let mut operators = Vec::new();
            while operators.is_empty() || !self.scanner.at_line_end() {
                operators.push(self.operator()?);
                self.skip();
            }
            self.rules.draft.levels.push(Level { associativity, operators, place: Some(place) });
        } else {
            return Err(syntax(format!("`%{word}` is not a directive"), place).with_hint(
                "the directives are %start, %ignore, %left, %right, %nonassoc and %precedence",
            ));
        }
        self.skip();
        if !self.scanner.at_line_end() {
            let error = self.scanner.expected("the end of the line");
            return Err(error.with_hint(format!("`%{word}` takes one argument")));
        }
        Ok(())
    }
}

/// What a directive of this name declares, if it declares a precedence.
pub(crate) fn associativity(directive: &str) -> Option<Associativity> {
    match directive {
        "left" => Some(Associativity::Left),
        "right" => Some(Associativity::Right),
        "nonassoc" => Some(Associativity::NonAssociative),
        "precedence" => Some(Associativity::Unspecified),
        _ => None,
    }
}

pub(crate) fn features(place: Place) -> GrammarError {
    let message = "this is an NLTK feature grammar, and features are not supported";
    GrammarError::new(GrammarErrorKind::Unsupported, message)
        .at(place)
        .with_hint("give each combination of features a name of its own, such as `NP_sg`")
}

/// Takes a backslash that ends its line, with the line end.
#[inline]
pub(crate) fn eat_continuation(scanner: &mut Scanner<'_>) -> bool {
    let mut after = *scanner;
    if !after.eat("\\") {
        return false;
    }
    after.skip_blanks();
    let found = matches!(after.bump(), None | Some('\n'));
    if found {
        *scanner = after;
    }
    found
}

/// Takes a number in square brackets, if one is here.
pub(crate) fn weight(scanner: &mut Scanner<'_>) -> Option<Result<f64, GrammarError>> {
    let mut after = *scanner;
    after.eat("[").then_some(())?;
    let written = after.take_while(|c| !matches!(c, '[' | ']' | '\n')).trim();
    let weight: f64 = written.parse().ok().filter(|_| after.eat("]"))?;
    let place = std::mem::replace(scanner, after).place();
    if weight.is_finite() && weight >= 0.0 {
        return Some(Ok(weight.abs()));
    }
    let error = GrammarError::new(GrammarErrorKind::Weight, format!("bad weight `{written}`"));
    Some(Err(error.at(place).with_hint("a weight is a finite number, zero or more")))
}

/// Takes a pattern, unless the slash here begins a name, as NLTK allows.
pub(crate) fn pattern<'t>(scanner: &mut Scanner<'t>) -> Option<&'t str> {
    let mut after = *scanner;
    let source = between_slashes(&mut after)?;
    let joins_names = after.peek().is_some_and(char::is_alphanumeric)
        && source.chars().all(|c| is_name_char(c) || is_space(c) || matches!(c, '-' | '|'));
    let joins_lone_slashes =
        source.starts_with(is_space) && source.ends_with(is_space) && !source.trim().is_empty();
    if joins_names || joins_lone_slashes {
        return None;
    }
    *scanner = after;
    Some(source)
}

/// Takes two slashes on one line and the text between them, in which `\/` is no end.
fn between_slashes<'t>(scanner: &mut Scanner<'t>) -> Option<&'t str> {
    scanner.eat("/").then_some(())?;
    let source = scanner.take_escaped(true, |c| matches!(c, '/' | '\n'));
    scanner.eat("/").then_some(source)
}

/// Every character of a name but the hyphen, which may begin an arrow.
#[inline]
fn is_name_char(c: char) -> bool {
    const ASCII: [bool; 128] = {
        let mut table = [false; 128];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric()
                || matches!(byte, b'_' | b'/' | b'^' | b'<' | b'>' | b'$' | b'@');
            byte += 1;
        }
        table
    };
    match ASCII.get(c as usize) {
        Some(&found) => found,
        None => is_word_char(c) || is_prime(c) && !is_quote(c),
    }
}

#[inline]
fn bare_name<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    let start = *scanner;
    scanner.take_while(is_name_char);
    while scanner.at("-") && !scanner.at("->") && !scanner.at("-->") {
        scanner.bump();
        scanner.take_while(is_name_char);
    }
    scanner.since(start)
}

/// A name where no terminal can follow, so that every quote after it is a prime.
fn left_side<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    let start = *scanner;
    if !bare_name(scanner).is_empty() {
        scanner.take_while(is_prime);
    }
    scanner.since(start)
}

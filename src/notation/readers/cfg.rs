//! The native notation: NLTK's, with operators, patterns and precedence.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::grammar::rule::{Level, Op, Operator, Silent};
use crate::grammar::symbol::Sym;
use crate::grammar::{Associativity, GrammarError, GrammarErrorKind, Place, Split};
use crate::notation::tools::ebnf::{GROUP, Rules};
use crate::notation::tools::scan::{
    ARROWS, Cursor, is_epsilon, is_prime, is_quote, is_space, syntax,
};
use crate::util::characters::is_word_char;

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
    let mut reader = Cfg {
        text,
        cursor: Cursor::new(text),
        rules,
        start: None,
        defined: OnceCell::new(),
        reserved: Vec::new(),
        reserves_all: false,
    };
    while reader.skip_lines() {
        if reader.cursor.at("%") { reader.directive()? } else { reader.rule()? }
    }
    let draft = &mut reader.rules.draft;
    reader.reserved.iter().for_each(|&(text, in_any_case)| draft.reserve(text, in_any_case));
    if reader.reserves_all {
        draft.reserve_all();
    }
    Ok(reader.start)
}

struct Cfg<'t, 'r, 'l> {
    text: &'t str,
    cursor: Cursor<'t>,
    rules: &'r mut Rules<'l>,
    start: Option<Sym>,
    /// The names that have rules. Few grammars need to know them ahead.
    defined: OnceCell<FxHashSet<&'t str>>,
    /// The literals that `%reserved` lists, each with whether it is in any case.
    reserved: Vec<(&'t str, bool)>,
    reserves_all: bool,
}

impl<'t> Cfg<'t, '_, '_> {
    /// Skips blanks, a comment, and a line end after a backslash. Says whether there were any.
    #[inline]
    fn skip(&mut self) -> bool {
        let start = self.cursor;
        loop {
            self.cursor.skip_blanks();
            if self.cursor.at("#") {
                self.cursor.take_line();
            }
            if !eat_continuation(&mut self.cursor) {
                return !self.cursor.since(start).is_empty();
            }
        }
    }

    /// Skips to the next line with content, and says whether there is one.
    fn skip_lines(&mut self) -> bool {
        self.skip();
        while self.cursor.eat("\n") {
            self.skip();
        }
        self.cursor.peek().is_some()
    }

    fn is_defined(&self, name: &str) -> bool {
        let left_side = |line: &'t str| left_side(&mut Cursor::new(line.trim_start()));
        self.defined.get_or_init(|| self.text.lines().map(left_side).collect()).contains(name)
    }

    fn rule(&mut self) -> Result<(), GrammarError> {
        let place = self.cursor.place();
        let name = left_side(&mut self.cursor);
        if self.cursor.at("[") {
            return Err(features(self.cursor.place()));
        }
        if name.is_empty() {
            return Err(self.cursor.expected("the name that a rule defines").with_hint(RULE_HINT));
        }
        let lhs = self.rules.draft.nonterminal(name, Some(place));
        self.skip();
        if !self.cursor.eat_any(&ARROWS) && !self.cursor.eat("::=") {
            return Err(self.cursor.expected(&format!("`->` after `{name}`")).with_hint(RULE_HINT));
        }
        loop {
            self.alternative(lhs)?;
            self.skip_lines();
            if !self.cursor.eat("|") {
                return Ok(());
            }
        }
    }

    fn alternative(&mut self, lhs: Sym) -> Result<(), GrammarError> {
        let begin = self.cursor.place();
        let (mut weight, mut precedence) = (None, None);
        loop {
            let spaced = self.skip();
            let place = self.cursor.place();
            let outside = !self.rules.in_group();
            match self.cursor.peek() {
                None => break,
                Some('\n' | '|') if outside => break,
                Some('\n') => _ = self.cursor.bump(),
                Some('|') => {
                    self.cursor.bump();
                    self.rules.bar(lhs, place)?;
                }
                Some('[') if outside && weight.is_none() => weight = Some(self.weight(spaced)?),
                Some('%') if outside && precedence.is_none() && self.cursor.eat("%prec") => {
                    self.skip();
                    let has_none = self.eat_keyword("%none");
                    precedence = Some(if has_none { Operator::Nothing } else { self.operator()? });
                }
                Some('%') if self.eat_keyword("%end") => self.rules.silent(Silent::End, place),
                Some('%') if self.eat_keyword("%action") => {
                    self.rules.silent(Silent::Action, place)
                }
                Some(c) if is_quote(c) => {
                    let op = self.literal()?;
                    self.rules.operand([op], place);
                }
                Some('/') if let Some(source) = self.pattern() => {
                    let ops = self.rules.draft.pattern(&source, Some(place))?;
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

    /// Takes a word that begins with `%`, unless it is only the start of a longer one.
    fn eat_keyword(&mut self, keyword: &str) -> bool {
        let mut after = self.cursor;
        let is_here = after.eat(keyword) && !after.peek().is_some_and(is_word_char);
        if is_here {
            self.cursor = after;
        }
        is_here
    }

    /// Takes the `i` that makes the terminal before it match in any case. A nonterminal that is
    /// named `i` and has rules goes first.
    #[inline]
    fn eat_any_case(&mut self) -> bool {
        let mut after = self.cursor;
        let is_flag = after.at("i") && bare_name(&mut after) == "i" && {
            let primed = left_side(&mut { self.cursor });
            !self.is_defined("i") && !self.is_defined(primed)
        };
        if is_flag {
            self.cursor = after;
        }
        is_flag
    }

    /// Takes a literal, whose opening quote is here.
    #[inline]
    fn literal(&mut self) -> Result<Op, GrammarError> {
        let (place, text) = (Some(self.cursor.place()), self.cursor.quoted()?);
        Ok(match self.eat_any_case() {
            true => self.rules.draft.any_case(text, place),
            false => self.rules.draft.literal(text, place),
        })
    }

    /// Takes a pattern and its `i`, if one is here, and gives its regular expression.
    fn pattern(&mut self) -> Option<String> {
        let start = self.cursor;
        let flagged = between_slashes(&mut self.cursor).filter(|_| self.eat_any_case());
        // NLTK allows a name such as `/a/i`.
        if let Some(source) = flagged.filter(|_| !self.is_defined(self.cursor.since(start))) {
            return Some(format!("(?i){source}"));
        }
        self.cursor = start;
        pattern(&mut self.cursor).map(str::to_owned)
    }

    /// A name on the right. A quote after it is a prime only if a rule defines the primed name.
    #[inline]
    fn name(&mut self) -> &'t str {
        let start = self.cursor;
        let name = bare_name(&mut self.cursor);
        if !name.is_empty() && self.cursor.peek().is_some_and(is_prime) {
            let mut after = start;
            let primed = left_side(&mut after);
            if self.is_defined(primed) {
                self.cursor = after;
                return primed;
            }
        }
        name
    }

    fn punctuation(&mut self, spaced: bool) -> Result<(), GrammarError> {
        if self.rules.bracket(&mut self.cursor, &[GROUP])?
            || !spaced && self.rules.postfix(&mut self.cursor)?
        {
            return Ok(());
        }
        let hint = match self.cursor.peek() {
            _ if ARROWS.iter().any(|arrow| self.cursor.at(arrow)) => {
                "each rule begins on a line of its own, with every group before it closed"
            }
            Some('?' | '*' | '+' | '{') => {
                "an operator goes directly after what it repeats, and a terminal goes in quotes"
            }
            Some('[' | '%') => "a rule takes one weight and one `%prec`, outside any group",
            _ => "a terminal goes in quotes",
        };
        Err(self.cursor.expected("a name, a quoted terminal or a pattern").with_hint(hint))
    }

    fn weight(&mut self, spaced: bool) -> Result<f64, GrammarError> {
        let place = self.cursor.place();
        let mut inside = self.cursor;
        if let Some(weight) = weight(&mut self.cursor) {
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
        if self.eat_keyword("%end") {
            return Ok(Operator::End);
        }
        let start = self.cursor;
        let place = Some(start.place());
        let op = if self.cursor.peek().is_some_and(is_quote) {
            Some(self.literal()?)
        } else if let Some(source) = self.pattern() {
            self.rules.draft.pattern(&source, place)?.first().copied()
        } else {
            None
        };
        match op {
            Some(Op::Symbol(terminal)) => Ok(Operator::Terminal(terminal)),
            None if let name = bare_name(&mut self.cursor)
                && !name.is_empty() =>
            {
                Ok(Operator::Marker(name.into()))
            }
            _ => Err(start
                .expected("a terminal or a name")
                .with_hint("precedence looks like `%left '+' '-'` or `%prec NEG`")),
        }
    }

    /// The argument of `%ignore` or `%space`, with its place.
    fn skipped_pattern(&mut self, hint: &str) -> Result<(Place, String), GrammarError> {
        let start = self.cursor;
        let source = between_slashes(&mut self.cursor);
        let source = source.ok_or_else(|| start.expected("a pattern").with_hint(hint))?;
        let flags = if self.cursor.eat("i") { "(?i)" } else { "" };
        Ok((start.place(), format!("{flags}{source}")))
    }

    fn directive(&mut self) -> Result<(), GrammarError> {
        let place = self.cursor.place();
        self.cursor.bump();
        self.skip();
        let word = self.cursor.take_while(char::is_alphabetic);
        self.skip();
        if word == "start" {
            let (place, name) = (self.cursor.place(), left_side(&mut self.cursor));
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
                let literal = (self.cursor.quoted()?, self.cursor.eat("i"));
                self.reserved.push(literal);
                self.skip();
            }
        } else if let Some(associativity) = associativity(word) {
            let mut operators = Vec::new();
            while operators.is_empty() || !self.cursor.at_line_end() {
                operators.push(self.operator()?);
                self.skip();
            }
            self.rules.draft.levels.push(Level { associativity, operators, place: Some(place) });
        } else {
            return Err(syntax(format!("`%{word}` is not a directive"), place).with_hint(
                "the directives are %start, %ignore, %space, %reserved, %left, %right, %nonassoc and %precedence",
            ));
        }
        self.skip();
        if !self.cursor.at_line_end() {
            let error = self.cursor.expected("the end of the line");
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
pub(crate) fn eat_continuation(cursor: &mut Cursor<'_>) -> bool {
    let mut after = *cursor;
    if !after.eat("\\") {
        return false;
    }
    after.skip_blanks();
    let found = matches!(after.bump(), None | Some('\n'));
    if found {
        *cursor = after;
    }
    found
}

/// Takes a number in square brackets, if one is here.
pub(crate) fn weight(cursor: &mut Cursor<'_>) -> Option<Result<f64, GrammarError>> {
    let mut after = *cursor;
    after.eat("[").then_some(())?;
    let written = after.take_while(|c| !matches!(c, '[' | ']' | '\n')).trim();
    let weight: f64 = written.parse().ok().filter(|_| after.eat("]"))?;
    let place = std::mem::replace(cursor, after).place();
    if weight.is_finite() && weight >= 0.0 {
        return Some(Ok(weight.abs()));
    }
    let error = GrammarError::new(GrammarErrorKind::Weight, format!("bad weight `{written}`"));
    Some(Err(error.at(place).with_hint("a weight is a finite number, zero or more")))
}

/// Takes a pattern, unless the slash here begins a name, as NLTK allows.
pub(crate) fn pattern<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    let mut after = *cursor;
    let source = between_slashes(&mut after)?;
    let joins_names = after.peek().is_some_and(char::is_alphanumeric)
        && source.chars().all(|c| is_name_char(c) || is_space(c) || matches!(c, '-' | '|'));
    let joins_lone_slashes =
        source.starts_with(is_space) && source.ends_with(is_space) && !source.trim().is_empty();
    if joins_names || joins_lone_slashes {
        return None;
    }
    *cursor = after;
    Some(source)
}

/// Whether a pattern with an `i` after it is here.
pub(crate) fn at_flagged_pattern(mut cursor: Cursor<'_>) -> bool {
    between_slashes(&mut cursor).is_some() && bare_name(&mut cursor) == "i"
}

/// Takes two slashes on one line and the text between them, in which `\/` is no end.
fn between_slashes<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.eat("/").then_some(())?;
    let source = cursor.take_escaped(true, |c| matches!(c, '/' | '\n'));
    cursor.eat("/").then_some(source)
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
fn bare_name<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    let start = *cursor;
    cursor.take_while(is_name_char);
    while cursor.at("-") && !cursor.at("->") && !cursor.at("-->") {
        cursor.bump();
        cursor.take_while(is_name_char);
    }
    cursor.since(start)
}

/// A name where no terminal can follow, so that every quote after it is a prime.
fn left_side<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    let start = *cursor;
    if !bare_name(cursor).is_empty() {
        cursor.take_while(is_prime);
    }
    cursor.since(start)
}

//! The native notation: NLTK's, with operators, patterns and precedence.

pub(crate) mod pieces;

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::grammar::rule::{Level, Op, Operator, Silent};
use crate::grammar::symbol::Sym;
use crate::grammar::{GrammarError, Place, Split};
use crate::notation::tools::doubt::{COMMENT, Doubts, IS_EMPTY_NAME, Meaning, Question};
use crate::notation::tools::escape::Escapes;
use crate::notation::tools::preamble::{Preamble, word_before_arrow};
use crate::notation::tools::rules::{GROUP, Rules};
use crate::notation::tools::scan::{
    ARROWS, Cursor, between_slashes, is_epsilon, is_prime, is_quote, is_space, names_empty_word,
    syntax,
};
use crate::notation::tools::weights;
use crate::util::characters::is_word_char;
use pieces::{
    associativity, bare_name, eat_continuation, features, left_side, pattern, signed_names, weight,
};

const HASH_IS_NAME: Question =
    Question { yes: Meaning { is: "a name", how: "call it something else" }, no: COMMENT };

const SLASHES_BEGIN_COMMENT: Question =
    Question { yes: COMMENT, no: Meaning { is: "an empty pattern", how: "write `ε`" } };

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
    let preamble = Preamble::of(text);
    let start = preamble.start.map(|(name, place)| rules.draft.nonterminal(name, Some(place)));
    let text = &*weights::bracketed(preamble.rules, true, &mut rules.doubts);
    let mut signed_names = signed_names(text);
    if signed_names.contains("#") {
        let line = text.lines().position(|line| line.trim_start().starts_with("# -")).unwrap_or(0);
        let place = Place::new(preamble.rules.place().line() + line, 1);
        if !rules.doubts.ask(HASH_IS_NAME, true, "#", place) {
            signed_names.remove("#");
        }
    }
    let is_written = is_written(text);
    let has_slash_comments = !is_written || has_slash_comments(text, &mut rules.doubts);
    let escapes = match (preamble.is_printed, is_written) {
        (true, _) => Escapes::Always,
        (_, true) => Escapes::Never,
        // Strings have no escapes, but people write them anyway.
        _ => Escapes::Unlikely,
    };
    let mut reader = Cfg {
        text,
        cursor: Cursor::placed(text, preamble.rules.place()),
        rules,
        start,
        is_written,
        has_slash_comments,
        escapes,
        signed_names,
        defined: OnceCell::new(),
        reserved: Vec::new(),
        reserves_all: false,
    };
    while reader.skip_lines() {
        if reader.cursor.at("%") { reader.directive()? } else { reader.rule()? }
    }
    let draft = &mut reader.rules.draft;
    reader.reserved.iter().for_each(|(text, in_any_case)| draft.reserve(text, *in_any_case));
    if reader.reserves_all {
        draft.reserve_all();
    }
    Ok(reader.start)
}

/// Whether a text looks like the writer's, which means just what it says: it begins with `%start`,
/// and never goes on with a word after a string.
fn is_written(text: &str) -> bool {
    let goes_on = |after: &str| {
        after
            .strip_prefix(is_quote)
            .is_some_and(|rest| rest.starts_with(|c| is_word_char(c) || is_quote(c)))
    };
    text.starts_with("%start ") && !text.split('\\').skip(1).any(goes_on)
}

/// Whether `//` begins a comment in such a text. The writer means the empty pattern by it.
fn has_slash_comments(text: &str, doubts: &mut Doubts) -> bool {
    let has_two = |line: &str| line.split([' ', '(']).any(|word| word == "//");
    let found = text.lines().zip(1..).find(|&(line, _)| has_two(line) && !line.starts_with('#'));
    found.is_some_and(|(line, number)| {
        let before = line.split("// ").next().unwrap_or_default();
        let place = Place::new(number, before.chars().count() + 1);
        doubts.ask(SLASHES_BEGIN_COMMENT, false, "//", place)
    })
}

struct Cfg<'t, 'r, 'l> {
    text: &'t str,
    cursor: Cursor<'t>,
    rules: &'r mut Rules<'l>,
    start: Option<Sym>,
    is_written: bool,
    has_slash_comments: bool,
    escapes: Escapes,
    signed_names: FxHashSet<&'t str>,
    /// The names that have rules. Few grammars need to know them ahead.
    defined: OnceCell<FxHashSet<&'t str>>,
    /// The literals that `%reserved` lists, each with whether it is in any case.
    reserved: Vec<(Cow<'t, str>, bool)>,
    reserves_all: bool,
}

impl<'t> Cfg<'t, '_, '_> {
    /// Skips blanks, a comment, and a line end after a backslash. Says whether there were any.
    #[inline]
    fn skip(&mut self) -> bool {
        let start = self.cursor;
        loop {
            self.cursor.skip_blanks();
            if self.at_comment() {
                self.cursor.take_line();
            }
            if !eat_continuation(&mut self.cursor) {
                return !self.cursor.since(start).is_empty();
            }
        }
    }

    #[inline]
    fn at_comment(&self) -> bool {
        match self.cursor.rest().as_bytes() {
            [b'#', ..] => {
                self.signed_name().is_none()
                    || self.cursor.place().column() == 1 && !self.cursor.at("# -")
            }
            // Without the space, these could begin a name.
            [b'/', b'/', b' ' | b'\t', ..] => self.has_slash_comments && !self.is_defined("//"),
            [b'-', b'-', b' ' | b'\t', ..] => !self.is_defined("--"),
            _ => false,
        }
    }

    /// The word that is here, if it is a name with signs in it.
    #[inline]
    fn signed_name(&self) -> Option<&'t str> {
        const LONGEST: usize = 1000;
        (!self.signed_names.is_empty()).then_some(())?;
        let mut room = 0..LONGEST;
        let word = { self.cursor }.take_while(|c| !is_space(c) && room.next().is_some());
        self.signed_names.contains(word).then_some(word)
    }

    /// Takes a name where no terminal can follow.
    fn left_side(&mut self) -> &'t str {
        match self.signed_name() {
            Some(name) => self.cursor.take(name.len()),
            None => left_side(&mut self.cursor),
        }
    }

    fn string(&mut self) -> Result<Cow<'t, str>, GrammarError> {
        self.escapes.string(&mut self.cursor, false, &mut self.rules.doubts)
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
        let left_side = |line: &'t str| {
            let name = left_side(&mut Cursor::new(line.trim_start()));
            (!["//", "--"].contains(&name) || word_before_arrow(line).is_some()).then_some(name)
        };
        let names = || self.text.lines().filter_map(left_side).collect();
        self.defined.get_or_init(names).contains(name)
    }

    fn rule(&mut self) -> Result<(), GrammarError> {
        let place = self.cursor.place();
        let name = self.left_side();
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
            if !self.cursor.at("|") && !self.at_slash_for_bar() {
                return Ok(());
            }
            self.cursor.bump();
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
                _ if let Some(name) = self.signed_name() => {
                    self.rules.name(self.cursor.take(name.len()), place);
                }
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
                Some('/') if outside && self.at_slash_for_bar() => break,
                Some(_) => match self.name() {
                    "" => self.punctuation(spaced)?,
                    name if self.is_empty_word(name, place) => self.rules.literal("", place),
                    name => self.rules.name(name, place),
                },
            }
        }
        let rule = self.rules.end(lhs, begin)?;
        (rule.weight, rule.precedence) = (weight, precedence);
        Ok(())
    }

    /// NLTK allows `/` as a name, but one without rules is of no use.
    fn at_slash_for_bar(&self) -> bool {
        self.cursor.at("/ ") && !self.is_defined("/")
    }

    /// Whether a name without rules stands for the empty word.
    #[inline]
    fn is_empty_word(&mut self, name: &str, place: Place) -> bool {
        let is_spelled_out = || !self.is_written && names_empty_word(name.trim_matches(['<', '>']));
        (is_epsilon(name) || is_spelled_out())
            && !self.is_defined(name)
            && (is_epsilon(name) || self.rules.doubts.guess(IS_EMPTY_NAME, true, name, place))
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
        let (place, text) = (Some(self.cursor.place()), self.string()?);
        Ok(match self.eat_any_case() {
            true => self.rules.draft.any_case(&text, place),
            false => self.rules.draft.literal(&text, place),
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

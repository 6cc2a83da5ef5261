//! The rules of the native notation.

use std::borrow::Cow;
use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::pieces::{bare_name, eat_continuation, features, left_side, pattern, weight};
use crate::grammar::{
    ChildMark, Op, Operator, Place, Result, Role, Silent, Sym, is_identifier, is_rule_name,
};
use crate::notation::assemble::{GROUP, Rules};
use crate::notation::syntax::{
    ARROWS, Cursor, Escapes, IS_EMPTY_NAME, Weights, between_slashes, is_epsilon, is_prime,
    is_quote, is_space, names_empty_word, syntax, word_before_arrow,
};
use crate::util::is_word_char;

const RULE_HINT: &str = "a rule looks like `S -> NP 'runs' | 'stop'`";

pub(super) struct Cfg<'t, 'r, 'l> {
    pub(super) text: &'t str,
    pub(super) cursor: Cursor<'t>,
    pub(super) rules: &'r mut Rules<'l>,
    pub(super) start: Option<Sym>,
    pub(super) is_written: bool,
    pub(super) has_slash_comments: bool,
    pub(super) escapes: Escapes,
    pub(super) weights: Weights,
    pub(super) signed_names: FxHashSet<&'t str>,
    /// The names that have rules. Few grammars need to know them ahead.
    pub(super) defined: OnceCell<FxHashSet<&'t str>>,
    /// The literals that `%reserved` lists, each with whether it is in any case.
    pub(super) reserved: Vec<(Cow<'t, str>, bool)>,
    pub(super) reserves_all: bool,
    /// Those of `%brackets`, each opener before its closer.
    pub(super) brackets: Vec<(Box<str>, Place)>,
    /// What `%splice` and `%collapse` list.
    pub(super) roles: Vec<(&'t str, Role, Option<Place>)>,
    /// Where each symbol that `%drop` lists is written.
    pub(super) dropped: Vec<Cursor<'t>>,
}

impl<'t> Cfg<'t, '_, '_> {
    /// Skips blanks, a comment, and a line end after a backslash. Says whether there were any.
    #[inline]
    pub(super) fn skip(&mut self) -> bool {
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
    pub(super) fn left_side(&mut self) -> &'t str {
        match self.signed_name() {
            Some(name) => self.cursor.take(name.len()),
            None => left_side(&mut self.cursor),
        }
    }

    pub(super) fn string(&mut self) -> Result<Cow<'t, str>> {
        self.escapes.string(&mut self.cursor, false, &mut self.rules.doubts)
    }

    /// Skips to the next line with content, and says whether there is one.
    pub(super) fn skip_lines(&mut self) -> bool {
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

    pub(super) fn rule(&mut self) -> Result<()> {
        let mut weight = self.weights.leading(&mut self.cursor);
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
            // A weight before a rule belongs to the last alternative of its line.
            if self.cursor.at_line_end() {
                let rule = self.rules.draft.rules.last_mut().expect("it has just been read");
                rule.weight = rule.weight.or(weight.take());
            }
            self.skip_lines();
            if !self.cursor.at("|") && !self.at_slash_for_bar() {
                return Ok(());
            }
            self.cursor.bump();
        }
    }

    fn alternative(&mut self, lhs: Sym) -> Result<()> {
        let begin = self.cursor.place();
        let mut weight = None;
        let mut precedence = None;
        let mut name = None;
        loop {
            let spaced = self.skip();
            let place = self.cursor.place();
            let outside = !self.rules.in_group();
            let can_weigh = outside && weight.is_none() && !self.rules.is_blank();
            match self.cursor.peek() {
                None => break,
                _ if can_weigh
                    && let Some(given) = self.weights.trailing(&mut self.cursor, spaced) =>
                {
                    weight = Some(given)
                }
                _ if let Some(name) = self.signed_name() => {
                    self.rules.name(self.cursor.take(name.len()), place);
                }
                Some('\n' | '|') if outside => break,
                Some('\n') => {
                    self.skip_lines();
                    if self.cursor.at("|") && self.rules.is_at_opening() {
                        self.rules.warn_of_leading_bar(self.cursor.place());
                    }
                }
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
                Some('%') if outside && name.is_none() && self.eat_keyword("%as") => {
                    name = Some(self.rule_name()?)
                }
                Some('%') if self.eat_keyword("%null") => self.rules.null(place),
                Some('~') => {
                    self.cursor.bump();
                    self.rules.mark(ChildMark { is_dropped: true, ..ChildMark::default() }, place);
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
                    label
                        if self.cursor.at(":")
                            && self.weights.trailing(&mut { self.cursor }, false).is_none() =>
                    {
                        self.label(label, place)?
                    }
                    name if self.is_empty_word(name, place) => self.rules.literal("", place),
                    name => self.rules.name(name, place),
                },
            }
        }
        let rule = self.rules.end(lhs, begin)?;
        rule.weight = weight;
        rule.precedence = precedence;
        if let Some(name) = name {
            rule.marks_mut().name = Some(name.into());
        }
        Ok(())
    }

    /// Takes the name after `%as`.
    fn rule_name(&mut self) -> Result<Cow<'t, str>> {
        self.skip();
        let start = self.cursor;
        let name = match start.peek().is_some_and(is_quote) {
            true => Some(self.string()?).filter(|name| is_rule_name(name)),
            false => {
                Some(bare_name(&mut self.cursor)).filter(|it| is_identifier(it)).map(Cow::from)
            }
        };
        name.ok_or_else(|| {
            let error =
                start.expected("a name of letters, digits and underscores, or a quoted one");
            error.with_hint("write `%as Sum` or `%as 'PRP$'`")
        })
    }

    /// Takes the colon after a label.
    fn label(&mut self, label: &str, place: Place) -> Result<()> {
        let colon = self.cursor;
        self.cursor.bump();
        if !is_identifier(label)
            || self.cursor.peek().is_none_or(|c| is_space(c) || ":=".contains(c))
        {
            return Err(colon.expected("a name, a quoted terminal or a pattern").with_hint(
                "a label is a word that stands directly before its symbol, as in `left:Sum`",
            ));
        }
        self.rules.mark(ChildMark { label: Some(label.into()), ..ChildMark::default() }, place);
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
    pub(super) fn eat_any_case(&mut self) -> bool {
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
    fn literal(&mut self) -> Result<Op> {
        let (place, text) = (Some(self.cursor.place()), self.string()?);
        Ok(match self.eat_any_case() {
            true => self.rules.draft.any_case(&text, place),
            false => self.rules.draft.literal(&text, place),
        })
    }

    /// Takes a pattern and its `i`, if one is here, and gives its regular expression.
    pub(super) fn pattern(&mut self) -> Option<String> {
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

    fn punctuation(&mut self, spaced: bool) -> Result<()> {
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
            Some('[' | '%') => {
                "a rule takes one weight, one `%prec` and one `%as`, outside any group"
            }
            _ => "a terminal goes in quotes",
        };
        Err(self.cursor.expected("a name, a quoted terminal or a pattern").with_hint(hint))
    }

    fn weight(&mut self, spaced: bool) -> Result<f64> {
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

    /// Takes a literal or a pattern, if one is here.
    pub(super) fn terminal(&mut self) -> Result<Option<Op>> {
        let place = Some(self.cursor.place());
        if self.cursor.peek().is_some_and(is_quote) {
            return self.literal().map(Some);
        }
        let Some(source) = self.pattern() else { return Ok(None) };
        Ok(self.rules.draft.pattern(&source, place)?.first().copied())
    }

    /// What a precedence declaration or `%prec` names.
    pub(super) fn operator(&mut self) -> Result<Operator> {
        if self.eat_keyword("%end") {
            return Ok(Operator::End);
        }
        let start = self.cursor;
        match self.terminal()? {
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
}

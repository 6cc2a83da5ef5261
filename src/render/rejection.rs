//! A rejection in words.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use crate::grammar::lexical::regex::{cases_of, class_name, merge_ranges};
use crate::grammar::rule::RuleId;
use crate::grammar::symbol::{Kind, Sym};
use crate::grammar::{Grammar, Split, Symbol};
use crate::parser::{Rejection, Unclosed};
use crate::util::text::spelling::nearest;
use crate::util::text::visible::{shortened, visible};

/// A message lists no more of what was expected than this.
const MOST_LISTED: usize = 12;
/// Nor more unknown words than this.
const MOST_UNKNOWN: usize = 30;

impl Rejection {
    /// A likely cure, if there is one, such as a near miss or the token that would finish the
    /// sentence. It can cost as much as compiling the grammar and parsing the sentence a few times.
    pub fn hint(&self) -> Option<String> {
        if self.is_only_line_ends() {
            let text = self.tokens().text();
            let is_one = text[text.trim_end().len()..].matches('\n').count() <= 1;
            let part = if is_one { "its last newline" } else { "the blank lines at its end" };
            return Some(format!("without {part}, the text is accepted"));
        }
        if self.wants_crlf() {
            return Some("the grammar wants CRLF here, but this line ends in LF alone".to_owned());
        }
        if let Some(Unclosed { position, .. }) = self.unclosed() {
            return (position != self.position())
                .then(|| format!("it begins at {}", self.tokens().place(position)));
        }
        match self.better_split() {
            Some(Split::Bytes) => {
                return Some("the grammar seems to describe bytes, not characters".to_owned());
            }
            Some(_) if self.expects_white_space() => {
                return Some("this split skips all white space, so none can be a token".to_owned());
            }
            Some(_) => {
                return Some(
                    "the text fits if white space is skipped and the longest match wins".to_owned(),
                );
            }
            None => {}
        }
        if let Some(other) = self.better_start() {
            let start = self.parser.grammar().start();
            return Some(
                visible(&format!("the start symbol is `{start}`, but the text fits `{other}`"))
                    .into_owned(),
            );
        }
        let is_dead = self.position() == 0 && self.expected().len() == 0 && !self.could_end();
        (self.reserved_hint().or_else(|| self.near_miss()))
            .or_else(|| self.escape_hint())
            .or_else(|| self.finishing_hint())
            .or_else(|| is_dead.then(|| "the grammar has no sentence at all".to_owned()))
    }

    fn reserved_hint(&self) -> Option<String> {
        let word = self.found()?;
        let denied = self.parser.lexer.denied_patterns(word);
        self.expected()
            .any(|next| denied.contains(&next.id))
            .then(|| format!("{} is reserved, so no pattern matches it", self.quoted(word)))
    }

    fn near_miss(&self) -> Option<String> {
        let word = self.found().filter(|_| self.is_unknown(self.position()))?;
        let all = || nearest(word, self.parser.grammar().terminals().map(Symbol::name));
        let near = nearest(word, self.expected().map(Symbol::name)).or_else(all)?;
        Some(format!("did you mean {}?", self.quoted(near)))
    }

    /// People write `'\n'` for a line end, but quotes have no escapes.
    fn escape_hint(&self) -> Option<String> {
        let (tokens, position) = (self.tokens(), self.position());
        let before =
            position.checked_sub(1).map_or(0, |last| tokens.cleaned_range(last..position).end);
        let after =
            if position < tokens.len() { tokens.offset(position + 1) } else { tokens.text().len() };
        let near = &tokens.text()[before..after];
        let is_meant = |&(escape, c): &(&str, char)| {
            near.contains(c) && self.expected().any(|t| t.name() == escape)
        };
        let (escape, _) =
            [(r"\n", '\n'), (r"\r\n", '\n'), (r"\t", '\t')].into_iter().find(is_meant)?;
        Some(format!(
            "the terminal '{escape}' has a real backslash in it; the pattern /{escape}/ has an escape"
        ))
    }

    fn finishing_hint(&self) -> Option<String> {
        let finishers = self.finishers();
        let choices = self.choices(finishers, &pattern_names(self.parser.grammar()));
        let stands_out =
            (1..=3).contains(&choices.len()) && finishers.len() < self.expected().len();
        stands_out.then(|| format!("{} would finish the sentence", either(&choices)))
    }

    /// All that was expected, in words, with what would finish the sentence first.
    fn all_choices(&self, names: &PatternNames<'_>) -> Vec<String> {
        let (details, finishers) = (self.details(), self.finishers());
        let mut choices = self.choices(finishers, names);
        let before = &self.tokens().text()[..self.tokens().offset(self.position())];
        for &(terminal, start) in &details.unfinished {
            let whole = self.choices(&[terminal], names).concat();
            choices.push(match self.parser.lexer.rest_of_literal(terminal, &before[start..]) {
                Some(rest) => format!("{} (the rest of {whole})", self.quoted(&rest)),
                None => format!("more of {whole}"),
            });
        }
        let finishers = FxHashSet::from_iter(finishers.iter().copied());
        let others = details.beginning.iter().copied().filter(|other| !finishers.contains(other));
        choices.extend(self.choices(&Vec::from_iter(others), names));
        let mut seen = FxHashSet::default();
        choices.retain(|choice| seen.insert(choice.clone()));
        choices
    }

    /// Terminals in words. In an exact split, single characters join into ranges.
    fn choices(&self, terminals: &[Sym], names: &PatternNames<'_>) -> Vec<String> {
        let (mut choices, mut ranges) = (Vec::new(), Vec::new());
        let is_exact = self.parser.lexer.split.is_exact();
        for &terminal in terminals {
            let data = self.parser.grammar().symbol_data(terminal);
            let only = data.name.parse::<char>().ok().filter(|_| is_exact);
            match (&data.kind, only) {
                (Kind::Class(_), _) if !is_exact && names.contains_key(&terminal) => {
                    choices.push(visible(names[&terminal]).into_owned())
                }
                (Kind::Class(class), _) => ranges.extend(class),
                (Kind::Literal, Some(c)) => ranges.push((c, c)),
                (Kind::Caseless, Some(c)) => {
                    ranges.extend([c, c.to_ascii_uppercase()].map(|c| (c, c)))
                }
                (Kind::AnyCase, Some(c)) => {
                    ranges.extend(cases_of(c).iter().map(|r| (r.start(), r.end())))
                }
                (Kind::Token(token), _) if let Some(text) = &token.literal => {
                    choices.push(self.quoted(text))
                }
                (kind, _) if kind.is_literal() => choices.push(self.quoted(&data.name)),
                _ => choices.push(
                    visible(names.get(&terminal).copied().unwrap_or(&data.name)).into_owned(),
                ),
            }
        }
        for (low, high) in merge_ranges(ranges) {
            if u32::from(high) - u32::from(low) > 2 {
                choices.push(class_name(&[(low, high)]));
            } else {
                choices.extend((low..=high).map(|c| self.quoted(&c.to_string())));
            }
        }
        choices
    }

    fn quoted(&self, text: &str) -> String {
        let mut shown = shortened(&visible(text), 60);
        if self.parser.lexer.split == Split::Bytes && !text.is_ascii() {
            let byte = |c: char| match c.is_ascii() {
                true => visible(&c.to_string()).into_owned(),
                false => format!("\\x{:02X}", u32::from(c)),
            };
            shown = shortened(&text.chars().map(byte).collect::<String>(), 60);
        }
        if shown.contains('\'') { format!("\"{shown}\"") } else { format!("'{shown}'") }
    }

    /// What was found. If that looks like something that was expected, its characters are named.
    fn write_found(&self, f: &mut fmt::Formatter<'_>, choices: &[String]) -> fmt::Result {
        let Some(text) = self.found() else { return f.write_str("the end") };
        let unknown = if self.is_unknown(self.position()) { "unknown " } else { "" };
        let shown = self.quoted(text);
        if !choices.iter().any(|choice| choice.nfc().eq(shown.nfc())) {
            return write!(f, "{unknown}{shown}");
        }
        match text {
            "\n" | "\r" => f.write_str("a line end"),
            "\t" => f.write_str("a tab"),
            _ => {
                let numbers =
                    Vec::from_iter(text.chars().map(|c| format!("U+{:04X}", u32::from(c))));
                write!(f, "{unknown}{}", shortened(&numbers.join(" "), 62))
            }
        }
    }

    /// A cause that lies beyond the token that was found.
    fn write_cause(&self, f: &mut fmt::Formatter<'_>, names: &PatternNames<'_>) -> fmt::Result {
        if let Some(Unclosed { terminal, position }) = self.unclosed() {
            let what = terminal
                .map_or("comment".to_owned(), |terminal| self.choices(&[terminal], names).concat());
            let which = if position == self.position() { "this" } else { "an earlier" };
            return write!(f, "; {which} {what} is never closed");
        }
        let is_found_unknown = self.is_unknown(self.position());
        let words = self.unknown_words().into_iter().skip(usize::from(is_found_unknown));
        let words = cut_short(words.map(|word| self.quoted(word)).collect(), MOST_UNKNOWN);
        match (words.is_empty(), is_found_unknown) {
            (true, _) => Ok(()),
            (false, true) => write!(f, "; also unknown: {}", words.join(", ")),
            (false, false) => write!(f, "; unknown further on: {}", words.join(", ")),
        }
    }
}

type PatternNames<'g> = FxHashMap<Sym, &'g str>;

/// What to call each pattern and class that has a name of its own, as in `Text -> /"[^"]*"/`.
fn pattern_names(grammar: &Grammar) -> PatternNames<'_> {
    let mut names = PatternNames::default();
    // The name of the start symbol says nothing of what to type.
    for nonterminal in grammar.nonterminals().filter(|&symbol| symbol != grammar.start()) {
        let lone_pattern = |rule: &RuleId| {
            let mut symbols = grammar.rule_data(*rule).body.symbols();
            let first = symbols.next().filter(|_| symbols.next().is_none())?;
            matches!(grammar.symbol_data(first).kind, Kind::Pattern | Kind::Class(_))
                .then_some(first)
        };
        let patterns: Option<Vec<Sym>> =
            grammar.rules_of(nonterminal.id).iter().map(lone_pattern).collect();
        for pattern in patterns.unwrap_or_default() {
            names.entry(pattern).or_insert(nonterminal.name());
        }
    }
    names
}

fn cut_short(mut items: Vec<String>, most: usize) -> Vec<String> {
    if items.len() > most {
        let more = items.len() - (most - 1);
        items.splice(most - 1.., [format!("{more} more")]);
    }
    items
}

fn either(choices: &[String]) -> String {
    match choices.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            write!(f, "{}: ", self.place())?;
        }
        let names = pattern_names(self.parser.grammar());
        let mut choices = cut_short(self.all_choices(&names), MOST_LISTED);
        choices.extend(self.could_end().then(|| "the end".to_owned()));
        write!(f, "expected {}, found ", either(&choices))?;
        self.write_found(f, &choices)?;
        self.write_cause(f, &names)
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rejection").field(&format_args!("{self}")).finish()
    }
}

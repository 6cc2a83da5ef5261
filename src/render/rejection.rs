//! A rejection in words.

use std::fmt;

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::{Kind, Split, Sym, class_name};
use crate::lexer::Duty;
use crate::parser::{MOST_LISTED, Rejection, Unclosed};
use crate::util::{cases_of, merge_ranges, quoted, ranges_of, shortened, visible};

/// A message lists no more unknown words than this.
const MOST_UNKNOWN: usize = 30;
/// So many terminals that would finish the sentence are few enough to point out.
pub(super) const MOST_FINISHERS: usize = 3;

impl Rejection {
    /// What was expected, in words: the terminals if they are few enough, and else the shortlist.
    fn listed_choices(&self) -> Vec<String> {
        let details = self.details();
        // Only single characters and classes can join into fewer words.
        let may_fit =
            self.parser.lexer.split.is_exact() || details.beginning.len() <= 4 * MOST_LISTED;
        let whole = may_fit.then(|| self.all_choices(&details.beginning));
        whole.filter(|choices| choices.len() <= MOST_LISTED).unwrap_or_else(|| {
            self.all_choices(details.shortlist.as_ref().unwrap_or(&details.beginning))
        })
    }

    /// Some symbols that could begin, in words. A few that would finish the sentence come first.
    fn all_choices(&self, beginning: &[Sym]) -> Vec<String> {
        let details = self.details();
        let is_whole = beginning.len() == details.beginning.len();
        let stand_out = is_whole || details.finishers.len() <= MOST_FINISHERS;
        let finishers = if stand_out { &details.finishers[..] } else { &[] };
        let mut choices = self.choices(finishers);
        let before = &self.tokens().text()[..self.tokens().offset(self.position())];
        for &(terminal, start) in &details.unfinished {
            let whole = self.choices(&[terminal]).concat();
            choices.push(match self.parser.lexer.rest_of_literal(terminal, &before[start..]) {
                Some(rest) => format!("{} (the rest of {whole})", self.quoted(&rest)),
                None => format!("more of {whole}"),
            });
        }
        let finishers = FxHashSet::from_iter(finishers.iter().copied());
        let others = beginning.iter().copied().filter(|other| !finishers.contains(other));
        choices.extend(self.choices(&Vec::from_iter(others)));
        let mut seen = FxHashSet::default();
        choices.retain(|choice| seen.insert(choice.clone()));
        choices
    }

    /// Symbols in words. In an exact split, single characters join into ranges.
    pub(super) fn choices(&self, terminals: &[Sym]) -> Vec<String> {
        let (mut choices, mut ranges) = (Vec::new(), Vec::new());
        let is_exact = self.parser.lexer.split.is_exact();
        for &terminal in terminals {
            let data = self.parser.grammar().symbol_data(terminal);
            let name = self.parser.grammar().symbol(terminal).common_name();
            let only = data.name.parse::<char>().ok().filter(|_| is_exact);
            match (&data.kind, only) {
                _ if let Some(words) = self.layout_in_words(terminal) => {
                    choices.push(words.to_owned())
                }
                (Kind::Class(_), _) if !is_exact && name != &*data.name => {
                    choices.push(visible(name).into_owned())
                }
                (Kind::Class(class), _) => ranges.extend(class),
                (Kind::Literal, Some(c)) => ranges.push((c, c)),
                (Kind::Caseless, Some(c)) => {
                    ranges.extend([c, c.to_ascii_uppercase()].map(|c| (c, c)))
                }
                (Kind::AnyCase, Some(c)) => ranges.extend(ranges_of(&cases_of(c))),
                (Kind::Token(token), _) if let Some(text) = &token.literal => {
                    choices.push(self.quoted(text))
                }
                (kind, _) if kind.is_literal() => choices.push(self.quoted(&data.name)),
                _ => choices.push(visible(name).into_owned()),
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

    fn layout_in_words(&self, terminal: Sym) -> Option<&'static str> {
        match self.parser.lexer.layout.as_ref()?.duty(terminal)? {
            Duty::Newline => Some("a line end"),
            Duty::Indent => Some("an indented block"),
            Duty::Dedent => Some("the block's end"),
            Duty::Opener | Duty::Closer => None,
        }
    }

    pub(super) fn quoted(&self, text: &str) -> String {
        quoted(text, self.parser.lexer.split == Split::Bytes)
    }

    /// What was found. If that looks like something that was expected, its characters are named.
    fn write_found(&self, f: &mut fmt::Formatter<'_>, choices: &[String]) -> fmt::Result {
        let Some(text) = self.found() else { return f.write_str("the end") };
        if self.is_of_margin(self.position()) {
            return f.write_str("a line with less indent");
        }
        let unknown = if self.is_unknown(self.position()) { "unknown " } else { "" };
        if self.parser.lexer.layout.is_some() && text.trim().is_empty() && text.contains('\n') {
            return f.write_str("a line end");
        }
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

    /// What is wrong, if that is how far the line is indented.
    fn fault_of_indent(&self) -> Option<&'static str> {
        let layout = self.parser.lexer.layout.as_ref()?;
        let position = self.position();
        let found = self.is_of_margin(position).then(|| self.tokens().lexemes(position));
        let needs_block = self.details().beginning == [layout.indent] && !self.could_end();
        match found {
            _ if needs_block && self.found().is_none() => {
                Some("expected an indented block, found the end")
            }
            _ if needs_block => {
                Some("expected an indented block, but this line is not indented further")
            }
            Some([]) => Some("this line's indent matches that of no open block"),
            Some([only]) if only.terminal == layout.indent => {
                Some("this line is indented, but no block can begin here")
            }
            _ => None,
        }
    }

    /// A cause that lies beyond the token that was found.
    fn write_cause(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Unclosed { terminal, position }) = self.unclosed() {
            let what = terminal
                .map_or("comment".to_owned(), |terminal| self.choices(&[terminal]).concat());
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

fn cut_short(mut items: Vec<String>, most: usize) -> Vec<String> {
    if items.len() > most {
        let more = items.len() - (most - 1);
        items.splice(most - 1.., [format!("{more} more")]);
    }
    items
}

pub(super) fn either(choices: &[String]) -> String {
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
        if let Some(failure) = self.failure() {
            let found = self.found().map_or("end".to_owned(), |text| self.quoted(text));
            return write!(
                f,
                "unexpected {found}; what was expected is not known, since {failure:#}"
            );
        }
        if let Some(fault) = self.fault_of_indent() {
            return f.write_str(fault);
        }
        let mut choices = cut_short(self.listed_choices(), MOST_LISTED);
        if self.could_end() {
            choices.push("the end".to_owned());
        }
        write!(f, "expected {}, found ", either(&choices))?;
        self.write_found(f, &choices)?;
        self.write_cause(f)
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rejection").field(&format_args!("{self}")).finish()
    }
}

//! A rejection in words.

use std::fmt;

use crate::chart::Rejection;
use crate::grammar::regex::{class_name, merge_ranges};
use crate::grammar::symbol::Kind;
use crate::grammar::{Split, Symbol};
use crate::util::spelling::nearest;
use crate::util::visible::{shortened, visible};

/// A message lists no more of what was expected than this.
const MOST_LISTED: usize = 12;

impl Rejection {
    /// A likely cure, if there is one: a near miss, the last line end, or another split.
    pub fn hint(&self) -> Option<String> {
        let is_blank = |symbol: Symbol<'_>| symbol.name().trim().is_empty();
        if self.is_only_last_newline() {
            return Some("without its last newline, the text is accepted".to_owned());
        }
        if let Some(near) = self.near_miss() {
            return Some(format!("did you mean {}?", quoted(near)));
        }
        if self.engine.split != Split::Exact && self.expected().any(is_blank) {
            return Some("white space is skipped unless the split is `exact`".to_owned());
        }
        let is_dead = self.position() == 0 && self.expected().len() == 0 && !self.could_end();
        is_dead.then(|| "the grammar has no sentence at all".to_owned())
    }

    fn near_miss(&self) -> Option<&str> {
        let word = self.found().filter(|_| self.is_unknown())?;
        let all = || nearest(word, self.engine.tables.grammar.terminals().map(Symbol::name));
        nearest(word, self.expected().map(Symbol::name)).or_else(all)
    }

    /// What was expected, in words. In an exact split, single characters join into ranges.
    fn choices(&self) -> Vec<String> {
        let (mut choices, mut ranges) = (Vec::new(), Vec::new());
        for symbol in self.expected() {
            let data = symbol.grammar.symbol_data(symbol.id);
            let is_char = self.engine.split == Split::Exact && data.name.chars().count() == 1;
            match &data.kind {
                Kind::Class(class) => ranges.extend(class),
                Kind::Literal if is_char => ranges.extend(data.name.chars().map(|c| (c, c))),
                Kind::Caseless if is_char => {
                    let cases = data.name.chars().flat_map(|c| [c, c.to_ascii_uppercase()]);
                    ranges.extend(cases.map(|c| (c, c)));
                }
                Kind::Literal | Kind::Caseless => choices.push(quoted(&data.name)),
                _ => choices.push(visible(&data.name).into_owned()),
            }
        }
        for (low, high) in merge_ranges(ranges) {
            if u32::from(high) - u32::from(low) > 2 {
                choices.push(class_name(&[(low, high)]));
            } else {
                choices.extend((low..=high).map(|c| quoted(&c.to_string())));
            }
        }
        choices.dedup();
        if choices.len() > MOST_LISTED {
            let more = choices.len() - (MOST_LISTED - 1);
            choices.splice(MOST_LISTED - 1.., [format!("{more} more")]);
        }
        choices.extend(self.could_end().then(|| "the end".to_owned()));
        choices
    }
}

fn quoted(text: &str) -> String {
    let shown = shortened(&visible(text), 60);
    if shown.contains('\'') { format!("\"{shown}\"") } else { format!("'{shown}'") }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !f.alternate() {
            write!(f, "{}: ", self.place())?;
        }
        match self.choices().split_last() {
            None => f.write_str("expected nothing")?,
            Some((only, [])) => write!(f, "expected {only}")?,
            Some((last, others)) => write!(f, "expected {} or {last}", others.join(", "))?,
        }
        let unknown = if self.is_unknown() { "unknown " } else { "" };
        match self.found() {
            Some(text) => write!(f, ", found {unknown}{}", quoted(text)),
            None => f.write_str(", found the end"),
        }
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rejection").field(&format_args!("{self}")).finish()
    }
}

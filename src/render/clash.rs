//! A clash of LL(1) in words.

use std::fmt;

use super::quote::quote_body;
use crate::grammar::{Body, Clash, ClashKind, Form, Op, Rule, RuleData, Symbol};
use crate::notation::Notation;
use crate::util::{shortened, visible};

/// Of more terminals than this, the rest are only counted.
const MOST_TERMINALS: usize = 6;
/// A rule or a part of one is cut to so many characters.
const LONGEST_QUOTE: usize = 160;

impl Clash<'_> {
    /// A line that says where and why, and then one for each rule, with the symbols as this notation
    /// writes them. It is linear in those rules. [`Clash`] has an example.
    pub fn written_in(&self, notation: Notation) -> String {
        let [one, other] = self.rules();
        let lhs = one.lhs().written_in(notation);
        let (tokens, reason) = (self.tokens(), self.reason(&lhs, notation));
        let mut lines = vec![format!("{lhs} has a clash {tokens}: {reason}")];
        lines.push(placed(one, notation));
        lines.extend((one != other).then(|| placed(other, notation)));
        Vec::from_iter(lines.iter().map(|line| visible(line))).join("\n")
    }

    /// What to do about it, as a clause. If there is a [`remedy`](Self::remedy), it ends with what that
    /// form does.
    pub fn help(&self) -> String {
        let lhs = visible(self.rules()[0].lhs().name());
        match (self.remedy(), self.kind()) {
            (Some(form @ Form::NoLeftRecursion), _) => {
                format!("{lhs} is left-recursive, so {}", form.description())
            }
            (Some(form), _) => {
                format!("both begin with the same symbol, so {}", form.description())
            }
            (None, ClashKind::FirstFirst) => String::from(
                "substitute for their first symbols until a common prefix shows, and factor that out",
            ),
            (None, ClashKind::FirstFollow) => String::from(
                "the grammar may be ambiguous here; if not, move what follows into both alternatives, \
                 and factor them",
            ),
            (None, ClashKind::BothEmpty) => "let the empty word be derived in only one way".into(),
        }
    }

    fn tokens(&self) -> String {
        let shown = self.terminals().iter().take(MOST_TERMINALS);
        let mut names = Vec::from_iter(shown.map(Symbol::to_string));
        let more = self.terminals().len() - names.len();
        names.extend((more > 0).then(|| format!("{more} more")));
        match (names.join(", "), self.is_at_end()) {
            (list, false) => format!("on {list}"),
            (list, true) if list.is_empty() => "at the end".to_owned(),
            (list, true) => format!("on {list} and at the end"),
        }
    }

    fn reason(&self, lhs: &str, notation: Notation) -> String {
        let is_one = self.terminals().len() + usize::from(self.is_at_end()) == 1;
        let (it, they) = if is_one { ("it", "it") } else { ("them", "they") };
        let [one, other] = [0, 1].map(|side| self.part(side, notation));
        let leaves = self.ways.iter().any(|way| way.gate.is_none());
        match (self.kind(), one.zip(other)) {
            (ClashKind::FirstFirst, None) => format!("both rules can begin with {it}"),
            (ClashKind::FirstFollow, None) => format!(
                "the first rule can begin with {it}, the second can be empty, and {they} can follow {lhs}"
            ),
            (ClashKind::BothEmpty, None) => "both rules can be empty".to_owned(),
            (ClashKind::FirstFollow, Some((one, _))) if leaves => {
                format!(
                    "the optional or repeated {one} can begin with {it}, and {they} can also follow"
                )
            }
            (_, Some((one, _))) if leaves => format!("the optional or repeated {one} can be empty"),
            (ClashKind::FirstFirst, Some((one, other))) => {
                format!("the branches {one} and {other} can both begin with {it}")
            }
            (ClashKind::FirstFollow, Some((one, _))) => format!(
                "the branch {one} can begin with {it}, the group can be empty, and {they} can follow the group"
            ),
            (ClashKind::BothEmpty, Some((one, other))) => {
                format!("the branches {one} and {other} can both be empty")
            }
        }
    }

    /// One of the two sides, unless that is a whole rule.
    fn part(&self, side: usize, notation: Notation) -> Option<String> {
        let (rule, range) = (self.rules()[side], self.ways[side].part.clone()?);
        let mut ops = rule.data().body.ops()[range].to_vec();
        ops.extend(ops.is_empty().then_some(Op::Sequence(0)));
        let part =
            RuleData { body: Body::from_ops(&ops), silent: [].into(), ..rule.data().clone() };
        let text = quote_body(rule.grammar, &part, notation);
        Some(format!(
            "`{}`",
            if text.is_empty() { "ε".into() } else { shortened(&text, LONGEST_QUOTE) }
        ))
    }
}

fn placed(rule: Rule<'_>, notation: Notation) -> String {
    let file = rule.file().map(|file| format!("{file}, ")).unwrap_or_default();
    let line = rule.place().map(|place| format!("line {}: ", place.line())).unwrap_or_default();
    format!("  {file}{line}{}", shortened(&rule.written_in(notation), LONGEST_QUOTE))
}

/// As [`Clash::written_in`] for the native notation.
impl fmt::Display for Clash<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written_in(Notation::Cfg))
    }
}

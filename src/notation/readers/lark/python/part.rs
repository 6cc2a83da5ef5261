//! A part of a pattern of Python's, in each of the forms that are needed.

use regex_syntax::hir::{ClassUnicode, Look};

use crate::grammar::{Pattern, class_source};
use crate::util::any_character;

/// The width of what has no bound.
const UNBOUNDED: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// For the automaton. If the part needs backtracking, this matches wherever it does, and more.
    pub(crate) pattern: Pattern,
    /// For `fancy-regex`.
    pub(crate) source: String,
    pub(crate) needs_backtracking: bool,
    /// The fewest and the most characters, as Python counts them.
    pub(crate) width: (u64, u64),
    /// Whether it may match nothing before it tries to match something.
    pub(super) prefers_nothing: bool,
}

impl Part {
    fn nothing() -> Part {
        Part {
            pattern: Pattern::Sequence(Vec::new()),
            source: String::new(),
            needs_backtracking: false,
            width: (0, 0),
            prefers_nothing: false,
        }
    }

    pub(super) fn one(class: ClassUnicode) -> Part {
        let source = class_source(&class);
        Part { pattern: Pattern::One(class), source, width: (1, 1), ..Part::nothing() }
    }

    pub(super) fn assertion(look: Look, source: &str) -> Part {
        let pattern = Pattern::Assertion(look);
        Part { pattern, source: source.to_owned(), ..Part::nothing() }
    }

    /// An assertion that the automaton takes to hold.
    pub(super) fn look_around(source: String) -> Part {
        Part { source, needs_backtracking: true, ..Part::nothing() }
    }

    /// What a group of this width has matched, once more. The automaton takes any text for it.
    pub(super) fn back_reference(source: String, width: (u64, u64)) -> Part {
        let any = Part::one(any_character()).repeated(u32::from(width.0 > 0), None, true);
        Part { source, needs_backtracking: true, width, ..any }
    }

    pub(super) fn sequence(mut parts: Vec<Part>) -> Part {
        // Backtracking keeps a note for each character that it may give back, and has room for few.
        for next in 1..parts.len() {
            if never_gives_back(&parts[next - 1].pattern, &parts[next].pattern) {
                parts[next - 1].source = format!("(?>{})", parts[next - 1].source);
            }
        }
        let add = |a: (u64, u64), b: (u64, u64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        Part::joined(parts, "", add, Pattern::sequence)
    }

    /// Its source needs a group around it.
    pub(super) fn choice(parts: Vec<Part>) -> Part {
        let mut after_empty = parts.iter().skip_while(|part| part.width.0 > 0).skip(1);
        let is_empty_first = after_empty.any(|part| part.width.1 > 0);
        let choice = Part::joined(parts, "|", |a, b| (a.0.min(b.0), a.1.max(b.1)), Pattern::choice);
        Part { prefers_nothing: choice.prefers_nothing || is_empty_first, ..choice }
    }

    fn joined(
        parts: Vec<Part>,
        separator: &str,
        join_widths: impl Fn((u64, u64), (u64, u64)) -> (u64, u64),
        join: impl Fn(Vec<Pattern>) -> Pattern,
    ) -> Part {
        Part {
            source: Vec::from_iter(parts.iter().map(|part| &*part.source)).join(separator),
            needs_backtracking: parts.iter().any(|part| part.needs_backtracking),
            prefers_nothing: parts.iter().any(|part| part.prefers_nothing),
            width: parts.iter().map(|part| part.width).reduce(join_widths).unwrap_or_default(),
            pattern: join(parts.into_iter().map(|part| part.pattern).collect()),
        }
    }

    pub(super) fn enclosed(self, opening: &str) -> Part {
        Part { source: format!("{opening}{})", self.source), ..self }
    }

    /// A group into which a match never goes back.
    pub(super) fn atomic(self) -> Part {
        Part { needs_backtracking: true, ..self.enclosed("(?>") }
    }

    pub(super) fn repeated(mut self, min: u32, max: Option<u32>, is_lazy: bool) -> Part {
        // In Python a round that reads nothing ends the loop, where an automaton tries another way.
        if self.prefers_nothing && self.width.0 == 0 && max.is_none() {
            self.source = format!("(?:{}(?=))", self.source);
            self.needs_backtracking = true;
        }
        self.prefers_nothing |= is_lazy && min == 0;
        let most = max.map(|max| max.to_string()).unwrap_or_default();
        let source = match (self.width.1, min) {
            // `fancy-regex` refuses to repeat what reads nothing.
            (0, 0) if is_lazy => format!("(?:|{})", self.source),
            (0, 0) => format!("(?:{}|)", self.source),
            (0, _) => self.source,
            _ => format!("{}{{{min},{most}}}{}", self.source, if is_lazy { "?" } else { "" }),
        };
        let pattern = Pattern::Repeat { part: Box::new(self.pattern), min, max, is_lazy };
        let shortest = self.width.0.saturating_mul(min.into());
        let longest = self.width.1.saturating_mul(max.map_or(UNBOUNDED, u64::from));
        Part { pattern, source, width: (shortest, longest), ..self }
    }
}

/// Whether a pattern is a greedy run of characters, none of which can begin the next.
fn never_gives_back(pattern: &Pattern, next: &Pattern) -> bool {
    let Pattern::Repeat { part, max: None, is_lazy: false, .. } = pattern else { return false };
    let (Pattern::One(repeated), Pattern::One(following)) = (&**part, next) else { return false };
    let mut common = repeated.clone();
    common.intersect(following);
    common.ranges().is_empty()
}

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
}

impl Part {
    pub(super) fn one(class: ClassUnicode) -> Part {
        let source = class_source(&class);
        Part { pattern: Pattern::One(class), source, needs_backtracking: false, width: (1, 1) }
    }

    pub(super) fn assertion(look: Look, source: &str) -> Part {
        let pattern = Pattern::Assertion(look);
        Part { pattern, source: source.to_owned(), needs_backtracking: false, width: (0, 0) }
    }

    /// An assertion that the automaton takes to hold.
    pub(super) fn look_around(source: String) -> Part {
        let pattern = Pattern::Sequence(Vec::new());
        Part { pattern, source, needs_backtracking: true, width: (0, 0) }
    }

    /// What a group of this width has matched, once more. The automaton takes any text for it.
    pub(super) fn back_reference(source: String, width: (u64, u64)) -> Part {
        let any = Part::one(any_character()).repeated(u32::from(width.0 > 0), None, true);
        Part { source, needs_backtracking: true, width, ..any }
    }

    pub(super) fn sequence(parts: Vec<Part>) -> Part {
        let add = |a: (u64, u64), b: (u64, u64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        Part::joined(parts, "", add, Pattern::sequence)
    }

    /// Its source needs a group around it.
    pub(super) fn choice(parts: Vec<Part>) -> Part {
        Part::joined(parts, "|", |a, b| (a.0.min(b.0), a.1.max(b.1)), Pattern::choice)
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

    pub(super) fn repeated(self, min: u32, max: Option<u32>, is_lazy: bool) -> Part {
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

//! What a rule of another tool's lexer matches.

use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind, Look, Repetition};

use crate::util::in_any_case;

/// A regular expression that may call other rules. Its reader keeps it shallow, so walks recurse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// One character of these.
    One(ClassUnicode),
    Sequence(Vec<Pattern>),
    /// Any of these, the earlier ones preferred.
    Choice(Vec<Pattern>),
    Repeat {
        part: Box<Pattern>,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
    },
    Assertion(Look),
    /// What the lexer rule of this number matches.
    Call(u32),
    /// The end of the text.
    End,
}

/// What a [`Hir`] has no form for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    /// The start of a choice whose order matters. `regex-syntax` would otherwise take a common
    /// beginning out of its alternatives, and so prefer other matches.
    Order,
    /// A lazy repeat decides here whether to go round.
    Lazy,
    Call(u32),
    End,
}

impl Pattern {
    /// The most levels of groups in one pattern.
    pub(crate) const DEEPEST: usize = 50;

    pub(crate) fn sequence(mut parts: Vec<Pattern>) -> Pattern {
        if parts.len() == 1 { parts.remove(0) } else { Pattern::Sequence(parts) }
    }

    /// Neighbours that are one character each become one class, which an automaton reads faster.
    pub(crate) fn choice(alternatives: Vec<Pattern>) -> Pattern {
        let (mut parts, mut ranges) = (Vec::new(), Vec::new());
        for alternative in alternatives.into_iter().map(Some).chain([None]) {
            if let Some(Pattern::One(class)) = &alternative {
                ranges.extend_from_slice(class.ranges());
                continue;
            }
            parts.extend(
                (!ranges.is_empty()).then(|| Pattern::One(ClassUnicode::new(ranges.drain(..)))),
            );
            parts.extend(alternative);
        }
        match parts.len() {
            0 => Pattern::One(ClassUnicode::empty()),
            1 => parts.remove(0),
            _ => Pattern::Choice(parts),
        }
    }

    /// The pattern, with what `stand_in` gives in the place of each sign.
    pub(crate) fn to_hir(&self, stand_in: &mut dyn FnMut(Sign) -> Hir) -> Hir {
        match self {
            Pattern::One(class) => Hir::class(Class::Unicode(class.clone())),
            Pattern::Sequence(parts) => {
                Hir::concat(parts.iter().map(|part| part.to_hir(stand_in)).collect())
            }
            Pattern::Choice(parts) => {
                let mut parts = Vec::from_iter(parts.iter().map(|part| part.to_hir(stand_in)));
                if parts.len() > 1 && matches!(parts[0].kind(), HirKind::Concat(_)) {
                    let first = std::mem::replace(&mut parts[0], Hir::empty());
                    parts[0] = Hir::concat(vec![stand_in(Sign::Order), first]);
                }
                Hir::alternation(parts)
            }
            &Pattern::Repeat { ref part, min, max, is_lazy } => {
                let repeat = |sub| {
                    Hir::repetition(Repetition { min, max, greedy: !is_lazy, sub: Box::new(sub) })
                };
                let part = part.to_hir(stand_in);
                match (is_lazy, min) {
                    (false, _) => repeat(part),
                    (true, 0) => Hir::concat(vec![stand_in(Sign::Lazy), repeat(part)]),
                    (true, _) => repeat(Hir::concat(vec![part, stand_in(Sign::Lazy)])),
                }
            }
            &Pattern::Assertion(look) => Hir::look(look),
            &Pattern::Call(rule) => stand_in(Sign::Call(rule)),
            Pattern::End => stand_in(Sign::End),
        }
    }

    pub(crate) fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Sequence(parts) | Pattern::Choice(parts) => parts,
            Pattern::Repeat { part, .. } => std::slice::from_ref(part),
            _ => &[],
        }
    }

    /// The number of its parts, and how deep they lie.
    pub(crate) fn size_and_depth(&self) -> (usize, usize) {
        let parts = self.parts().iter().map(Pattern::size_and_depth);
        parts.fold((1, 1), |all, part| (all.0 + part.0, all.1.max(part.1 + 1)))
    }

    /// Lets it match in any case.
    pub(crate) fn fold_case(&mut self) {
        match self {
            Pattern::One(class) => *class = in_any_case(class),
            Pattern::Sequence(parts) | Pattern::Choice(parts) => {
                parts.iter_mut().for_each(Pattern::fold_case)
            }
            Pattern::Repeat { part, .. } => part.fold_case(),
            _ => {}
        }
    }
}

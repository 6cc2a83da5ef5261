//! The lexer of a grammar that was written for another tool, which splits text in its own way.

use regex_syntax::hir::{Hir, Repetition};

use crate::grammar::{Backtracking, Ordering, Pattern, Place, Sign};

/// Calls are written out up to so many parts, and so deep.
const MOST_PARTS: usize = 20_000;
const DEEPEST: usize = 120;

/// How a lexer chooses among the rules that match at a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Policy {
    /// The longest match wins, and then the earliest rule, whatever the parser expects. ANTLR does so.
    Longest,
    /// Each terminal that the parser expects is followed, with its own match. Lark does so.
    Dynamic,
    /// The first terminal that matches wins, in Lark's order. Its basic and contextual lexers do so.
    Ordered,
}

/// What becomes of the text that a rule has matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Effect {
    /// It is the token of this number.
    Token(u32),
    Skip,
    /// It ends the input: it and all text after it are skipped.
    End,
    /// It is the beginning of the next token, and perhaps hides that from the parser.
    More {
        hides: bool,
    },
}

/// A change of the lexer's mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switch {
    To(u32),
    Push(u32),
    Pop,
}

#[derive(Clone, Debug)]
pub(crate) struct LexerRule {
    pub(crate) name: Box<str>,
    pub(crate) place: Place,
    pub(crate) pattern: Pattern,
    /// If there is one, it has the last word, and `pattern` only tells where it is worth trying.
    pub(crate) exactly: Option<Backtracking>,
    /// The mode in which it is tried; none for a rule that is only called.
    pub(crate) mode: Option<u32>,
    pub(crate) effect: Effect,
    pub(crate) switches: Box<[Switch]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexicon {
    /// The tool's name, for messages.
    pub(crate) tool: &'static str,
    pub(crate) policy: Policy,
    /// In the order in which they win ties.
    pub(crate) rules: Vec<LexerRule>,
    /// The number of modes. A text begins in the first.
    pub(crate) modes: u32,
    /// For Lark: the pattern of each `%ignore`, as Python reads it.
    pub(crate) ignored_sources: Vec<String>,
    /// For the policy `Dynamic`: whether a terminal also has its match in each shorter text.
    pub(crate) tries_every_end: bool,
    /// It is empty unless the policy is `Ordered`.
    pub(crate) ordering: Ordering,
}

/// Rules as one regular expression.
#[derive(Debug)]
pub(crate) struct Flattened {
    pub(crate) hir: Hir,
    /// Whether it matches just what they do. Otherwise it lacks what recursion adds, or it
    /// has what look-around would take away.
    pub(crate) is_exact: bool,
}

impl Lexicon {
    /// The texts of all rules with an effect, each after the pieces that `more` can put before it.
    pub(crate) fn flatten(&self, effect: Effect) -> Flattened {
        let rules = self.rules.iter().filter(|rule| rule.effect == effect && rule.mode.is_some());
        let mut inliner = Inliner::new(self);
        let hir = Hir::alternation(rules.map(|rule| inliner.with_pieces(rule)).collect());
        Flattened { hir, is_exact: inliner.is_exact }
    }

    /// The texts of one rule, in the same way.
    pub(crate) fn flatten_rule(&self, rule: &LexerRule) -> Flattened {
        let mut inliner = Inliner::new(self);
        let hir = inliner.with_pieces(rule);
        Flattened { hir, is_exact: inliner.is_exact }
    }

    pub(crate) fn fold_case(&mut self) {
        for rule in &mut self.rules {
            rule.pattern.fold_case();
            rule.exactly.iter_mut().for_each(Backtracking::fold_case);
        }
    }
}

struct Inliner<'l> {
    lexicon: &'l Lexicon,
    /// The rules that are being written out.
    open: Vec<&'l LexerRule>,
    depth: usize,
    parts: usize,
    is_exact: bool,
}

impl<'l> Inliner<'l> {
    fn new(lexicon: &'l Lexicon) -> Self {
        Inliner { lexicon, open: Vec::new(), depth: 0, parts: 0, is_exact: true }
    }

    /// A rule after a piece that leads into its mode, and any that stay there.
    fn with_pieces(&mut self, rule: &'l LexerRule) -> Hir {
        let (mut entering, mut staying) = (Vec::new(), Vec::new());
        let is_piece = |other: &&LexerRule| matches!(other.effect, Effect::More { .. });
        for piece in self.lexicon.rules.iter().filter(is_piece) {
            match piece.switches.last() {
                Some(&(Switch::To(mode) | Switch::Push(mode))) if Some(mode) == rule.mode => {
                    entering.extend((piece.mode != rule.mode).then(|| self.inline(piece)))
                }
                None if piece.mode == rule.mode => staying.push(self.inline(piece)),
                _ => {}
            }
        }
        let mut parts = Vec::from_iter((!entering.is_empty()).then(|| Hir::alternation(entering)));
        if !staying.is_empty() {
            let sub = Box::new(Hir::alternation(staying));
            parts.push(Hir::repetition(Repetition { min: 0, max: None, greedy: false, sub }));
        }
        self.is_exact &= parts.is_empty();
        parts.push(self.inline(rule));
        Hir::concat(parts)
    }

    fn inline(&mut self, rule: &'l LexerRule) -> Hir {
        let is_open = self.open.iter().any(|&open| std::ptr::eq(open, rule));
        let is_too_large = self.parts > MOST_PARTS || self.depth > DEEPEST;
        self.is_exact &= !is_open && !is_too_large && rule.exactly.is_none();
        if is_open || is_too_large {
            return Hir::fail();
        }
        let (size, depth) = rule.pattern.size_and_depth();
        (self.parts, self.depth) = (self.parts + size, self.depth + depth);
        self.open.push(rule);
        let hir = rule.pattern.to_hir(&mut |sign| match sign {
            Sign::Order | Sign::Lazy => Hir::empty(),
            Sign::Call(called) => self.inline(&self.lexicon.rules[called as usize]),
            Sign::End => Hir::look(regex_syntax::hir::Look::End),
        });
        self.open.pop();
        self.depth -= depth;
        hir
    }
}

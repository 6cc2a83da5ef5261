//! The choices that one token of look-ahead does not decide.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::choices::{self, Choice, Way};
use super::circuit::Gate;
use super::lookahead::Lookahead;
use crate::Limits;
use crate::grammar::{Form, Grammar, Result, Rule, Symbol};

/// Why the next token fits both sides of a [`Clash`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ClashKind {
    /// Both can begin with it.
    FirstFirst,
    /// The first can begin with it. The second can be empty, and the token can follow.
    FirstFollow,
    /// Both can be empty, and the token can follow.
    BothEmpty,
}

impl ClashKind {
    /// `first-first`, `first-follow` or `both-empty`.
    pub fn name(self) -> &'static str {
        match self {
            ClashKind::FirstFirst => "first-first",
            ClashKind::FirstFollow => "first-follow",
            ClashKind::BothEmpty => "both-empty",
        }
    }
}

/// Two rules, or two ways through one rule, between which the next token does not decide. It displays
/// as a few lines that explain it. Its accessors take constant time.
///
/// ```
/// # use cyk_forest::{Grammar, Limits, grammar::{ClashKind, Form}};
/// let grammar: Grammar = "Sum -> Sum '+' 'n' | 'n'".parse()?;
/// let ll1 = grammar.analyze_ll1(&Limits::default())?;
/// let clash = &ll1.clashes()[0];
/// assert_eq!((clash.kind(), clash.remedy()), (ClashKind::FirstFirst, Some(Form::NoLeftRecursion)));
/// assert_eq!(clash.rules().map(|rule| rule.index()), [0, 1]);
/// assert!(clash.terminals()[0].name() == "n" && !clash.is_at_end());
/// assert!(clash.to_string().starts_with("Sum has a clash on 'n': both rules can begin with it"));
/// assert!(clash.help().starts_with("Sum is left-recursive"));
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Clash<'g> {
    rules: [Rule<'g>; 2],
    pub(crate) ways: [Way; 2],
    kind: ClashKind,
    terminals: Vec<Symbol<'g>>,
    is_at_end: bool,
    remedy: Option<Form>,
}

impl<'g> Clash<'g> {
    /// The two rules, which are of one nonterminal. For a clash at a group, an option or a repeat, it
    /// is the same rule twice.
    pub fn rules(&self) -> [Rule<'g>; 2] {
        self.rules
    }

    /// Why they clash.
    pub fn kind(&self) -> ClashKind {
        self.kind
    }

    /// The terminals on which they clash in this way, sorted by name.
    pub fn terminals(&self) -> &[Symbol<'g>] {
        &self.terminals
    }

    /// Whether they also clash at the end of the text.
    pub fn is_at_end(&self) -> bool {
        self.is_at_end
    }

    /// The form that removes its cause, if that is left recursion or a common prefix. The result can
    /// still have clashes.
    pub fn remedy(&self) -> Option<Form> {
        self.remedy
    }
}

pub(super) fn all<'g>(lookahead: &Lookahead<'g>, limits: &mut Limits) -> Result<Vec<Clash<'g>>> {
    let grammar: &Grammar = lookahead.grammar;
    let mut clashes = Vec::new();
    for choice in choices::all(grammar, &lookahead.circuit) {
        for ((pair, kind), tokens) in contested(lookahead, &choice, limits)? {
            limits.take(size_of::<Clash<'_>>())?;
            let ways = pair.map(|at| choice.ways[at].clone());
            let rules = ways.each_ref().map(|way| grammar.rule(way.rule));
            let (terminals, is_at_end) = lookahead.terminals(tokens, limits)?;
            let remedy = remedy(lookahead, choice.gate, &ways);
            clashes.push(Clash { rules, ways, kind, terminals, is_at_end, remedy });
        }
    }
    Ok(clashes)
}

/// By two ways and a reason: the tokens that fit both.
type Contested = BTreeMap<([usize; 2], ClashKind), Vec<u32>>;

fn contested(lookahead: &Lookahead<'_>, choice: &Choice, limits: &mut Limits) -> Result<Contested> {
    let mut contested = Contested::new();
    let mut tokens_held = 0;
    // By token: the first way that it fits, and whether that way begins with it.
    let mut claims = FxHashMap::<u32, (usize, bool)>::default();
    for (at, way) in choice.ways.iter().enumerate() {
        let mut fitting = Vec::new();
        if let Some(gate) = way.gate {
            fitting.extend(lookahead.first(gate).map(|token| (token, true)));
        }
        if way.gate.is_none_or(|gate| lookahead.nullable[gate as usize]) {
            let is_new = |&token: &u32| way.gate.is_none_or(|it| !lookahead.can_begin(it, token));
            fitting.extend(lookahead.follow(choice.gate).filter(is_new).map(|it| (it, false)));
        }
        limits.spend_time(fitting.len())?;
        for (token, begins) in fitting {
            let (earlier, earlier_begins) = *claims.entry(token).or_insert((at, begins));
            let key = match (earlier_begins, begins) {
                _ if earlier == at => continue,
                (true, true) => ([earlier, at], ClashKind::FirstFirst),
                (true, false) => ([earlier, at], ClashKind::FirstFollow),
                (false, true) => ([at, earlier], ClashKind::FirstFollow),
                (false, false) => ([earlier, at], ClashKind::BothEmpty),
            };
            contested.entry(key).or_default().push(token);
            tokens_held += 1;
        }
        limits.check_memory(tokens_held * size_of::<u32>())?;
    }
    Ok(contested)
}

fn remedy(lookahead: &Lookahead<'_>, choice: u32, ways: &[Way; 2]) -> Option<Form> {
    let group = |gate: u32| lookahead.left_group[gate as usize];
    if ways.iter().any(|way| way.gate.map(group) == Some(group(choice))) {
        return Some(Form::NoLeftRecursion);
    }
    // A sequence or a repeat is written with its first input first.
    let first_part = |&gate: &u32| match lookahead.circuit.gates[gate as usize] {
        Gate::Terminal | Gate::Any => None,
        _ => lookahead.circuit.inputs.get(gate as usize).first().copied(),
    };
    let [one, other] =
        ways.each_ref().map(|way| std::iter::successors(way.gate, first_part).last());
    (one == other).then_some(Form::LeftFactored)
}

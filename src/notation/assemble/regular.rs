//! The regular parts of a grammar: names replaced by their rules, and `A - B` worked out.

use super::Rules;
use super::difference::difference;
use super::rules::Exception;
use crate::Limits;
use crate::grammar::{
    Body, Draft, GrammarError, GrammarErrorKind, Kind, Op, Place, Result, Sym, WarningKind,
};
use crate::util::{Components, Lists, components, narrow};

/// Why something has no regular expression.
#[derive(Debug)]
pub(crate) enum Refusal {
    /// It reaches the nonterminal of this name, which reaches itself.
    Recursive(Box<str>),
    /// At a limit, or cancelled.
    Stopped(GrammarError),
}

impl From<GrammarError> for Refusal {
    fn from(error: GrammarError) -> Self {
        Refusal::Stopped(error)
    }
}

impl Refusal {
    /// The error for `what`, which had to be regular.
    pub(crate) fn error(self, what: &str, place: Option<Place>) -> GrammarError {
        match self {
            Refusal::Stopped(error) => error.at(place),
            Refusal::Recursive(name) => {
                let message = format!("{what} must be regular, but `{name}` is recursive");
                GrammarError::new(GrammarErrorKind::Unsupported, message)
                    .at(place)
                    .with_hint(format!("write `{name}` with a repeat in place of recursion"))
            }
        }
    }
}

/// Replaces names by their rules.
#[derive(Debug)]
pub(crate) struct Inliner {
    pub(crate) limits: Limits,
    /// By symbol: the indices of its rules.
    rules: Lists<usize>,
    /// By symbol: what its rules mention.
    mentions: Lists<u32>,
    components: Components,
}

impl Inliner {
    pub(crate) fn new(draft: &Draft, limits: Limits) -> Self {
        let size = draft.symbols().len();
        let owners: Vec<_> = draft.rules.iter().map(|rule| rule.lhs.0).zip(0..).collect();
        let edges = draft.rules.iter().flat_map(|r| r.body.symbols().map(|to| (r.lhs.0, to.0)));
        let mentions = Lists::grouped(size, &edges.collect::<Vec<_>>());
        let components = components(&mentions);
        Inliner { limits, rules: Lists::grouped(size, &owners), mentions, components }
    }

    pub(crate) fn mentioned_by(&self, name: Sym) -> impl Iterator<Item = Sym> {
        self.mentions.get(name.index()).iter().map(|&index| Sym(index))
    }

    /// The same operand over terminals alone. A name without rules matches nothing.
    pub(crate) fn inline(&mut self, draft: &Draft, ops: &[Op]) -> Result<Vec<Op>, Refusal> {
        let mut inlined = Vec::new();
        let mut todo: Vec<Op> = ops.iter().rev().copied().collect();
        while let Some(op) = todo.pop() {
            self.limits.spend(1).map_err(GrammarError::from)?;
            match op {
                Op::Symbol(name) if draft.symbols()[name].kind == Kind::Nonterminal => {
                    if self.components.cyclic[name] {
                        return Err(Refusal::Recursive(draft.symbols()[name].name.clone()));
                    }
                    let rules = self.rules.get(name.index());
                    todo.push(Op::Choice(narrow(rules.len())));
                    for &rule in rules.iter().rev() {
                        todo.extend(draft.rules[rule].body.ops().into_iter().rev());
                    }
                }
                _ => inlined.push(op),
            }
        }
        Ok(inlined)
    }
}

/// Replaces each `A - B` by operations over terminals.
pub(crate) fn resolve_exceptions(rules: &mut Rules<'_>) -> Result<()> {
    let exceptions = std::mem::take(&mut rules.exceptions);
    if exceptions.is_empty() {
        return Ok(());
    }
    let draft = &mut rules.draft;
    let mut inliner = Inliner::new(draft, rules.limits.clone());
    let mut by_rule: Vec<&[Exception]> = exceptions.chunk_by(|a, b| a.rule == b.rule).collect();
    // A rule comes after the rules that it names, whose exceptions it may inline.
    by_rule.sort_by_key(|same| inliner.components.of[draft.rules[same[0].rule].lhs]);
    for same in by_rule {
        let body = resolve_rule(draft, &mut inliner, same)?;
        draft.rules[same[0].rule].rewrite(body);
    }
    warn_of_vanished(draft);
    keep_only(draft, |_| true);
    Ok(())
}

fn resolve_rule(
    draft: &mut Draft,
    inliner: &mut Inliner,
    exceptions: &[Exception],
) -> Result<Body> {
    let mut waiting = exceptions.iter().peekable();
    let mut ops = Vec::new();
    // Where each operand begins in `ops`.
    let mut begins: Vec<usize> = Vec::new();
    for (index, op) in draft.rules[exceptions[0].rule].body.ops().into_iter().enumerate() {
        let taken = begins.split_off(begins.len() - op.arity());
        begins.push(taken.first().copied().unwrap_or(ops.len()));
        let Some(exception) = waiting.next_if(|next| next.op == index) else {
            ops.push(op);
            continue;
        };
        let place = Some(exception.place);
        let mut inline = |side: Vec<Op>| {
            inliner.inline(draft, &side).map_err(|no| no.error("each side of `A - B`", place))
        };
        let (right, left) = (inline(ops.split_off(taken[1]))?, inline(ops.split_off(taken[0]))?);
        let found = difference(&left, &right, draft, &mut inliner.limits, place);
        ops.extend(found.map_err(|error| error.at(place))?);
    }
    Ok(Body::from_ops(&ops))
}

/// Warns of the names without rules that only exceptions mentioned.
fn warn_of_vanished(draft: &mut Draft) {
    let used = used_symbols(draft);
    let symbols = draft.symbols().iter().zip(used);
    let vanished = symbols.filter(|(symbol, used)| symbol.kind == Kind::Nonterminal && !used);
    let vanished: Vec<_> = vanished.map(|(symbol, _)| symbol.clone()).collect();
    for symbol in vanished {
        let message = format!("`{}` has no rules, so it is empty in `A - B`", symbol.name);
        draft.warn(WarningKind::Undefined, message, symbol.place);
    }
}

fn used_symbols(draft: &Draft) -> Vec<bool> {
    let mut used = vec![false; draft.symbols().len()];
    let mentioned = draft.rules.iter().flat_map(|rule| rule.body.symbols().chain([rule.lhs]));
    mentioned.for_each(|symbol| used[symbol] = true);
    used
}

/// Removes the other nonterminals with their rules, and the terminals that no rule has any more,
/// which a lexer would still look for. The draft has no precedence, and symbols get new ids.
pub(crate) fn keep_only(draft: &mut Draft, is_kept: impl Fn(Sym) -> bool) {
    draft.rules.retain(|rule| is_kept(rule.lhs));
    let mut old = std::mem::take(draft);
    let symbols = old.symbols().iter().zip(used_symbols(&old)).enumerate();
    let renamed: Vec<Option<Sym>> = symbols
        .map(|(index, (symbol, used))| {
            let stays = used || symbol.kind == Kind::Nonterminal && is_kept(Sym::new(index));
            stays.then(|| draft.intern(&symbol.name, symbol.kind.clone(), symbol.place))
        })
        .collect();
    let rename = |symbol: Sym| renamed[symbol].expect("the symbols of kept rules stay");
    for rule in old.rules.drain(..) {
        let renamed =
            |op| if let Op::Symbol(symbol) = op { Op::Symbol(rename(symbol)) } else { op };
        let ops: Vec<Op> = rule.body.ops().into_iter().map(renamed).collect();
        let renamed = draft.rule(rename(rule.lhs), Body::from_ops(&ops), rule.place);
        renamed.mention_places = rule.mention_places;
    }
    (draft.lexing, draft.warnings) = (old.lexing, old.warnings);
}

//! `@terminals` and `@pass`: rules that become patterns when input goes through a lexer.

use crate::Limits;
use crate::grammar::{Body, Draft, Kind, Op, Result, Sym};
use crate::notation::assemble::{Inliner, Refusal, Rules, keep_only};
use crate::notation::syntax::syntax;

/// The directives. Each is read as a rule of that name, and removed afterwards.
pub(super) const TERMINALS: &str = "@terminals";
pub(super) const PASS: &str = "@pass";

/// Carries out the directives if there is a lexer, and removes the rules that stood for them.
pub(super) fn apply(rules: &mut Rules<'_>) -> Result<()> {
    let find = |name| rules.draft.find(name, |kind| *kind == Kind::Nonterminal);
    let (terminals, pass) = (find(TERMINALS), find(PASS));
    if terminals.or(pass).is_none() {
        return Ok(());
    }
    let draft = &mut rules.draft;
    let mut markers = draft.rules.iter().filter(|rule| Some(rule.lhs) == terminals);
    let stray = markers.find(|rule| rule.body.plain() != Some(&[]));
    if let Some(place) = stray.and_then(|rule| rule.place) {
        return Err(syntax("expected a rule after `@terminals`", place)
            .with_hint("`@terminals` stands alone, before the rules for tokens"));
    }
    let mut kept = vec![true; draft.symbols().len()];
    if !draft.lexing.split.is_exact() {
        let mut inliner = Inliner::new(draft, rules.limits.clone());
        if let Some(pass) = pass {
            let place = draft.symbols()[pass].place;
            let source = pattern(&mut inliner, draft, pass).map_err(|no| no.error(PASS, place))?;
            draft.ignore(&source, place)?;
        }
        make_tokens(draft, &mut inliner, terminals, &mut kept)?;
    }
    terminals.into_iter().chain(pass).for_each(|directive| kept[directive] = false);
    keep_only(draft, |name| kept[name]);
    Ok(())
}

/// Gives each regular name under `@terminals` that the other rules need one rule, a pattern.
/// The other names there are only parts of tokens, and would compete with them for the text.
fn make_tokens(
    draft: &mut Draft,
    inliner: &mut Inliner,
    marker: Option<Sym>,
    kept: &mut [bool],
) -> Result<()> {
    let is_directive = |name: Sym| draft.symbols()[name].name.starts_with('@');
    let first_token = draft.rules.iter().position(|rule| Some(rule.lhs) == marker);
    let (syntactic, lexical) = draft.rules.split_at(first_token.unwrap_or(draft.rules.len()));
    lexical.iter().for_each(|rule| kept[rule.lhs] = false);
    syntactic.iter().for_each(|rule| kept[rule.lhs] = true);
    let users = syntactic.iter().filter(|rule| !is_directive(rule.lhs));
    let start = draft.rules.iter().map(|rule| rule.lhs).find(|&name| !is_directive(name));
    let mut needed: Vec<Sym> = users.flat_map(|rule| rule.body.symbols()).chain(start).collect();
    let mut patterns = vec![None; kept.len()];
    while let Some(name) = needed.pop() {
        if std::mem::replace(&mut kept[name], true) {
            continue;
        }
        match pattern(inliner, draft, name) {
            Ok(source) => patterns[name] = Some(source),
            Err(Refusal::Recursive(_)) => needed.extend(inliner.mentioned_by(name)),
            Err(no) => return Err(no.error(TERMINALS, draft.symbols()[name].place)),
        }
    }
    let mut replaced = vec![false; kept.len()];
    for mut rule in std::mem::take(&mut draft.rules) {
        if let Some(source) = patterns[rule.lhs].take() {
            rule.rewrite(Body::from_ops(&draft.pattern(&source, rule.place)?));
            replaced[rule.lhs] = true;
        } else if replaced[rule.lhs] {
            continue;
        }
        draft.rules.push(rule);
    }
    Ok(())
}

/// A regular expression for what a name derives.
fn pattern(inliner: &mut Inliner, draft: &Draft, name: Sym) -> Result<String, Refusal> {
    let ops = inliner.inline(draft, &[Op::Symbol(name)])?;
    Ok(written(&ops, draft, &mut inliner.limits)?)
}

fn written(ops: &[Op], draft: &Draft, limits: &mut Limits) -> Result<String> {
    let mut operands: Vec<String> = Vec::new();
    for &op in ops.iter().filter(|op| !matches!(op, Op::Sequence(1) | Op::Choice(1))) {
        let taken = operands.split_off(operands.len() - op.arity());
        let text = match op {
            Op::Symbol(terminal) => draft.symbols()[terminal].regex(),
            Op::Sequence(_) => taken.concat(),
            Op::Choice(0) => r"[^\s\S]".to_owned(),
            Op::Choice(_) => format!("(?:{})", taken.join("|")),
            Op::Repeat { min, max: None } => format!("(?:{}){{{min},}}", taken[0]),
            Op::Repeat { min, max: Some(max) } => format!("(?:{}){{{min},{max}}}", taken[0]),
        };
        limits.spend(text.len())?;
        operands.push(text);
    }
    Ok(operands.concat())
}

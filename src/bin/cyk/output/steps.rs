//! What `convert --steps` says above each grammar.

use cyk_forest::grammar::{Form, Symbol};
use cyk_forest::render::visible;
use cyk_forest::{Grammar, GrammarError, Limits};

/// There can be quadratically many unit pairs.
const MOST_LISTED: usize = 200;

/// Whether a step has left the rules and their weights as they were, in whatever order.
pub fn changes_nothing(before: &Grammar, after: &Grammar) -> bool {
    let content = |grammar: &Grammar| {
        let rules = grammar.rules().map(|rule| (rule.to_string(), rule.weight().to_bits()));
        let mut rules = Vec::from_iter(rules);
        rules.sort_unstable();
        (grammar.start().to_string(), rules)
    };
    content(before) == content(after)
}

/// The sets that a step takes from the grammar before it, as a line of text or of LaTeX.
pub fn what_it_uses(
    form: Form,
    before: &Grammar,
    is_latex: bool,
    limits: &Limits,
) -> Result<Option<String>, GrammarError> {
    let name = |symbol: Symbol<'_>| match is_latex {
        true => symbol.latex(),
        false => visible(symbol.name()).into_owned(),
    };
    let names = |symbols: &[Symbol<'_>]| Vec::from_iter(symbols.iter().copied().map(name));
    let (title, mut members) = match form {
        Form::NoEmpty => ("nullable", names(before.analyze(limits)?.nullable())),
        Form::Reduced => ("useless", names(before.analyze(limits)?.useless())),
        Form::NoLeftRecursion => {
            ("left-recursive", names(before.analyze(limits)?.left_recursive()))
        }
        Form::NoUnit => {
            let pairs = before.unit_pairs().take(MOST_LISTED + 1);
            ("unit pairs", pairs.map(|(a, b)| format!("({}, {})", name(a), name(b))).collect())
        }
        _ => return Ok(None),
    };
    if members.len() > MOST_LISTED {
        members.splice(MOST_LISTED.., ["and more".to_owned()]);
    }
    Ok((!members.is_empty()).then(|| format!("{title}: {}", members.join(", "))))
}

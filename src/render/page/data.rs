//! The JSON that a page is given. `script/data.js` describes it.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde_json::{Value, json};

use crate::chart::Chart;
use crate::error::Error;
use crate::forest::Forest;
use crate::forest::listing::Listing;
use crate::grammar::Grammar;
use crate::grammar::rule::RuleId;
use crate::grammar::symbol::Sym;
use crate::input::Tokens;
use crate::limits::Limit;
use crate::notation::Notation;
use crate::parser::Rejection;
use crate::render::excerpt;
use crate::util::visible::is_hidden;

/// A longer sentence has no table.
const MOST_TABLE_TOKENS: usize = 25;
/// The entries of a table share so many back-pointers. With more entries there is no table.
const MOST_POINTERS: usize = 20_000;
const MOST_POINTERS_OF_ENTRY: usize = 50;
const LONGEST_RULE: usize = 400;

/// The symbols and rules that the page mentions, which it knows by their places here.
#[derive(Default)]
struct Names {
    symbols: IndexSet<Sym, FxBuildHasher>,
    rules: IndexSet<RuleId, FxBuildHasher>,
}

impl Names {
    fn symbol(&mut self, symbol: Sym) -> usize {
        self.symbols.insert_full(symbol).0
    }

    fn rule(&mut self, rule: RuleId) -> usize {
        self.rules.insert_full(rule).0
    }

    fn json(&self, grammar: &Grammar, notation: Notation) -> [Value; 2] {
        let symbols = self.symbols.iter().map(|&id| grammar.symbol(id)).map(|symbol| {
            let (name, label) = (symbol.name(), symbol.to_string());
            json!({ "name": name, "label": label, "isTerminal": symbol.is_terminal() })
        });
        let rules = self.rules.iter().map(|&id| grammar.rule(id)).map(|rule| {
            let text = excerpt(&rule.written_in(notation), LONGEST_RULE);
            json!({ "text": text, "file": rule.file(), "line": rule.place().map(|it| it.line()) })
        });
        [symbols.collect(), rules.collect()]
    }
}

/// It is safe inside a `script` element, and on a terminal.
pub(super) fn json(
    subject: Result<&Forest, &Rejection>,
    notation: Notation,
) -> Result<String, Error> {
    let (grammar, tokens, limits) = match subject {
        Ok(forest) => (forest.grammar(), forest.tokens(), forest.limits()),
        Err(it) => (it.parser.grammar(), it.tokens(), &it.parser.limits),
    };
    limits.check(Limit::Page, tokens.len())?;
    limits.check(Limit::Output, tokens.text().len())?;
    let mut names = Names::default();
    let forest = subject.ok().map(|forest| forest_json(forest, &mut names)).transpose()?;
    let table = match subject {
        _ if tokens.len() > MOST_TABLE_TOKENS => None,
        Ok(forest) => Some(forest.table()?),
        Err(rejection) => Some(rejection.parser.table(tokens)?),
    };
    let table = json!(table.and_then(|table| table_json(&table, &mut names)));
    let error = json!(subject.err().map(|it| {
        json!({ "message": it.to_string(), "hint": it.hint(), "position": it.position() })
    }));
    let ([symbols, rules], forest) =
        (names.json(grammar, notation), forest.as_deref().unwrap_or("null"));
    let (text, bounds) = (json!(tokens.text()), list(bounds(tokens)));
    let data = format!(
        r#"{{"text":{text},"bounds":{bounds},"symbols":{symbols},"rules":{rules},"forest":{forest},"table":{table},"error":{error}}}"#
    );
    limits.check(Limit::Output, data.len())?;
    let mut safe = String::with_capacity(data.len());
    for c in data.chars() {
        match c == '<' || is_hidden(c) {
            true => safe += &format!("\\u{:04x}", u32::from(c)),
            false => safe.push(c),
        }
    }
    Ok(safe)
}

/// A long list, which as a [`Value`] would take many times the memory of its text.
fn list(numbers: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    let mut text = String::from("[");
    for number in numbers {
        let comma = if text.len() > 1 { "," } else { "" };
        write!(text, "{comma}{number}").expect("a string takes all");
    }
    text + "]"
}

/// Where each token starts and ends, in the UTF-16 units that JavaScript counts.
fn bounds(tokens: &Tokens) -> impl Iterator<Item = usize> {
    let ranges = (0..tokens.len()).map(|position| tokens.cleaned_range(position..position + 1));
    ranges.flat_map(|range| [range.start, range.end]).scan((0, 0), |(bytes, units), offset| {
        let offset = offset.max(*bytes);
        *units += tokens.text()[*bytes..offset].encode_utf16().count();
        *bytes = offset;
        Some(*units)
    })
}

fn forest_json(forest: &Forest, names: &mut Names) -> Result<String, Error> {
    let (listing, tokens) = (Listing::new(forest, Some(Limit::Page))?, forest.tokens());
    let (mut numbers, mut weights, mut texts) = (Vec::<i32>::new(), Vec::new(), Vec::new());
    let or_none = |place: Option<usize>| place.map_or(-1, |place| place as i32);
    for (id, vertex) in listing.vertices().enumerate() {
        numbers.push(or_none(vertex.node.map(|node| names.symbol(node.symbol().id))));
        numbers
            .extend([vertex.span.start, vertex.span.len(), vertex.ways.len()].map(|it| it as i32));
        for way in &vertex.ways {
            numbers.extend([or_none(way.rule.map(|it| names.rule(it))), way.children.len() as i32]);
            numbers.extend(way.children.iter().map(|&child| id as i32 - child as i32));
            weights.extend(forest.is_weighted().then_some(way.log_weight));
        }
        let leaf = vertex.node.filter(|node| node.is_leaf());
        let is_own =
            |text: &&str| *text != &tokens.text()[tokens.cleaned_range(vertex.span.clone())];
        texts.extend(leaf.map(|leaf| leaf.text()).filter(is_own).map(|text| json!([id, text])));
        // The numbers, and their text in three stages.
        forest
            .limits()
            .check_room(4 * size_of_val(&numbers[..]) + 10 * size_of_val(&weights[..]))?;
    }
    let cycles = Value::from_iter(listing.cycles().map(|cycle| json!([cycle.start, cycle.end])));
    let (numbers, weights) = (list(numbers), list(weights.into_iter().map(Value::from)));
    let (root, texts, picks) = (listing.root(), json!(texts), preferred_picks(forest, names)?);
    Ok(format!(
        r#"{{"numbers":{numbers},"weights":{weights},"cycles":{cycles},"texts":{texts},"root":{root},"picks":{picks}}}"#
    ))
}

/// The page begins with each node's first alternative. ANTLR and Lark may prefer another.
fn preferred_picks(forest: &Forest, names: &mut Names) -> Result<Value, Error> {
    if forest.grammar().tool().is_none() || forest.is_weighted() || !forest.is_ambiguous() {
        return Ok(json!([]));
    }
    let ambiguous = forest.nodes()?.filter(|node| node.is_ambiguous());
    let ambiguous = FxHashSet::from_iter(ambiguous.map(|node| (node.symbol(), node.span())));
    let tree = forest.tree()?;
    let chosen = tree.nodes().filter(|node| ambiguous.contains(&(node.symbol(), node.span())));
    let families = chosen.map(|parent| {
        let family = [parent].into_iter().chain(parent.children());
        Value::from_iter(
            family.map(|it| json!([names.symbol(it.symbol().id), it.span().start, it.span().end])),
        )
    });
    Ok(families.collect())
}

fn table_json(table: &Chart, names: &mut Names) -> Option<Value> {
    let entries: usize = table.cells().map(|cell| cell.symbols().count()).sum();
    let most = (MOST_POINTERS / entries.max(1)).min(MOST_POINTERS_OF_ENTRY);
    let all = table.cells().flat_map(|cell| cell.entries().map(move |entry| (cell.span(), entry)));
    let all = all.map(|(span, (symbol, mut pointers))| {
        let listed = Value::from_iter(pointers.by_ref().take(most).map(|pointer| {
            let children = pointer
                .children()
                .map(|(it, span)| json!([names.symbol(it.id), span.start, span.end]));
            let children = Value::from_iter(children);
            json!({ "rule": names.rule(pointer.rule().id), "children": children })
        }));
        let node = [names.symbol(symbol.id), span.start, span.end];
        json!({ "node": node, "pointers": listed, "hasMore": pointers.next().is_some() })
    });
    (most > 0).then(|| all.collect())
}

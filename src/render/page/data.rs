//! The JSON that a page is given. `script/data.js` describes it.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::json::{list, object, or_null, string};
use crate::forest::listing::Listing;
use crate::grammar::{Grammar, Kind, RuleId, Sym};
use crate::render::excerpt;
use crate::{Chart, Forest, Limit, Notation, Rejection, Result, Tokens};

/// A longer sentence has no table.
const MOST_TABLE_TOKENS: usize = 25;
/// The entries of a table share so many back-pointers. With more entries there is no table.
const MOST_POINTERS: usize = 20_000;
/// Under a low limit on the page, there are fewer: one for so many of the forest's items.
const ITEMS_PER_POINTER: usize = 10;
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

    fn node(&mut self, symbol: Sym, span: Range<usize>) -> String {
        list([self.symbol(symbol), span.start, span.end])
    }

    fn symbols_json(&self, grammar: &Grammar) -> String {
        list(self.symbols.iter().map(|&id| grammar.symbol(id)).map(|symbol| {
            let (name, label) = (string(symbol.name()), string(&symbol.to_string()));
            let is_placeholder =
                matches!(grammar.symbol_data(symbol.id).kind, Kind::Placeholder(_));
            object(&[
                ("name", &name),
                ("label", &label),
                ("isTerminal", &symbol.is_terminal()),
                ("isPlaceholder", &is_placeholder),
            ])
        }))
    }

    fn rules_json(&self, grammar: &Grammar, notation: Notation) -> String {
        list(self.rules.iter().map(|&id| grammar.rule(id)).map(|rule| {
            object(&[
                ("text", &string(&excerpt(&rule.written_in(notation), LONGEST_RULE))),
                ("file", &or_null(rule.file().map(string))),
                ("line", &or_null(rule.place().map(|place| place.line()))),
            ])
        }))
    }
}

pub(super) fn json(subject: Result<&Forest, &Rejection>, notation: Notation) -> Result<String> {
    let (grammar, tokens, limits) = match subject {
        Ok(forest) => (forest.grammar(), forest.tokens(), forest.limits()),
        Err(it) => (it.parser.grammar(), it.tokens(), &it.parser.limits),
    };
    limits.check(Limit::Page, tokens.len())?;
    limits.check(Limit::Output, tokens.text().len())?;
    // Each bound is a string of its own until they are joined, and the page copies the data twice.
    limits.check_room(100 * tokens.len() + 4 * tokens.text().len())?;
    let mut names = Names::default();
    let forest = subject.ok().map(|forest| forest_json(forest, &mut names)).transpose()?;
    let table = match subject {
        _ if tokens.len() > MOST_TABLE_TOKENS => None,
        Ok(forest) => table_json(&forest.table()?, &mut names),
        Err(rejection) => table_json(&rejection.parser.table(tokens)?, &mut names),
    };
    let error = subject.err().map(|it| {
        let message = string(&it.to_string());
        let hint = it.hint().or_else(|| Some(it.fix()?.to_string()));
        let hint = or_null(hint.as_deref().map(string));
        object(&[("message", &message), ("hint", &hint), ("position", &it.position())])
    });
    let data = object(&[
        ("text", &string(tokens.text())),
        ("bounds", &list(bounds(tokens))),
        ("symbols", &names.symbols_json(grammar)),
        ("rules", &names.rules_json(grammar, notation)),
        ("forest", &or_null(forest)),
        ("table", &or_null(table)),
        ("error", &or_null(error)),
        ("missing", &list((0..tokens.len()).filter(|&at| tokens.is_missing(at..at + 1)))),
        ("removed", &list(tokens.removed().map(string))),
    ]);
    limits.check(Limit::Output, data.len())?;
    Ok(data)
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

fn forest_json(forest: &Forest, names: &mut Names) -> Result<String> {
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
        texts.extend(
            leaf.map(|leaf| leaf.text())
                .filter(is_own)
                .map(|text| list([id.to_string(), string(text)])),
        );
        // The numbers, and their text in three stages.
        forest
            .limits()
            .check_room(4 * size_of_val(&numbers[..]) + 10 * size_of_val(&weights[..]))?;
    }
    let weights =
        weights.into_iter().map(|weight: f64| or_null(weight.is_finite().then_some(weight)));
    Ok(object(&[
        ("numbers", &list(numbers)),
        ("weights", &list(weights)),
        ("cycles", &list(listing.cycles().map(|cycle| list([cycle.start, cycle.end])))),
        ("texts", &list(texts)),
        ("root", &listing.root()),
        ("picks", &list(preferred_picks(forest, names)?)),
    ]))
}

/// The page begins with each node's first alternative. ANTLR and Lark may prefer another.
fn preferred_picks(forest: &Forest, names: &mut Names) -> Result<Vec<String>> {
    if forest.grammar().data().preference.is_none()
        || forest.is_weighted()
        || !forest.is_ambiguous()
    {
        return Ok(Vec::new());
    }
    let ambiguous = forest.nodes()?.filter(|node| node.is_ambiguous());
    let ambiguous = FxHashSet::from_iter(ambiguous.map(|node| (node.symbol().id, node.span())));
    let tree = forest.tree()?;
    let families = tree.families().filter(|family| ambiguous.contains(&family[0]));
    Ok(families
        .map(|it| list(it.into_iter().map(|(symbol, span)| names.node(symbol, span))))
        .collect())
}

fn table_json(table: &Chart, names: &mut Names) -> Option<String> {
    let most_pointers =
        MOST_POINTERS.min(table.limits.get(Limit::Page) as usize / ITEMS_PER_POINTER);
    let entries: usize = table.cells().map(|cell| cell.symbols().count()).sum();
    let most = (most_pointers / entries.max(1)).min(MOST_POINTERS_OF_ENTRY);
    let all = table.cells().flat_map(|cell| cell.entries().map(move |entry| (cell.span(), entry)));
    let all = all.map(|(span, (symbol, mut pointers))| {
        let listed = list(pointers.by_ref().take(most).map(|pointer| {
            let children = list(pointer.children().map(|(child, span)| names.node(child.id, span)));
            object(&[("rule", &names.rule(pointer.rule().id)), ("children", &children)])
        }));
        let (node, has_more) = (names.node(symbol.id, span), pointers.next().is_some());
        object(&[("node", &node), ("pointers", &listed), ("hasMore", &has_more)])
    });
    (most > 0).then(|| list(all))
}

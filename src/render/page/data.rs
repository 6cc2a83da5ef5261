//! The JSON that a page is given. `script/model/data.js` describes it.

use rustc_hash::FxHashSet;

use super::json::{list, object, or_null, string};
use super::names::Names;
use super::part::Part;
use super::table::table_json;
use crate::forest::listing::Listing;
use crate::{Forest, Limit, Notation, Rejection, Result, Tokens};

pub(super) fn json(
    subject: Result<&Forest, &Rejection>,
    part: Option<&Part>,
    notation: Notation,
) -> Result<String> {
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
    let table = table_json(subject, &mut names)?;
    let start = names.symbol(grammar.start().id);
    let data = object(&[
        ("text", &string(tokens.text())),
        ("bounds", &list(bounds(tokens))),
        ("symbols", &names.symbols_json(grammar)),
        ("rules", &names.rules_json(grammar, notation)),
        ("forest", &or_null(forest)),
        ("start", &start),
        ("part", &or_null(part.map(Part::json))),
        ("table", &table),
        ("error", &or_null(subject.err().map(error_json))),
        ("missing", &list((0..tokens.len()).filter(|&at| tokens.is_missing(at..at + 1)))),
        ("removed", &list(tokens.removed().map(string))),
    ]);
    limits.check(Limit::Output, data.len())?;
    Ok(data)
}

fn error_json(rejection: &Rejection) -> String {
    let hint = rejection.hint().or_else(|| Some(rejection.fix()?.to_string()));
    object(&[
        ("message", &string(&format!("{rejection:#}"))),
        ("hint", &or_null(hint.as_deref().map(string))),
        ("position", &rejection.position()),
        ("line", &rejection.place().line()),
        ("column", &rejection.place().column()),
    ])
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
        ("mostDigits", &forest.limits().get(Limit::Digits)),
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

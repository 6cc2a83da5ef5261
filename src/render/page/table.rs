//! The CYK table in a page's data.

use std::ops::Range;

use super::json::{list, object, string};
use super::names::Names;
use crate::chart::Cell;
use crate::{Chart, Forest, Limit, Rejection, Result};

/// A longer sentence has no table.
const MOST_TOKENS: usize = 25;
/// The entries of a table share so many back-pointers. With more entries there is no table.
const MOST_POINTERS: usize = 20_000;
/// Under a low limit on the page, there are fewer: one for so many of the forest's items.
const ITEMS_PER_POINTER: usize = 10;
const MOST_POINTERS_OF_ENTRY: usize = 50;

/// The list of the entries, or a string that says why there is none.
pub(super) fn table_json(
    subject: Result<&Forest, &Rejection>,
    names: &mut Names,
) -> Result<String> {
    let tokens = subject.map_or_else(Rejection::tokens, Forest::tokens);
    if tokens.len() > MOST_TOKENS {
        let length = tokens.len();
        let reason =
            format!("It is shown for up to {MOST_TOKENS} tokens, and this text has {length}.");
        return Ok(string(&reason));
    }
    let table = match subject {
        Ok(forest) => forest.table()?,
        Err(rejection) => rejection.parser.table(tokens)?,
    };
    let room = MOST_POINTERS.min(table.limits.get(Limit::Page) as usize / ITEMS_PER_POINTER);
    let entries: usize = cells(&table).map(|cell| cell.symbols().count()).sum();
    if entries > room {
        return Ok(string(&format!(
            "It is shown for up to {room} entries, and this one has {entries}."
        )));
    }
    let most = (room / entries.max(1)).min(MOST_POINTERS_OF_ENTRY);
    Ok(list(cells(&table).flat_map(|cell| entries_json(&cell, most, names))))
}

/// The empty spans all have the same entries, so only the first is given.
fn cells(table: &Chart) -> impl Iterator<Item = Cell<'_>> {
    const FIRST_EMPTY: Range<usize> = 0..0;
    table.cells().chain([table.cell(FIRST_EMPTY)])
}

fn entries_json(cell: &Cell<'_>, most_pointers: usize, names: &mut Names) -> Vec<String> {
    let entries = cell.entries().map(|(symbol, mut pointers)| {
        let listed = list(pointers.by_ref().take(most_pointers).map(|pointer| {
            let children = list(pointer.children().map(|(child, span)| names.node(child.id, span)));
            object(&[("rule", &names.rule(pointer.rule().id)), ("children", &children)])
        }));
        let node = names.node(symbol.id, cell.span());
        let has_more = pointers.next().is_some();
        object(&[("node", &node), ("pointers", &listed), ("hasMore", &has_more)])
    });
    entries.collect()
}

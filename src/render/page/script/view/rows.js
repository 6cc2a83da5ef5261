// The words of a node's alternatives, each child in its brackets, so that no two read alike.

import { isSame, keyOf } from "../model/data.js";
import { html } from "./dom.js";
import { nameOf, phraseOf } from "./words.js";

/** @import { Constituent, Data } from "../model/data.js" */

/**
 * @typedef {{name?: string, words: string, span?: string, isMarked?: boolean}} Piece A child, or a gap.
 */

/** A longer row shows only the children that differ, with their neighbours. */
const MOST_CHILDREN = 10;
const LONGEST_CHILD = 36;
const LONGEST_NEIGHBOUR = 18;

/**
 * @param {Data} data
 * @param {Constituent[][]} rows The children of each alternative.
 */
export function rowsOf(data, rows) {
  const [firstKeys, ...otherKeys] = rows.map((row) => new Set(row.map((child) => keyOf(child))));
  // The first row is held against all others, and each other against the first.
  const drafts = rows.map((row, index) => {
    const others = index === 0 ? otherKeys : [firstKeys];
    const places = row.flatMap((child, at) => (others.some((keys) => !keys.has(keyOf(child))) ? [at] : []));
    const differing = places.slice(0, MOST_CHILDREN);
    const pieces = piecesOf(data, row, differing, false);
    return { row, differing, pieces, reading: JSON.stringify(pieces) };
  });
  const byReading = Map.groupBy(drafts, (draft) => draft.reading);
  return drafts.map(({ row, differing, pieces, reading }) => {
    const twins = (byReading.get(reading) ?? []).filter((other) => other.row !== row);
    const partings = twins.map((twin) => partingOf(row, twin.row));
    return contentOf(twins.length ? piecesOf(data, row, [...differing, ...partings], true) : pieces);
  });
}

/**
 * How many children two rows have in common at their start.
 * @param {Constituent[]} one
 * @param {Constituent[]} other
 */
function partingOf(one, other) {
  let at = 0;
  while (one[at] && other[at] && isSame(one[at], other[at])) at++;
  return at;
}

/**
 * @param {Data} data
 * @param {Constituent[]} children
 * @param {number[]} differing Their places among the children.
 * @param {boolean} withSpans
 * @returns {Piece[]}
 */
function piecesOf(data, children, differing, withSpans) {
  const near = new Set([0, ...differing.flatMap((at) => [at - 1, at, at + 1])]);
  const isLong = children.length > MOST_CHILDREN;
  const isShown = (/** @type {number} */ at) => !isLong || near.has(at);
  return children.flatMap((child, at) => {
    if (!isShown(at)) return isShown(at - 1) ? [{ words: "…" }] : [];
    const isBare = data.symbols[child.symbol].isTerminal && !withSpans;
    const name = isBare ? undefined : nameOf(data, child.symbol);
    const span = withSpans ? `@${child.start}..${child.end}` : undefined;
    const isMarked = isLong && differing.includes(at);
    const words = phraseOf(data, child, isLong && !isMarked ? LONGEST_NEIGHBOUR : LONGEST_CHILD);
    return [{ name, span, words, isMarked }];
  });
}

/** @param {Piece[]} pieces */
function contentOf(pieces) {
  if (!pieces.length) return ["ε"];
  return pieces.flatMap(({ name, span, words, isMarked }) => {
    const content = name === undefined ? [words] : ["[", html("sub", {}, name, span), ` ${words}]`];
    return [...(isMarked ? [html("mark", {}, ...content)] : content), " "];
  });
}

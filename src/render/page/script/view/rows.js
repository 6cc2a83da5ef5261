// The words of a node's alternatives, each child in its brackets, so that no two read alike.

import { keyOf } from "../model/data.js";
import { html } from "./dom.js";
import { nameOf, phraseOf } from "./words.js";

/** @import { Constituent, Data } from "../model/data.js" */

/**
 * @typedef {{name?: string, words: string, span?: string}} Piece A child, or a gap.
 */

/** A longer row shows only the children that differ, with their neighbours. */
const MOST_CHILDREN = 10;
const LONGEST_CHILD = 36;

/**
 * @param {Data} data
 * @param {Constituent[][]} rows The children of each alternative.
 */
export function rowsOf(data, rows) {
  const [firstKeys, ...otherKeys] = rows.map((row) => new Set(row.map((child) => keyOf(child))));
  /** The first row is held against all others, and each other against the first. */
  const differences = rows.map((row, index) => {
    const others = index === 0 ? otherKeys : [firstKeys];
    const differs = row.map((child) => others.some((keys) => !keys.has(keyOf(child))));
    // A row can also differ by lacking an empty child.
    const parting = row.findIndex((child, at) => !rows[0][at] || keyOf(child) !== keyOf(rows[0][at]));
    if (index > 0 && !differs.includes(true)) differs[parting < 0 ? row.length - 1 : parting] = true;
    return differs.flatMap((isDifferent, at) => (isDifferent ? [at] : []));
  });
  const brief = rows.map((row, index) => piecesOf(data, row, differences[index].slice(0, MOST_CHILDREN), false));
  const alike = Map.groupBy(brief, (pieces) => JSON.stringify(pieces));
  return brief.map((pieces, index) => {
    const isClear = alike.get(JSON.stringify(pieces))?.length === 1;
    return contentOf(isClear ? pieces : piecesOf(data, rows[index], differences[index], true));
  });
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
  const isShown = (/** @type {number} */ at) => children.length <= MOST_CHILDREN || near.has(at);
  return children.flatMap((child, at) => {
    if (!isShown(at)) return isShown(at - 1) ? [{ words: "…" }] : [];
    const isBare = data.symbols[child.symbol].isTerminal && !withSpans;
    const name = isBare ? undefined : nameOf(data, child.symbol);
    const span = withSpans ? `@${child.start}..${child.end}` : undefined;
    return [{ name, span, words: phraseOf(data, child, LONGEST_CHILD) }];
  });
}

/** @param {Piece[]} pieces */
function contentOf(pieces) {
  if (!pieces.length) return ["ε"];
  return pieces.flatMap(({ name, span, words }) =>
    name === undefined ? [`${words} `] : ["[", html("sub", {}, name, span), ` ${words}] `],
  );
}

// What `data.rs` gives the page, and the words that the whole script shares.

/**
 * @typedef {object} Data
 * @property {string} text
 * @property {number[]} bounds The start and the end of each token in `text`.
 * @property {GrammarSymbol[]} symbols
 * @property {Rule[]} rules
 * @property {PackedForest | null} forest
 * @property {number} start The start symbol.
 * @property {{trees: number, share: number | null} | null} part If the forest is only what so many best trees use.
 * @property {TableEntry[] | string} table Or why there is none. Of the empty spans it has only the first.
 * @property {Rejection | null} error
 * @property {number[]} missing The positions of the tokens that a repair has put in.
 * @property {string[]} removed What it has taken out.
 *
 * @typedef {{name: string, label: string, isTerminal: boolean, isPlaceholder: boolean}} GrammarSymbol
 *   A placeholder is the name of a nonterminal as a token.
 * @typedef {{text: string, file: string | null, line: number | null}} Rule
 * @typedef {{message: string, hint: string | null, position: number, line: number, column: number}} Rejection
 * @typedef {[symbol: number, start: number, end: number]} PackedNode
 *
 * @typedef {object} PackedForest
 * @property {number[]} numbers For each vertex its symbol, start, length and number of ways. Then for
 *   each way its rule, its number of children, and how far back in the list each is. None is -1.
 * @property {(number | null)[]} weights The log weight of each way, or empty. Null is weight 0.
 * @property {[number, number][]} cycles The stretches of vertices that are each other's descendants.
 * @property {[number, string][]} texts The leaves whose text is not that of their tokens.
 * @property {number} root
 * @property {number} mostDigits Of a count.
 * @property {PackedNode[][]} picks Nodes of the first tree, each followed by its children.
 *
 * @typedef {object} TableEntry
 * @property {PackedNode} node
 * @property {{rule: number, children: PackedNode[]}[]} pointers
 * @property {boolean} hasMore
 *
 * @typedef {{start: number, end: number}} Span
 * @typedef {Span & {symbol: number}} Constituent A symbol over a span, whatever its subtree.
 * @typedef {{anchor: Constituent, path: number[]}} Place A tree can have an empty constituent several times.
 *   This tells them apart, by the children to take from the nearest node above that is not empty.
 */

/** The symbol of a prefix, which stands for the first few children of a node. */
export const PREFIX = -1;

/**
 * Equal for equal constituents in equal places.
 * @param {Constituent} constituent
 * @param {Place} [place]
 * @returns {string}
 */
export function keyOf({ symbol, start, end }, place) {
  const key = `${symbol}@${start}..${end}`;
  return place ? `${key}/${keyOf(place.anchor)}/${place.path}` : key;
}

/**
 * @param {PackedNode} node
 * @returns {Constituent}
 */
export function unpacked([symbol, start, end]) {
  return { symbol, start, end };
}

/**
 * @param {Span} outer
 * @param {Span} inner
 */
export function covers(outer, inner) {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/**
 * @param {Span} one
 * @param {Span} other
 */
export function hasSameSpan(one, other) {
  return one.start === other.start && one.end === other.end;
}

/**
 * @param {Constituent} one
 * @param {Constituent} other
 */
export function isSame(one, other) {
  return one.symbol === other.symbol && hasSameSpan(one, other);
}

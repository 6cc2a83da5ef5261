// The cells of the CYK table, in the order in which a textbook fills them: the shortest spans first.

import { hasSameSpan, unpacked } from "../model/data.js";

/** @import { Constituent, Span, TableEntry } from "../model/data.js" */

/**
 * @typedef {{symbol: number, rule: number, children: Constituent[]}} Pointer
 *
 * @typedef {object} Cell
 * @property {number} start
 * @property {number} end
 * @property {number} step After so many steps it is filled. An empty span needs none.
 * @property {TableEntry[]} entries
 */

export class Cells {
  /** @type {Map<string, Cell>} */
  #bySpan = new Map();

  /**
   * @param {TableEntry[]} entries
   * @param {number} tokens
   */
  constructor(entries, tokens) {
    this.tokens = tokens;
    /** @type {Cell[]} Those of one token or more. */
    this.steps = [];
    const grouped = Map.groupBy(entries, ({ node: [, start, end] }) => `${start}..${end}`);
    for (let length = 1; length <= tokens; length++) {
      for (let start = 0, end = length; end <= tokens; start++, end++) {
        const cell = { start, end, step: this.steps.length + 1, entries: grouped.get(`${start}..${end}`) ?? [] };
        this.steps.push(cell);
        this.#bySpan.set(`${start}..${end}`, cell);
      }
    }
    // The data has the entries of an empty span once, since they are the same everywhere.
    const empty = grouped.get("0..0") ?? [];
    this.shortest = empty.length ? 0 : 1;
    for (let start = 0; start <= tokens && empty.length; start++) {
      this.#bySpan.set(`${start}..${start}`, { start, end: start, step: 0, entries: empty });
    }
  }

  /** @param {Span} span */
  at({ start, end }) {
    return this.#bySpan.get(`${start}..${end}`);
  }

  all() {
    return [...this.#bySpan.values()];
  }
}

/**
 * A cell's back-pointers, each after those that put its children into that same cell.
 * @param {Cell} cell
 * @param {TableEntry[]} entries The cell's, in the order that settles a tie.
 * @param {(symbol: number) => boolean} isTerminal
 */
export function pointersInOrder(cell, entries, isTerminal) {
  const placed = (/** @type {Constituent} */ child) =>
    cell.start === cell.end ? { ...child, start: cell.start, end: cell.end } : child;
  /** @type {Pointer[]} */
  const pointers = entries.flatMap(({ node: [symbol], pointers }) =>
    pointers.map(({ rule, children }) => ({ symbol, rule, children: children.map(unpacked).map(placed) })),
  );
  const needs = pointers.map((pointer) => {
    const here = pointer.children.filter((child) => hasSameSpan(child, cell) && !isTerminal(child.symbol));
    return { pointer, symbols: new Set(here.map((child) => child.symbol)) };
  });
  const waiting = Map.groupBy(
    needs.flatMap((need) => [...need.symbols].map((symbol) => ({ symbol, need }))),
    ({ symbol }) => symbol,
  );
  const ordered = new Set(needs.filter((need) => !need.symbols.size).map((need) => need.pointer));
  // A set also visits what is added on the way.
  for (const { symbol } of ordered) {
    for (const { need } of waiting.get(symbol) ?? []) {
      need.symbols.delete(symbol);
      if (!need.symbols.size) ordered.add(need.pointer);
    }
    waiting.delete(symbol);
  }
  // Where an entry lists only some of its back-pointers, the one that it began with may be missing.
  return [...new Set([...ordered, ...pointers])];
}

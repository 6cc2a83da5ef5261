// The triangle of cells, with the words and their positions beneath it.

import { covers, hasSameSpan, keyOf } from "../model/data.js";
import { byId, html, refill } from "../view/dom.js";
import { nameOf, phraseOf, spoken } from "../view/words.js";

/** @import { Data, Span, TableEntry } from "../model/data.js" */
/** @import { Cell, Cells } from "./cells.js" */

/**
 * @typedef {Span & {symbol?: number}} Source What a back-pointer or a split comes from.
 * @typedef {{choose: (cell: Cell) => void, point: (span: Span | undefined) => void}} GridActions
 */

/** A cell with more shows the start symbol, the names that are cited, and those that trees use. */
const MOST_NAMES = 10;

export class Grid {
  /** @type {Map<Cell, HTMLElement>} */
  #buttons = new Map();
  /** @type {Set<string>} The constituents of the trees that are left. */
  #used = new Set();
  /** @type {Source[]} */
  #sources = [];
  #filled = 0;

  /**
   * @param {Data} data
   * @param {Cells} cells
   * @param {GridActions} actions
   */
  constructor(data, cells, actions) {
    this.data = data;
    this.cells = cells;
    const rows = [];
    for (let length = cells.tokens; length >= cells.shortest; length--) rows.push(this.#row(length, actions));
    const positions = Array.from({ length: cells.tokens + 1 }, (_, position) => position);
    const words = html("tr", {}, html("th", {}), ...positions.map((position) => this.#word(position)));
    const numbers = positions.map((position) => html("td", { id: `position-${position}` }, String(position)));
    refill(
      "cells",
      html("tbody", {}, ...rows),
      html("tfoot", {}, words, html("tr", { class: "positions" }, html("th", { scope: "row" }, "at"), ...numbers)),
    );
  }

  /**
   * @param {number} length
   * @param {GridActions} actions
   */
  #row(length, { choose, point }) {
    const row = html("tr", {}, html("th", { scope: "row", title: `Length ${length}` }, String(length)));
    for (let start = 0, cell; (cell = this.cells.at({ start, end: start + length })); start++) {
      const own = cell;
      const button = html("button", {
        id: `cell-${own.start}-${own.end}`,
        "data-span": `${own.start}..${own.end}`,
        click: () => choose(own),
        mouseenter: () => point(own),
        mouseleave: () => point(undefined),
      });
      this.#buttons.set(own, button);
      row.append(html("td", {}, button));
    }
    return row;
  }

  /** @param {number} position After the last word comes the end of the text. */
  #word(position) {
    const isWrong = this.data.error?.position === position;
    const isEnd = position === this.cells.tokens;
    const words = isEnd ? isWrong && "the end" : phraseOf(this.data, { start: position, end: position + 1 }, 20);
    const word = html("th", { id: `word-${position}`, scope: "col" }, isWrong && "✗ ", words);
    word.classList.toggle("word", !isEnd);
    word.classList.toggle("wrong", isWrong);
    if (isWrong) word.title = "No sentence goes on like this";
    return word;
  }

  /** @param {Set<string>} used The constituents to show in bold. */
  showUsed(used) {
    this.#used = used;
    for (const cell of this.#buttons.keys()) this.#showNames(cell);
  }

  /**
   * The start symbol first, and then what some tree has.
   * @param {Cell} cell
   * @returns {TableEntry[]}
   */
  ranked(cell) {
    const rank = (/** @type {TableEntry} */ { node: [symbol] }) =>
      2 * Number(symbol === this.data.start && cell.entries.length > MOST_NAMES) +
      Number(this.#used.has(keyOf({ ...cell, symbol })));
    return cell.entries.toSorted((a, b) => rank(b) - rank(a));
  }

  /** @param {Cell} cell */
  #showNames(cell) {
    const cited = new Set(this.#sources.filter((it) => hasSameSpan(it, cell)).map((it) => it.symbol));
    const symbols = this.ranked(cell).map((entry) => entry.node[0]);
    const shown = symbols.filter((symbol, index) => index < MOST_NAMES || cited.has(symbol));
    const names = shown.map((symbol) => {
      const tag = this.#used.has(keyOf({ ...cell, symbol })) ? "b" : "span";
      return html(tag, { class: cited.has(symbol) ? "name cited" : "name" }, nameOf(this.data, symbol));
    });
    const hidden = symbols.length - shown.length;
    const rest = symbols.length ? hidden > 0 && `+${hidden}` : "∅";
    this.#button(cell).replaceChildren(...names, rest ? html("span", { class: "muted" }, rest) : "");
    this.#label(cell);
  }

  /** @param {Cell} cell */
  #label(cell) {
    const names = () => cell.entries.map((entry) => nameOf(this.data, entry.node[0])).join(", ") || "empty";
    const content = cell.step > this.#filled ? "not filled yet" : names();
    this.#button(cell).ariaLabel = spoken(`${cell.start}..${cell.end}: ${content}`);
  }

  /** @param {Cell} cell */
  #button(cell) {
    return /** @type {HTMLElement} */ (this.#buttons.get(cell));
  }

  /** @param {number} filled */
  showFilled(filled) {
    this.#filled = filled;
    for (const [cell, button] of this.#buttons) {
      button.classList.toggle("unfilled", cell.step > filled);
      this.#label(cell);
    }
  }

  /** @param {Cell | undefined} chosen */
  showChosen(chosen) {
    for (const [cell, button] of this.#buttons) {
      button.ariaPressed = String(cell === chosen);
      button.tabIndex = cell === (chosen ?? this.cells.steps[0]) ? 0 : -1;
    }
  }

  /** @param {Cell} cell */
  focus(cell) {
    this.#button(cell).focus({ preventScroll: true });
  }

  /**
   * Marks nonterminals in their cells, and terminals among the words.
   * @param {Cell | undefined} chosen It is not marked as its own source, though its names are.
   * @param {Source[]} sources
   */
  showSources(chosen, sources) {
    const isTerminal = (/** @type {Source} */ it) => it.symbol !== undefined && this.data.symbols[it.symbol].isTerminal;
    const before = this.#sources;
    this.#sources = sources.filter((it) => !isTerminal(it));
    for (const source of [...before, ...this.#sources]) {
      const cell = this.cells.at(source);
      if (!cell) continue;
      const isSource = cell !== chosen && this.#sources.some((it) => hasSameSpan(it, cell));
      this.#button(cell).classList.toggle("source", isSource);
      this.#showNames(cell);
    }
    for (let start = 0; start < this.cells.tokens; start++) {
      const isSource = sources.some((it) => isTerminal(it) && covers(it, { start, end: start + 1 }));
      byId(`word-${start}`).classList.toggle("source", isSource);
    }
  }

  /**
   * Scrolls the grid to a cell, and to as many of the marked ones as fit in with it.
   * @param {Cell} cell
   */
  reveal(cell) {
    for (const button of [...byId("cells").querySelectorAll("button.source"), this.#button(cell)]) {
      const [frame, wanted] = [this.#frame(), button.getBoundingClientRect()];
      const across = Math.min(wanted.left - frame.left, Math.max(wanted.right - frame.right, 0));
      const down = Math.min(wanted.top - frame.top, Math.max(wanted.bottom - frame.bottom, 0));
      byId("grid").scrollBy(across, down);
    }
  }

  /** What can be seen of the cells, between the lengths and the words, which do not scroll. */
  #frame() {
    const grid = byId("grid");
    const { left, top } = grid.getBoundingClientRect();
    const lengths = /** @type {HTMLElement} */ (grid.querySelector("th"));
    const words = /** @type {HTMLElement} */ (grid.querySelector("tfoot"));
    return {
      left: left + lengths.offsetWidth,
      right: left + grid.clientWidth,
      top,
      bottom: top + grid.clientHeight - words.offsetHeight,
    };
  }
}

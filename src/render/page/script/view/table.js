// The CYK table, filled cell by cell in the textbook's order: the shortest spans first.

import { hasSameSpan, keyOf, unpacked } from "../model/data.js";
import { byId, html, refill } from "./dom.js";
import { constituentName, nameOf, phraseOf, ruleWithLine } from "./words.js";

/** @import { Data, Span, TableEntry } from "../model/data.js" */

/** @typedef {Span & {entries: TableEntry[], button: HTMLElement}} Cell */

const MOST_NAMES = 3;

export class TablePanel {
  /** @type {Cell[]} */
  #cells = [];
  #filled = 0;
  /** @type {Cell | undefined} */
  #chosen;
  /** @type {Set<string>} The constituents of the trees that are left. */
  #used = new Set();

  /**
   * @param {Data} data
   * @param {TableEntry[]} entries
   * @param {(span: Span | undefined) => void} mark
   */
  constructor(data, entries, mark) {
    this.data = data;
    const tokens = data.bounds.length / 2;
    const rows = [];
    for (let length = 1; length <= tokens; length++) {
      const row = html("tr", {}, html("th", { scope: "row" }, String(length)));
      for (let start = 0; start + length <= tokens; start++) {
        const span = { start, end: start + length };
        const events = {
          click: () => this.#choose(cell),
          mouseenter: () => mark(span),
          mouseleave: () => mark(undefined),
        };
        const button = html("button", { id: `cell-${start}-${span.end}`, ...events });
        const cell = { ...span, entries: entries.filter((it) => hasSameSpan(unpacked(it.node), span)), button };
        this.#cells.push(cell);
        row.append(html("td", {}, button));
      }
      rows.unshift(row);
    }
    const words = this.#cells.slice(0, tokens).map((cell) => html("th", { scope: "col" }, phraseOf(data, cell, 20)));
    refill("cells", html("tbody", {}, ...rows), html("tfoot", {}, html("tr", {}, html("th", {}), ...words)));

    const slider = /** @type {HTMLInputElement} */ (byId("steps"));
    slider.max = String(this.#cells.length);
    slider.oninput = () => this.#fill(slider.valueAsNumber);
    byId("restart").onclick = () => this.#fill(0);
    byId("back").onclick = () => this.#fill(this.#filled - 1);
    byId("step").onclick = () => this.#fill(this.#filled + 1);
    byId("cells").onkeydown = (event) => this.#move(event);
    byId("chart").hidden = false;
    this.#fill(this.#cells.length);
  }

  /** @param {Set<string>} used The constituents to show in bold. */
  showEntries(used) {
    this.#used = used;
    for (const { entries, button } of this.#cells) {
      const names = this.#usedFirst(entries)
        .slice(0, MOST_NAMES)
        .map((entry) =>
          html("div", {}, html(this.#isUsed(entry) ? "b" : "span", {}, nameOf(this.data, entry.node[0]))),
        );
      const rest = entries.length ? `+${entries.length - MOST_NAMES}` : "∅";
      button.replaceChildren(
        ...names,
        names.length && names.length === entries.length ? "" : html("span", { class: "muted" }, rest),
      );
    }
    this.#choose(this.#chosen);
  }

  /** @param {TableEntry} entry */
  #isUsed(entry) {
    return this.#used.has(keyOf(unpacked(entry.node)));
  }

  /** @param {TableEntry[]} entries */
  #usedFirst(entries) {
    return entries.toSorted((a, b) => Number(this.#isUsed(b)) - Number(this.#isUsed(a)));
  }

  /** @param {number} count */
  #fill(count) {
    this.#filled = Math.min(Math.max(count, 0), this.#cells.length);
    /** @type {HTMLInputElement} */ (byId("steps")).valueAsNumber = this.#filled;
    refill(
      "filled",
      `${this.#filled} of ${this.#cells.length} cells filled.`,
      this.data.forest ? " An entry in bold is in some tree that is left." : "",
    );
    this.#cells.forEach(({ button }, index) => button.classList.toggle("unfilled", index >= this.#filled));
    this.#choose(this.#cells[this.#filled - 1]);
  }

  /** @param {KeyboardEvent} event */
  #move(event) {
    const move = { ArrowLeft: [-1, -1], ArrowRight: [1, 1], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const from = this.#chosen ?? this.#cells[0];
    const to =
      move && this.#cells.find((it) => hasSameSpan(it, { start: from.start + move[0], end: from.end + move[1] }));
    if (move) event.preventDefault();
    to?.button.click();
    to?.button.focus();
  }

  /** @param {Span[]} sources */
  #showSources(sources) {
    for (const cell of this.#cells)
      cell.button.classList.toggle(
        "source",
        sources.some((it) => hasSameSpan(it, cell)),
      );
  }

  /** @param {Cell | undefined} cell */
  #choose(cell) {
    if (cell && this.#cells.indexOf(cell) >= this.#filled) return this.#fill(this.#cells.indexOf(cell) + 1);
    const { data } = this;
    this.#chosen = cell;
    for (const it of this.#cells) {
      it.button.ariaPressed = String(it === cell);
      it.button.tabIndex = it === (cell ?? this.#cells[0]) ? 0 : -1;
    }
    this.#showSources([]);
    if (!cell) return refill("cell", "Step fills the cells one by one, the shortest spans first.");
    const items = this.#usedFirst(cell.entries).flatMap(({ node, pointers, hasMore }) => [
      ...pointers.map(({ rule, children }) => {
        const parts = children.map(unpacked);
        const show = () => this.#showSources(parts.filter((it) => !data.symbols[it.symbol].isTerminal));
        const origin = parts.length ? `from ${parts.map((it) => constituentName(data, it)).join(" and ")}` : "";
        return html(
          "button",
          { class: "option", click: show, mouseenter: show, focus: show },
          html("code", {}, ruleWithLine(data, rule)),
          html("span", { class: "muted" }, origin),
        );
      }),
      ...(hasMore ? [html("p", { class: "muted" }, `${nameOf(data, node[0])} has more back-pointers.`)] : []),
    ]);
    refill(
      "cell",
      html("h2", {}, `${cell.start}..${cell.end} “${phraseOf(data, cell, 60)}”`),
      items.length
        ? html("ul", {}, ...items.map((item) => html("li", {}, item)))
        : html("p", {}, "No nonterminal derives this span."),
    );
    items[0]?.click();
  }
}

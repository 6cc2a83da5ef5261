// The CYK table as a lesson: it is filled cell by cell, and each cell can be looked into.

import { byId, refill } from "../view/dom.js";
import { Cells } from "./cells.js";
import { showCell, showUnfilled } from "./details.js";
import { Grid } from "./grid.js";

/** @import { Data, Span, TableEntry } from "../model/data.js" */
/** @import { Cell } from "./cells.js" */

/** The table of a sentence with no more tokens than this starts open. */
const FEW_TOKENS = 10;
/** How far each arrow moves the start and the end of the span. */
const MOVES = new Map([
  ["ArrowLeft", [-1, -1]],
  ["ArrowRight", [1, 1]],
  ["ArrowUp", [0, 1]],
  ["ArrowDown", [0, -1]],
]);

export class TablePanel {
  #chart = /** @type {HTMLDetailsElement} */ (byId("chart"));
  #slider = /** @type {HTMLInputElement} */ (byId("steps"));
  #filled = -1;
  /** @type {Cell | undefined} */
  #chosen;

  /**
   * @param {Data} data
   * @param {TableEntry[]} entries
   * @param {(span: Span | undefined) => void} point
   * @param {() => void} onChanged It is called when the user has changed the fragment.
   */
  constructor(data, entries, point, onChanged) {
    this.data = data;
    this.onChanged = onChanged;
    this.cells = new Cells(entries, data.bounds.length / 2);
    this.grid = new Grid(data, this.cells, { point, choose: (cell) => this.#press(cell) });
    this.grid.showUsed(new Set());
    this.startsOpen = !data.forest || this.cells.tokens <= FEW_TOKENS;

    this.#slider.max = String(this.cells.steps.length);
    this.#slider.oninput = () => this.#stepTo(this.#slider.valueAsNumber);
    byId("restart").onclick = () => this.#stepTo(0);
    byId("back").onclick = () => this.#stepTo(this.#filled - 1);
    byId("step").onclick = () => this.#stepTo(this.#filled + 1);
    byId("cells").onkeydown = (event) => this.#move(event);
    byId("chart-title").onclick = (event) => {
      event.preventDefault();
      this.#setOpen(!this.#chart.open);
      onChanged();
    };
    this.#chart.hidden = false;
  }

  /** Such as `table=open&step=3`. What is as at first is left out. */
  fragment() {
    const parameters = [];
    if (this.#chart.open !== this.startsOpen) parameters.push(`table=${this.#chart.open ? "open" : "closed"}`);
    if (this.#filled < this.cells.steps.length) parameters.push(`step=${this.#filled}`);
    return parameters.join("&");
  }

  /** @param {URLSearchParams} parameters */
  readState(parameters) {
    const step = parseInt(parameters.get("step") ?? "");
    this.#fill(Number.isNaN(step) ? Infinity : step);
    this.#setOpen(parameters.has("table") ? parameters.get("table") === "open" : this.startsOpen);
  }

  /** @param {Set<string>} used The constituents to show in bold. */
  showUsed(used) {
    this.grid.showUsed(used);
    this.#choose(this.#chosen);
  }

  /** @param {boolean} isOpen */
  #setOpen(isOpen) {
    this.#chart.open = isOpen;
    if (isOpen && this.#chosen) this.grid.reveal(this.#chosen);
  }

  /** @param {number} count */
  #stepTo(count) {
    this.#fill(count);
    // The buttons stick to the window's bottom edge, so this does not move them.
    byId("lesson").scrollIntoView({ block: "nearest" });
    this.onChanged();
  }

  /** @param {number} count */
  #fill(count) {
    const { steps } = this.cells;
    this.#filled = Math.min(Math.max(count, 0), steps.length);
    this.#slider.valueAsNumber = this.#filled;
    const bold = this.data.forest ? " Bold entries are in some tree that is left." : "";
    refill("filled", `${this.#filled} of ${steps.length} cells filled.${bold}`);
    this.grid.showFilled(this.#filled);
    this.#choose(steps[this.#filled - 1]);
  }

  /** @param {Cell} cell */
  #press(cell) {
    if (cell.step <= this.#filled) return this.#choose(cell);
    this.#fill(cell.step);
    this.onChanged();
  }

  /** @param {KeyboardEvent} event */
  #move(event) {
    const move = MOVES.get(event.key);
    if (!move || event.altKey) return;
    event.preventDefault();
    const from = this.#chosen ?? this.cells.steps[0];
    const to = this.cells.at({ start: from.start + move[0], end: from.end + move[1] });
    if (!to) return;
    this.#choose(to);
    this.grid.focus(to);
  }

  /** @param {Cell | undefined} cell */
  #choose(cell) {
    this.#chosen = cell;
    this.grid.showChosen(cell);
    if (!cell) {
      this.grid.showSources(cell, []);
      refill("cell", "Step fills the cells one by one, the shortest spans first. A row has the spans of one length.");
    } else if (cell.step > this.#filled) showUnfilled(this.grid, cell);
    else showCell(this.grid, cell);
    if (this.#chart.open) this.grid.reveal(cell ?? this.cells.steps[0]);
  }
}

// The panel beside the table: how a cell got its entries, or what was tried in vain.

import { byId, html, refill } from "../view/dom.js";
import { constituentName, nameOf, phraseOf, ruleWithLine } from "../view/words.js";
import { pointersInOrder } from "./cells.js";

/** @import { Cell } from "./cells.js" */
/** @import { Grid, Source } from "./grid.js" */

/** @typedef {{title: string, note: string, sources: Source[]}} Line */

const MOST_NAMES_OF_HALF = 6;
const FIRST_LINES = 100;

/**
 * @param {Grid} grid
 * @param {Cell} cell
 */
function headingOf({ data }, cell) {
  return html("h2", {}, `${cell.start}..${cell.end} “${phraseOf(data, cell, 60)}”`);
}

/**
 * @param {Grid} grid
 * @param {Cell} cell
 */
export function showUnfilled(grid, cell) {
  grid.showSources(cell, []);
  refill("cell", headingOf(grid, cell), html("p", {}, "It is not filled yet. Enter fills all cells up to it."));
}

/**
 * @param {Grid} grid
 * @param {Cell} cell
 * @param {number} [most] So many lines are listed.
 */
export function showCell(grid, cell, most = FIRST_LINES) {
  const lines = cell.entries.length ? pointerLines(grid, cell) : splitLines(grid, cell);
  const options = lines.slice(0, most).map(({ title, note, sources }, index) => {
    const mark = () => {
      for (const option of options) option.ariaPressed = String(option === options[index]);
      grid.showSources(cell, sources);
    };
    const click = () => {
      mark();
      grid.reveal(cell);
    };
    // The list can come up under a mouse that is at rest, which is not pointing.
    const events = { click, mousemove: () => options[index].ariaPressed === "true" || mark(), focus: click };
    const content = [html("code", {}, title), html("span", { class: "muted" }, note)];
    return html("button", { id: `pointer-${index}`, class: "option", "aria-pressed": !index, ...events }, ...content);
  });
  const more = html("button", { id: `pointer-${most}`, click: () => showCell(grid, cell, 5 * most) }, "Show more");
  const cut = cell.entries.filter((entry) => entry.hasMore).map((entry) => nameOf(grid.data, entry.node[0]));
  const tried = lines.length ? " No rule joins the parts of any split:" : "";
  refill(
    "cell",
    headingOf(grid, cell),
    !cell.entries.length && html("p", {}, `No nonterminal derives this span.${tried}`),
    html("ul", {}, ...options.map((option) => html("li", {}, option)), lines.length > most && html("li", {}, more)),
    cut.length > 0 && html("p", { class: "muted" }, `There are more back-pointers for ${cut.join(", ")}.`),
  );
  if (most === FIRST_LINES) byId("cell").scrollTop = 0;
  grid.showSources(cell, lines[0]?.sources ?? []);
}

/**
 * @param {Grid} grid
 * @param {Cell} cell
 * @returns {Line[]}
 */
function pointerLines(grid, cell) {
  const { data } = grid;
  const pointers = pointersInOrder(cell, grid.ranked(cell), (symbol) => data.symbols[symbol].isTerminal);
  return pointers.map(({ rule, children }) => {
    const names = children.map((child) => constituentName(data, child));
    const note = names.length ? `from ${names.join(" and ")}` : "from nothing";
    return { title: ruleWithLine(data.rules[rule]), note, sources: children };
  });
}

/**
 * @param {Grid} grid
 * @param {Cell} cell
 * @returns {Line[]}
 */
function splitLines(grid, { start, end }) {
  const lines = [];
  for (let split = start + 1; split < end; split++) {
    const halves = [
      { start, end: split },
      { start: split, end },
    ];
    const title = halves.map((half) => contentInWords(grid, half)).join(" and ");
    lines.push({ title, note: `split at ${split}: ${start}..${split} and ${split}..${end}`, sources: halves });
  }
  return lines;
}

/**
 * @param {Grid} grid
 * @param {import("../model/data.js").Span} span
 */
function contentInWords({ data, cells }, span) {
  const entries = cells.at(span)?.entries ?? [];
  const names = entries.slice(0, MOST_NAMES_OF_HALF).map((entry) => nameOf(data, entry.node[0]));
  if (entries.length > names.length) names.push("…");
  if (names.length) return `{${names.join(", ")}}`;
  return span.end - span.start === 1 ? `“${phraseOf(data, span, 20)}”` : "∅";
}

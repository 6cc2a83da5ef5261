// The boxes of a tree as SVG, with the text in the bottom row.

import { svg } from "./dom.js";
import { constituentName, nameOf, phraseOf, spoken } from "./words.js";

/** @import { Data } from "../model/data.js" */
/** @import { Box } from "./layout.js" */
/** @import { TreeNode } from "../model/tree.js" */

/**
 * @typedef {object} TreeActions
 * @property {(node: TreeNode, isFolded: boolean) => void} choose
 * @property {(node: TreeNode | undefined) => void} point
 */

const [BOX_HEIGHT, ROW_HEIGHT, BOX_PADDING, BOX_GAP, MARGIN] = [22, 42, 5, 4, 10];
const LONGEST_WORDS = 26;
/** From the middle of a line of text down to its baseline. */
const BASELINE = 4.5;
const FONT = { "font-family": "Helvetica, Arial, sans-serif", "font-size": "13" };

/**
 * How a saved picture is painted. Programs other than browsers know little CSS, so these become
 * attributes. On the page, the style sheet gives the colours of its theme.
 * @type {Record<string, Record<string, string>>}
 */
const PAINT = {
  text: { fill: "#222222" },
  path: { fill: "none", stroke: "#5f6670" },
  rect: { fill: "#ffffff", stroke: "#c9ced6" },
  ".words rect": { fill: "#e3f1fa", stroke: "none" },
  ".gap rect": { "stroke-dasharray": "3 3" },
  ".ambiguous rect": { fill: "#fbe3b0", stroke: "#222222" },
  ".folded": { fill: "#f5f6f8" },
  ".hides-choices": { fill: "#fbe3b0" },
};

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
ruler.font = `${FONT["font-size"]}px ${FONT["font-family"]}`;

/** @param {string | undefined} text */
function widthOf(text) {
  return text === undefined ? 0 : Math.ceil(ruler.measureText(text).width) + 2 * BOX_PADDING;
}

/**
 * A box has a label on its own row, words in the bottom row, or both.
 * @param {Data} data
 * @param {Box} box
 */
function textsOf(data, { node, gap, children }) {
  if (gap) return { label: gap };
  const words = children.length ? undefined : phraseOf(data, node.vertex, LONGEST_WORDS);
  if (data.symbols[node.vertex.symbol].isTerminal) {
    const { start, end } = node.vertex;
    const isMissing = data.missing.filter((position) => start <= position && position < end).length === end - start;
    return { words: isMissing ? `missing '${words}'` : words };
  }
  const count = node.alternatives < 1e4 ? node.alternatives : "many";
  const marks = `${node.vertex.isOnCycle ? " ↻" : ""}${count === 1 ? "" : ` · ${count}`}`;
  return { label: nameOf(data, node.vertex.symbol) + marks, words };
}

/**
 * Gives each box its texts and its middle. Each subtree has a stretch of the width to itself.
 * @param {Data} data
 * @param {Box[]} boxes
 */
function placesOf(data, boxes) {
  const places = new Map(boxes.map((box) => [box, { ...textsOf(data, box), width: 0, below: 0, left: MARGIN, x: 0 }]));
  const of = (/** @type {Box} */ box) => /** @type {NonNullable<ReturnType<typeof places.get>>} */ (places.get(box));
  for (const box of boxes.toReversed()) {
    const place = of(box);
    place.below = box.children.reduce((sum, child) => sum + of(child).width, 0);
    place.width = Math.max(place.below, widthOf(place.label) + BOX_GAP, widthOf(place.words) + BOX_GAP);
  }
  for (const box of boxes) {
    let left = of(box).left + (of(box).width - of(box).below) / 2;
    for (const child of box.children.map(of)) [child.left, left] = [left, left + child.width];
  }
  for (const box of boxes.toReversed()) {
    const [place, xs] = [of(box), box.children.map((child) => of(child).x)];
    const wanted = xs.length ? (xs[0] + xs[xs.length - 1]) / 2 : place.left + place.width / 2;
    const half = (widthOf(place.label) + BOX_GAP) / 2;
    place.x = Math.min(Math.max(wanted, place.left + half), place.left + place.width - half);
  }
  return of;
}

/**
 * @param {string} text
 * @param {number} x Its middle.
 * @param {number} y Its top.
 */
function plate(text, x, y) {
  const width = widthOf(text);
  const frame = svg("rect", { x: x - width / 2, y, width, height: BOX_HEIGHT, rx: 5 });
  return [frame, svg("text", { x, y: y + BOX_HEIGHT / 2 + BASELINE }, text)];
}

/**
 * @param {Data} data
 * @param {Box[]} boxes
 * @param {TreeNode} chosen
 * @param {TreeActions} actions
 */
export function drawTree(data, boxes, chosen, { choose, point }) {
  const of = placesOf(data, boxes);
  const topOf = (/** @type {number} */ depth) => MARGIN + depth * ROW_HEIGHT;
  const bottom = topOf(boxes.reduce((most, box) => Math.max(most, box.depth + (of(box).label ? 1 : 0)), 0));
  const [width, height] = [of(boxes[0]).width + 2 * MARGIN, bottom + BOX_HEIGHT + MARGIN];
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, width, height, ...FONT, "text-anchor": "middle" });
  // A picture shrinks a little before it has to be scrolled.
  picture.style.cssText = `width: clamp(${0.72 * width}px, 100%, ${width}px); height: auto`;
  for (const box of boxes) {
    const [{ node, gap, isFolded }, { label, words, x }, y] = [box, of(box), topOf(box.depth)];
    const stem = `M${x} ${y + BOX_HEIGHT}`;
    for (const child of box.children) {
      const down = of(child).label ? "" : `V${bottom}`;
      picture.append(svg("path", { d: `${stem}L${of(child).x} ${topOf(child.depth)}${down}` }));
    }
    const half = isFolded ? widthOf(words) / 2 : 0;
    const look = isFolded ? `folded${node.vertex.count === 1n ? "" : " hides-choices"}` : "";
    if (label && words) picture.append(svg("path", { class: look, d: `${stem}L${x - half} ${bottom}h${2 * half}Z` }));

    const events = {
      click: () => choose(node, isFolded),
      mouseenter: () => point(node),
      mouseleave: () => point(undefined),
    };
    const parts = [
      label &&
        svg("g", { class: gap ? "gap" : node.alternatives > 1 ? "ambiguous" : "", ...events }, ...plate(label, x, y)),
      words && svg("g", { class: "words", ...events }, ...plate(words, x, bottom)),
    ].filter((part) => part instanceof Element);
    picture.append(...parts);
    if (gap) continue;
    const facts = [constituentName(data, node.vertex), words, node.alternatives > 1 && "ambiguous"];
    parts[0].role = "treeitem";
    parts[0].ariaLabel = spoken(facts.filter(Boolean).join(", "));
    parts[0].ariaLevel = String(box.depth + 1);
    parts[0].ariaSelected = String(node === chosen);
    parts[0].ariaExpanded = node.children.length ? String(!isFolded) : null;
    if (node === chosen) parts[0].id = `chosen-${node.key}`;
  }
  return picture;
}

/**
 * A picture as a file of its own.
 * @param {SVGElement} picture
 */
export function svgFile(picture) {
  const copy = /** @type {SVGElement} */ (picture.cloneNode(true));
  copy.removeAttribute("style");
  for (const [selector, attributes] of Object.entries(PAINT)) {
    for (const element of copy.querySelectorAll(selector)) {
      for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    }
  }
  copy.prepend(svg("rect", { width: "100%", height: "100%", fill: "#ffffff" }));
  return `${new XMLSerializer().serializeToString(copy)}\n`;
}

// What the user has chosen, and how that is kept in the fragment of the page's address.

import { keyOf } from "./data.js";

/** @import { Constituent, Data, Place } from "./data.js" */

/**
 * @typedef {Constituent & {kind: "require" | "forbid" | "pick", signature?: string, place?: Place}} Choice
 *   A pick changes which tree is shown, and leaves the forest as it is.
 */

/**
 * @param {Choice[]} choices
 * @returns {import("./narrow.js").Condition[]}
 */
export function conditionsOf(choices) {
  return choices.filter((it) => it.kind !== "pick").map((it) => ({ ...it, isRequired: it.kind === "require" }));
}

/**
 * The children of the alternative that a pick takes.
 * @param {Choice} pick
 * @returns {Constituent[]}
 */
export function childrenOf({ start, signature = "" }) {
  let position = start;
  const children = signature.split("_").filter(Boolean);
  return children.map((child) => {
    const [symbol, end] = child.split(".").map(Number);
    const constituent = { symbol, start: position, end };
    position = end;
    return constituent;
  });
}

/**
 * Such as `require=NP@2..5&pick=VP@1..5/V.2,NP.5`, where each child is given with its end. A pick
 * at an empty node goes on with its place, as in `/S@0..1/1`.
 * @param {Choice[]} choices
 * @param {Data} data
 */
export function toFragment(choices, { symbols }) {
  const label = (/** @type {number} */ symbol) => encodeURIComponent(symbols[symbol].label);
  const name = (/** @type {Constituent} */ it) => `${label(it.symbol)}@${it.start}..${it.end}`;
  const parameters = choices.map((choice) => {
    const pieces = [name(choice)];
    if (choice.kind === "pick") {
      const children = childrenOf(choice).map((child) => `${label(child.symbol)}.${child.end}`);
      pieces.push(children.join(","));
    }
    if (choice.place) pieces.push(name(choice.place.anchor), choice.place.path.join("."));
    return `${choice.kind}=${pieces.join("/")}`;
  });
  return parameters.join("&");
}

/**
 * @param {string[]} parameters
 * @param {Data} data
 * @returns {{choices: Choice[], unknown: string[]}}
 */
export function fromParameters(parameters, data) {
  const read = parameters.map((parameter) => choiceOf(parameter, data));
  const unknown = parameters.filter((_, index) => !read[index]);
  return { choices: read.filter((it) => it !== undefined), unknown: unknown.map(decoded) };
}

/**
 * A broken escape is left as it is.
 * @param {string} text
 */
function decoded(text) {
  return new URLSearchParams(`text=${text}`).get("text") ?? "";
}

/**
 * @param {string} parameter
 * @param {Data} data
 * @returns {Choice | undefined}
 */
function choiceOf(parameter, data) {
  const [, kind, value] = /^(\w+)=(.*)$/s.exec(parameter) ?? [];
  if (kind === "pick") return value.includes("/") ? namedPick(value, data) : numberedPick(value, data);
  if (kind !== "require" && kind !== "forbid") return undefined;
  const constituent = constituentOf(value, data);
  return constituent && { ...constituent, kind };
}

/**
 * @param {string} label As it is in the address.
 * @param {Data} data
 */
function symbolOf(label, { symbols }) {
  const wanted = decoded(label);
  return symbols.findIndex((it) => it.label === wanted);
}

/**
 * @param {string} name Such as `NP@2..5`.
 * @param {Data} data
 * @returns {Constituent | undefined}
 */
function constituentOf(name, data) {
  const [, label = "", first, last] = /^(.*)(?:@|%40)(\d+)\.\.(\d+)$/s.exec(name) ?? [];
  const constituent = { symbol: symbolOf(label, data), start: Number(first), end: Number(last) };
  const isInText = constituent.start <= constituent.end && 2 * constituent.end <= data.bounds.length;
  return constituent.symbol >= 0 && isInText ? constituent : undefined;
}

/**
 * @param {string} value
 * @param {Data} data
 * @returns {Choice | undefined}
 */
function namedPick(value, data) {
  const [name, children, anchorName, path = ""] = value.split("/");
  const constituent = constituentOf(name, data);
  const numbered = children.replace(/([^,]*)\.(\d+)(?:,|$)/g, (_, label, end) => `${symbolOf(label, data)}.${end}_`);
  const pick = constituent && pickOf(constituent, numbered.replace(/_$/, ""), data);
  if (!pick || anchorName === undefined) return pick;
  const anchor = constituentOf(anchorName, data);
  return anchor && { ...pick, place: { anchor, path: path.split(".").map(Number) } };
}

/**
 * Early bookmarks give each child by the number of its symbol, as in `VP@1..5:3.2_4.5`.
 * @param {string} value
 * @param {Data} data
 */
function numberedPick(value, data) {
  const [, name = "", signature] = /^(.*)(?::|%3A)([\d._]*)$/is.exec(value) ?? [];
  const constituent = constituentOf(name, data);
  return constituent && pickOf(constituent, signature, data);
}

/**
 * @param {Constituent} constituent
 * @param {string} signature
 * @param {Data} data
 * @returns {Choice | undefined} None unless its children are symbols of this page, and fill its span.
 */
function pickOf(constituent, signature, { symbols }) {
  /** @type {Choice} */
  const pick = { ...constituent, kind: "pick", signature };
  const children = childrenOf(pick);
  const isSound = children.every(({ symbol, start, end }) => symbol in symbols && start <= end);
  return isSound && (children.at(-1)?.end ?? pick.start) === pick.end ? pick : undefined;
}

/**
 * Equal for two choices of which the later takes the place of the earlier.
 * @param {Choice} choice
 */
export function subjectOf(choice) {
  return choice.kind === "pick" ? `pick ${keyOf(choice, choice.place)}` : keyOf(choice);
}

// What the user has chosen, and how that is kept in the fragment of the page's address.

/** @import { Constituent, Data } from "./data.js" */

/**
 * @typedef {Constituent & {kind: "require" | "forbid" | "pick", signature?: string}} Choice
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
 * Such as `require=NP@2..5&forbid=PP@4..7`.
 * @param {Choice[]} choices
 * @param {Data} data
 */
export function toFragment(choices, { symbols }) {
  const parts = choices.map(({ kind, symbol, start, end, signature }) => {
    const picked = signature === undefined ? "" : `:${signature}`;
    return `${kind}=${encodeURIComponent(symbols[symbol].label)}@${start}..${end}${picked}`;
  });
  return parts.join("&");
}

/**
 * @param {string} fragment
 * @param {Data} data
 * @returns {{choices: Choice[], unknown: string[]}}
 */
export function fromFragment(fragment, { symbols, bounds }) {
  const [choices, unknown] = [/** @type {Choice[]} */ ([]), /** @type {string[]} */ ([])];
  for (const [kind, value] of new URLSearchParams(fragment)) {
    const [, label, first, last, signature] = /^(.*)@(\d+)\.\.(\d+)(?::([\d._]*))?$/s.exec(value) ?? [];
    const [symbol, start, end] = [symbols.findIndex((it) => it.label === label), Number(first), Number(last)];
    const isKnown = symbol >= 0 && start <= end && 2 * end <= bounds.length;
    if (isKnown && (kind === "require" || kind === "forbid")) choices.push({ kind, symbol, start, end });
    else if (isKnown && kind === "pick" && signature !== undefined)
      choices.push({ kind, symbol, start, end, signature });
    else unknown.push(`${kind}=${value}`);
  }
  return { choices, unknown };
}

// Texts, names and numbers as people read them.

/** @import { Constituent, Data, Span } from "../model/data.js" */

/** Control characters, spaces without width and marks that reorder text. */
const HIDDEN = /[\p{Cc}\u200b\ufeff\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;
/** The scripts that run from right to left. */
const RIGHT_TO_LEFT = /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
const CHARACTERS = new Intl.Segmenter();
const LONGEST_EXACT_COUNT = 24;
const MOST_REMOVED = 20;

/** @param {string} character */
function escaped(character) {
  const short = { "\n": "\\n", "\r": "\\r", "\t": "\\t" }[character];
  return short ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

/**
 * Keeps a text that runs from right to left from taking its neighbours with it.
 * @param {string} text
 */
export function isolated(text) {
  return RIGHT_TO_LEFT.test(text) ? `\u2068${text}\u2069` : text;
}

/**
 * Keeps the words of a rule or a message in their order.
 * @param {string} text
 */
export function inOrder(text) {
  return RIGHT_TO_LEFT.test(text) ? text.replace(/[^\s\u2068\u2069]+/g, isolated) : text;
}

/**
 * Without what isolates, for an attribute.
 * @param {string} text
 */
export function spoken(text) {
  return text.replace(/[\u2068\u2069]/g, "");
}

/**
 * Both ends of a line, cut between words, or else between what a reader takes for characters.
 * @param {string} line
 * @param {number} most
 */
function shortened(line, most) {
  const characters = CHARACTERS.segment(line);
  const cutAt = (/** @type {number} */ offset) => characters.containing(Math.floor(offset))?.index ?? 0;
  const head = line.slice(0, cutAt(most / 2));
  const tail = line.slice(cutAt(line.length - most / 2));
  // A single character can be of any length, with marks piled on it.
  return `${head.replace(/ \S*$/, "")} … ${tail.length > 2 * most ? "" : tail.replace(/^\S* /, "")}`;
}

/**
 * One line of about `most` characters or fewer, in which nothing is invisible.
 * @param {string} text
 * @param {number} most
 */
export function excerpt(text, most) {
  // Without a lexer, the white space at its ends can be all that tells two nodes apart.
  const [words, shown] = [text.trim(), (/** @type {string} */ space) => space.slice(0, most).replaceAll(" ", "␣")];
  const before = text.slice(0, text.length - text.trimStart().length);
  let line = shown(before) + words.replace(/\s+/g, " ") + shown(text.slice(before.length + words.length));
  if (line.length > most) line = shortened(line, most);
  return line.replace(HIDDEN, escaped);
}

/**
 * Where a span of tokens lies in the text.
 * @param {Data} data
 * @param {Span} span
 */
export function offsetsOf({ bounds }, { start, end }) {
  const first = bounds[2 * start] ?? bounds.at(-1) ?? 0;
  return [first, start < end ? bounds[2 * end - 1] : first];
}

/**
 * @param {Data} data
 * @param {Span & {text?: string}} span
 */
function textOf(data, span) {
  return span.text ?? data.text.slice(...offsetsOf(data, span));
}

/**
 * @param {Data} data
 * @param {Span & {text?: string}} span
 * @param {number} most
 */
export function phraseOf(data, span, most) {
  return isolated(excerpt(textOf(data, span), most)) || "ε";
}

/**
 * @param {Data} data
 * @param {number} symbol
 */
export function nameOf({ symbols }, symbol) {
  const { name, label, isTerminal } = symbols[symbol];
  return isolated(excerpt(isTerminal ? label : name, 60));
}

/**
 * As `--require` takes it.
 * @param {Data} data
 * @param {Constituent} constituent
 */
export function constituentName(data, { symbol, start, end }) {
  return `${nameOf(data, symbol)}@${start}..${end}`;
}

/**
 * A rule with its place in the grammar.
 * @param {import("../model/data.js").Rule} rule
 */
export function ruleWithLine({ text, file, line }) {
  const inFile = file === null ? "" : `${isolated(excerpt(file, 60))}, `;
  return line === null ? inOrder(text) : `${inOrder(text)}  (${inFile}line ${line})`;
}

/** @param {import("../model/measure.js").Count} count */
export function countInWords(count) {
  if (count === null) return "∞";
  const digits = count.toString();
  if (digits.length <= LONGEST_EXACT_COUNT) return count.toLocaleString("en-US");
  return `about ${digits[0]}.${digits.slice(1, 3)}e${digits.length - 1}`;
}

/** @param {import("../model/measure.js").Count} count */
export function treesInWords(count) {
  return count === 1n ? "1 tree" : `${count === null ? "infinitely many" : countInWords(count)} trees`;
}

/** @param {number} share */
export function percent(share) {
  if (share > 0 && share < 0.001) return "< 0.1%";
  return `${Number((100 * Math.min(share, 1)).toFixed(1))}%`;
}

/**
 * A tree as one line of brackets, the same as `cyk parse` writes.
 * @param {Data} data
 * @param {import("../model/tree.js").TreeNode[]} nodes All of them, each before its children.
 */
export function brackets(data, nodes) {
  const word = (/** @type {string} */ text) =>
    text.replace(/[()]/g, "\\$&").replace(/\s/g, escaped).replace(HIDDEN, escaped);
  const isPlaceholder = (/** @type {(typeof nodes)[0]} */ node) => data.symbols[node.vertex.symbol].isPlaceholder;
  const [parts, open] = [/** @type {string[]} */ ([]), /** @type {typeof nodes} */ ([])];
  /** @param {import("../model/tree.js").TreeNode} [parent] */
  const closeBelow = (parent) => {
    // NLTK would take the bracket after a backslash for a leaf's.
    for (; open.at(-1) !== parent; open.pop()) parts.push(parts.at(-1)?.endsWith("\\") ? " )" : ")");
  };
  for (const node of nodes) {
    if (isPlaceholder(node)) continue;
    closeBelow(node.parent);
    const { name, isTerminal } = data.symbols[node.vertex.symbol];
    const isLeaf = isTerminal || node.children.some(isPlaceholder);
    parts.push(isLeaf ? ` ${word(textOf(data, node.vertex))}` : ` (${word(name)}`);
    if (!isLeaf) open.push(node);
  }
  closeBelow();
  return parts.join("").slice(1);
}

/**
 * What a repair has done to the text, if anything.
 * @param {Data} data
 */
export function repairInWords({ missing, removed }) {
  if (!missing.length && !removed.length) return "";
  const sentences = ["This is the repaired text."];
  if (missing.length) sentences.push("What is marked in it was missing.");
  const listed = removed.slice(0, MOST_REMOVED).map((text) => `‘${isolated(excerpt(text, 30))}’`);
  if (removed.length > MOST_REMOVED) listed.push(`and ${removed.length - MOST_REMOVED} more`);
  if (removed.length) sentences.push(`Taken out: ${listed.join(", ")}.`);
  return sentences.join(" ");
}

/** @param {import("../model/data.js").Rejection} error */
export function errorInWords({ message, hint, line, column }) {
  return inOrder(`Line ${line}, column ${column}: ${message}${hint === null ? "" : `\n${hint}`}`);
}

/**
 * What is left out of a large forest, if anything.
 * @param {Data} data
 */
export function partInWords({ part }) {
  if (!part) return "";
  const trees = part.trees === 1 ? "best tree uses" : `${part.trees.toLocaleString("en-US")} best trees use`;
  const weight = part.share === null ? "" : `, with ${percent(part.share)} of the weight`;
  return `The forest is large, so this is only what its ${trees}${weight}. All counts here are of that part.`;
}

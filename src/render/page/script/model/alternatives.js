// A node's alternatives, each with all its children. In the forest they share prefixes.

import { PREFIX } from "./data.js";
import { addCounts, addLogs, countOf, logTotalOf } from "./measure.js";

/** @import { Count, Vertex, Way } from "./measure.js" */

/**
 * @typedef {{way: Way, later: Steps | undefined}} Steps The end of an alternative, from left to right.
 * @typedef {{way: Way, signature: string, count: Count, logTotal: number}} Alternative
 */

/** @param {Way} way */
function prefixOf({ children: [first] }) {
  return first?.symbol === PREFIX ? first : undefined;
}

/** @param {Way} way */
function ownChildren(way) {
  return way.children.slice(prefixOf(way) ? 1 : 0);
}

/**
 * One way without a prefix.
 * @param {Steps} steps The first has no prefix.
 * @returns {Way}
 */
function joined(steps) {
  const ways = [];
  for (let step = /** @type {Steps | undefined} */ (steps); step; step = step.later) ways.push(step.way);
  const logWeight = ways.reduce((sum, way) => sum + way.logWeight, 0);
  return { rule: ways[ways.length - 1].rule, children: ways.flatMap(ownChildren), logWeight };
}

/**
 * What tells an alternative from the others of its node, in any narrowed forest.
 * @param {import("./data.js").Constituent[]} children
 */
export function signatureOf(children) {
  return children.map(({ symbol, end }) => `${symbol}.${end}`).join("_");
}

/**
 * That of the vertex's best tree.
 * @param {Vertex} vertex
 */
export function bestAlternative(vertex) {
  /** @type {Steps} */
  let steps = { way: vertex.best ?? vertex.ways[0], later: undefined };
  for (let prefix; (prefix = prefixOf(steps.way));) steps = { way: prefix.best ?? prefix.ways[0], later: steps };
  return joined(steps);
}

/**
 * @param {Vertex} vertex
 * @param {string} signature
 */
export function findAlternative(vertex, signature) {
  const wanted = signature.split("_").filter(Boolean);
  /** @type {(Steps & {left: number})[]} `left` children are still to be matched. */
  const todo = vertex.ways.map((way) => ({ way, later: undefined, left: wanted.length }));
  for (let steps; (steps = todo.pop());) {
    const [children, prefix] = [ownChildren(steps.way), prefixOf(steps.way)];
    const left = steps.left - children.length;
    if (left < 0 || signatureOf(children) !== wanted.slice(left, steps.left).join("_")) continue;
    if (!prefix && left === 0) return joined(steps);
    for (const way of prefix?.ways ?? []) todo.push({ way, later: steps, left });
  }
  return undefined;
}

/**
 * In how many ways a node's children can be chosen, roughly if that is huge.
 * @param {Vertex} node
 */
export function alternativeCount(node) {
  /** @type {Map<Vertex, number>} While the walk is below a prefix, meeting it again is a cycle. */
  const counts = new Map();
  const todo = [{ vertex: node, isBack: false }];
  for (let next; (next = todo.pop());) {
    const prefixes = next.vertex.ways.map(prefixOf);
    if (next.isBack) {
      counts.set(
        next.vertex,
        prefixes.reduce((sum, it) => sum + (it ? (counts.get(it) ?? 0) : 1), 0),
      );
    } else if (!counts.has(next.vertex)) {
      counts.set(next.vertex, Infinity);
      todo.push({ ...next, isBack: true });
      for (const vertex of prefixes) if (vertex) todo.push({ vertex, isBack: false });
    }
  }
  return counts.get(node) ?? 0;
}

/**
 * Up to `most` alternatives, the heaviest first. A repeat does not go round without reading.
 * @param {Vertex} node
 * @param {number} most
 * @param {Way} shown It is listed besides, if it is not among those.
 * @returns {Alternative[]}
 */
export function listAlternatives(node, most, shown) {
  /** @typedef {Steps & {logTotal: number}} Open It weighs as much as all that end with it. */
  /** @type {Open[]} */
  const open = node.ways.map((way) => ({ way, later: undefined, logTotal: logTotalOf(way) }));
  /** @type {Map<string, Alternative>} */
  const found = new Map();
  // Each round ends in one alternative, since it goes on with the steps that it has just added.
  for (let round = 0; round < most && open.length; round++) {
    for (let first = 0; first < open.length;) {
      let heaviest = first;
      for (let at = first; at < open.length; at++) if (open[at].logTotal > open[heaviest].logTotal) heaviest = at;
      const [steps] = open.splice(heaviest, 1);
      const prefix = prefixOf(steps.way);
      first = open.length;
      if (!prefix) addAlternative(found, joined(steps));
      if (!prefix || isIdle(steps, prefix)) continue;
      const rest = steps.logTotal - prefix.logTotal || 0;
      for (const way of prefix.ways) open.push({ way, later: steps, logTotal: rest + logTotalOf(way) });
    }
  }
  if (!found.has(signatureOf(shown.children))) addAlternative(found, shown);
  return [...found.values()].sort((a, b) => b.logTotal - a.logTotal || 0);
}

/**
 * @param {Steps} steps
 * @param {Vertex} prefix That of the first step.
 */
function isIdle(steps, prefix) {
  for (let step = steps.later; step && prefix.isOnCycle; step = step.later) {
    if (prefixOf(step.way) === prefix) return true;
  }
  return false;
}

/**
 * Narrowing can split one alternative over several copies of its children.
 * @param {Map<string, Alternative>} found
 * @param {Way} way
 */
function addAlternative(found, way) {
  const signature = signatureOf(way.children);
  const known = found.get(signature) ?? { way, signature, count: 0n, logTotal: -Infinity };
  known.count = addCounts(known.count, countOf(way));
  known.logTotal = addLogs(known.logTotal, logTotalOf(way));
  found.set(signature, known);
}

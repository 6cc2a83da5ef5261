// The forest of the trees that have some constituents and lack others.
//
// A forbidden vertex is simply dropped. For the required ones, a vertex gets one copy for each set of
// them that its trees can have. That sounds exponential. But a constituent strictly inside a vertex
// can be nowhere else in the tree, so a copy that lacks it is dropped at once, and few are left.

import { covers, hasSameSpan, isSame } from "./data.js";
import { measure, newVertex } from "./measure.js";

/** @import { Forest } from "./forest.js" */
/** @import { Vertex, Way } from "./measure.js" */

/**
 * @typedef {import("./data.js").Constituent & {isRequired: boolean}} Condition
 * @typedef {Map<Vertex, Map<bigint, Vertex>>} Copies By vertex, and by one bit for each condition met.
 */

/**
 * @param {Forest} forest
 * @param {Condition[]} conditions
 * @returns {Forest | null} Null if no tree is left.
 */
export function narrow(forest, conditions) {
  const required = conditions.filter((condition) => condition.isRequired);
  const forbidden = conditions.filter((condition) => !condition.isRequired);
  /** @type {Copies} */
  const copies = new Map();
  const blocks = forest.blocks.map((block) => {
    const { members, isCyclic } = block;
    if (!conditions.some((condition) => covers(members[0], condition))) return block;
    for (const vertex of members) copies.set(vertex, new Map());
    const allowed = members.filter((vertex) => !forbidden.some((it) => isSame(it, vertex)));
    // On a cycle, a new copy can give further ways to the vertices before it.
    // Turning round each time lets a copy get along a long cycle in either direction.
    const todo = [...allowed];
    while (todo.filter((vertex) => copyVertex(vertex, required, copies)).length && isCyclic) todo.reverse();
    const made = { members: allowed.flatMap((it) => [...(copies.get(it)?.values() ?? [])]), isCyclic };
    measure(made, forest.isWeighted);
    return made;
  });
  const all = (1n << BigInt(required.length)) - 1n;
  const root = (copies.get(forest.root) ?? new Map([[0n, forest.root]])).get(all);
  return root ? { ...forest, blocks: blocks.filter((block) => block.members.length), root } : null;
}

/**
 * Gives a vertex's copies their ways anew, and returns whether there are more copies than before.
 * @param {Vertex} vertex
 * @param {Condition[]} required
 * @param {Copies} copies
 */
function copyVertex(vertex, required, copies) {
  let [own, due] = [0n, 0n];
  required.forEach((it, index) => {
    const isInside =
      it.start === it.end
        ? vertex.start < it.start && it.end < vertex.end
        : covers(vertex, it) && !hasSameSpan(vertex, it);
    if (isInside) due |= 1n << BigInt(index);
    if (isSame(vertex, it)) own |= 1n << BigInt(index);
  });
  const made = copies.get(vertex) ?? new Map();
  const before = made.size;
  for (const copy of made.values()) copy.ways = [];
  for (const original of vertex.ways) {
    for (const { met, way } of copyWay(original, own, copies)) {
      if ((met & due) !== due) continue;
      if (!made.has(met)) made.set(met, newVertex(vertex));
      made.get(met).ways.push(way);
    }
  }
  return made.size > before;
}

/**
 * The way with each choice of copies for its children.
 * @param {Way} original
 * @param {bigint} own
 * @param {Copies} copies
 */
function copyWay(original, own, copies) {
  let found = [{ met: own, way: original }];
  original.children.forEach((child, index) => {
    const ofChild = copies.get(child);
    if (!ofChild) return;
    const shorter = found;
    found = [];
    for (const { met, way } of shorter) {
      for (const [more, copy] of ofChild) {
        found.push({ met: met | more, way: { ...way, children: way.children.with(index, copy) } });
      }
    }
  });
  return found;
}

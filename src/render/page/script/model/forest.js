// The packed forest, read from the page's data.

import { measure, newVertex } from "./measure.js";

/** @import { Block, Vertex } from "./measure.js" */

/**
 * @typedef {object} Forest
 * @property {Block[]} blocks Children come before their parents. Some may be in no tree.
 * @property {Vertex} root
 * @property {boolean} isWeighted
 */

/** Of a count, whatever the limit. Firefox has no numbers that are much longer. */
const MOST_DIGITS = 300_000;

/**
 * @param {import("./data.js").PackedForest} packed
 * @returns {Forest}
 * @throws {RangeError} If a count has too many digits. Each empty rule can double them.
 */
export function readForest({ numbers, weights, cycles, texts, root, mostDigits }) {
  /** @type {Vertex[]} */
  const vertices = [];
  /** @type {(() => void)[]} On a cycle, a child can come after its parent. */
  const unfinished = [];
  const [ownTexts, isWeighted] = [new Map(texts), weights.length > 0];
  for (let at = 0, ways = 0; at < numbers.length;) {
    const [id, symbol, start] = [vertices.length, numbers[at++], numbers[at++]];
    const vertex = newVertex({ symbol, start, end: start + numbers[at++], text: ownTexts.get(id) });
    vertices.push(vertex);
    for (let left = numbers[at++]; left > 0; left--) {
      const [rule, length] = [numbers[at++], numbers[at++]];
      const distances = numbers.slice(at, (at += length));
      const children = () => distances.map((distance) => vertices[id - distance]);
      const way = { rule, children: children(), logWeight: isWeighted ? (weights[ways++] ?? -Infinity) : 0 };
      if (distances.some((distance) => distance < 0)) unfinished.push(() => (way.children = children()));
      vertex.ways.push(way);
    }
  }
  for (const finish of unfinished) finish();

  const digits = Math.min(mostDigits, MOST_DIGITS);
  const highestCount = 1n << BigInt(Math.ceil(digits * Math.log2(10)));
  const [blocks, cycleEnds] = [/** @type {Block[]} */ ([]), new Map(cycles)];
  for (let at = 0; at < vertices.length;) {
    const end = cycleEnds.get(at);
    const block = { members: vertices.slice(at, end ?? at + 1), isCyclic: end !== undefined };
    measure(block, isWeighted);
    if (block.members.some(({ count }) => count !== null && count > highestCount)) {
      throw new RangeError(`a count is past the limit of ${digits} digits`);
    }
    blocks.push(block);
    at += block.members.length;
  }
  return { blocks, root: vertices[root], isWeighted };
}

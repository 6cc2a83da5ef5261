// How many of the trees have each constituent, and the question that best halves them.

import { PREFIX, keyOf } from "./data.js";
import { logTotalOf } from "./measure.js";
import { narrow } from "./narrow.js";

/** @import { Constituent } from "./data.js" */
/** @import { Forest } from "./forest.js" */
/** @import { Vertex } from "./measure.js" */

/**
 * @typedef {Map<Vertex, number>} Shares How often each vertex of some tree occurs in a tree, on
 *   average and by weight. Where the total is not finite, all ways of a vertex count the same.
 * @typedef {Constituent & {share: number}} Candidate
 * @typedef {{constituent: Constituent, yes: Vertex, no: Vertex}} Question Each answer has its root.
 */

const NEGLIGIBLE = 1e-9;
const MOST_TURNS = 100;
const MOST_TRIED = 8;
const MOST_EMPTY_TRIED = 16;

/**
 * @param {Forest} forest
 * @param {(vertex: Vertex, share: number) => boolean} opens Whether its descendants are of interest.
 * @returns {Shares}
 */
export function sharesOf({ blocks, root }, opens) {
  /** @type {Shares} */
  const shares = new Map();
  /** What has reached a vertex, and has yet to be passed on to its children. */
  const arrived = new Map([[root, 1]]);
  /**
   * @param {Vertex} vertex
   * @param {number} least A smaller amount is passed on only if it is the first.
   */
  const passOn = (vertex, least) => {
    const [amount, known] = [arrived.get(vertex), shares.get(vertex)];
    if (amount === undefined || (known !== undefined && amount < least)) return false;
    arrived.delete(vertex);
    shares.set(vertex, (known ?? 0) + amount);
    if (!opens(vertex, amount)) return true;
    const isWeighed = vertex.ways.length > 1 && Number.isFinite(vertex.logTotal);
    for (const way of vertex.ways) {
      const part = isWeighed ? Math.exp(logTotalOf(way) - vertex.logTotal) : 1 / vertex.ways.length;
      for (const child of way.children) arrived.set(child, (arrived.get(child) ?? 0) + amount * part);
    }
    return true;
  };
  for (const { members, isCyclic } of blocks.toReversed()) {
    for (let turn = 0, isMoving = true; isMoving; turn++) {
      const least = turn < MOST_TURNS ? NEGLIGIBLE : Infinity;
      isMoving = members.filter((vertex) => passOn(vertex, least)).length > 0 && isCyclic;
    }
  }
  return shares;
}

/**
 * The constituents of the vertices that are wanted, each once.
 * @param {Shares} shares
 * @param {(vertex: Vertex, share: number) => boolean} isWanted
 * @returns {Candidate[]}
 */
export function candidates(shares, isWanted) {
  /** @type {Map<string, Candidate>} */
  const found = new Map();
  shares.forEach((share, vertex) => {
    if (vertex.symbol === PREFIX || !isWanted(vertex, share)) return;
    const { symbol, start, end } = vertex;
    found.set(keyOf(vertex), { symbol, start, end, share: share + (found.get(keyOf(vertex))?.share ?? 0) });
  });
  return [...found.values()];
}

/**
 * @param {Forest} forest
 * @returns {Question | undefined} None if no constituent was found that tells its trees apart.
 */
export function bestQuestion(forest) {
  if (forest.root.count === 1n) return undefined;
  const isOpen = (/** @type {number} */ share) => Math.abs(share - 1) > NEGLIGIBLE;
  const shares = sharesOf(forest, (vertex, share) => vertex.count !== 1n || isOpen(share));
  const open = candidates(shares, (_, share) => isOpen(share)).filter((it) => isOpen(it.share));
  // A share above 1 is that of a node that a tree can have several times.
  const imbalance = (/** @type {Candidate} */ it) => Math.round(Math.abs(it.share - 0.5) / NEGLIGIBLE);
  const length = (/** @type {Candidate} */ it) => it.end - it.start || Infinity;
  open.sort((a, b) => imbalance(a) - imbalance(b) || length(a) - length(b) || a.start - b.start);
  // An empty node that is in a tree once on average can be twice in one tree, and missing in another.
  const empty = candidates(shares, (it) => it.start === it.end).filter((it) => !isOpen(it.share));
  const tried = [...open.slice(0, MOST_TRIED), ...empty.slice(0, MOST_EMPTY_TRIED)];
  // Shares are rounded, so only narrowing tells that both answers leave some tree.
  for (const constituent of tried) {
    const [yes, no] = [true, false].map((isRequired) => narrow(forest, [{ ...constituent, isRequired }]));
    if (yes && no) return { constituent, yes: yes.root, no: no.root };
  }
  return undefined;
}

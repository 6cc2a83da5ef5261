// Giving each vertex its count, its total weight and its best tree, from the leaves up.

/**
 * @typedef {bigint | null} Count Null is infinite.
 * @typedef {{rule: number, children: Vertex[], logWeight: number}} Way The first child may be a prefix.
 *
 * @typedef {object} Vertex A node, a leaf or a prefix.
 * @property {number} symbol
 * @property {number} start
 * @property {number} end
 * @property {string | undefined} text Of a leaf, if it is not that of its tokens.
 * @property {Way[]} ways
 * @property {Count} count
 * @property {number} logTotal Without weights, this is the logarithm of the count.
 * @property {number} logBest
 * @property {Way | undefined} best The first of the best ways. Following these never goes round a cycle.
 * @property {boolean} isOnCycle
 *
 * @typedef {{members: Vertex[], isCyclic: boolean}} Block One vertex, or those of a cycle.
 */

/** A smaller gain is rounding. */
const ROUNDING = 1e-11;
/** A total weight that has not settled after so many rounds is taken to diverge. */
const MOST_ROUNDS = 2000;
/** A large cycle gets fewer rounds: about so many of its ways are added up, in no fewer than so many. */
const MOST_ADDITIONS = 300_000;
const FEWEST_ROUNDS = 100;

/**
 * A vertex without ways, which has yet to be measured.
 * @param {import("./data.js").Constituent & {text?: string}} place
 * @returns {Vertex}
 */
export function newVertex({ symbol, start, end, text }) {
  return {
    symbol,
    start,
    end,
    text,
    ways: [],
    count: null,
    logTotal: -Infinity,
    logBest: -Infinity,
    best: undefined,
    isOnCycle: false,
  };
}

/**
 * @param {Count} one
 * @param {Count} other
 */
export function addCounts(one, other) {
  return one === null || other === null ? null : one + other;
}

/**
 * The logarithm of the sum.
 * @param {number} one
 * @param {number} other
 */
export function addLogs(one, other) {
  const [high, low] = one > other ? [one, other] : [other, one];
  return Number.isFinite(high) && low > -Infinity ? high + Math.log1p(Math.exp(low - high)) : high;
}

/** @param {Way} way */
export function countOf(way) {
  let product = 1n;
  for (const { count } of way.children) {
    if (count === null) return null;
    if (count !== 1n) product *= count;
  }
  return product;
}

/** @param {Way} way */
export function logTotalOf(way) {
  return way.children.reduce((sum, child) => sum + child.logTotal, way.logWeight);
}

/** @param {Way} way */
function logBestOf(way) {
  return way.children.reduce((sum, child) => sum + child.logBest, way.logWeight);
}

/**
 * Whether another tree weighs as much as the best.
 * @param {Vertex} root
 */
export function isBestTied(root) {
  const reached = new Set([root]);
  for (const { ways, best, logBest } of reached) {
    if (ways.some((way) => way !== best && Math.abs(logBestOf(way) - logBest) <= ROUNDING)) return true;
    for (const child of best?.children ?? []) if (child.count !== 1n) reached.add(child);
  }
  return false;
}

/**
 * Takes a better way if there is one, and returns whether there was.
 * @param {Vertex} vertex
 * @param {boolean} usesWeights
 */
function improve(vertex, usesWeights) {
  let hasImproved = false;
  for (const way of vertex.ways) {
    if (!way.children.every((child) => child.best)) continue;
    const score = logBestOf(way);
    if (!vertex.best || (usesWeights && score > vertex.logBest + ROUNDING)) {
      [vertex.best, vertex.logBest, hasImproved] = [way, score, true];
    }
  }
  return hasImproved;
}

/** @param {Vertex} vertex Its children have been measured. */
function measureVertex(vertex) {
  vertex.count = 0n;
  for (const way of vertex.ways) {
    vertex.count = addCounts(vertex.count, countOf(way));
    vertex.logTotal = addLogs(vertex.logTotal, logTotalOf(way));
  }
  improve(vertex, true);
}

/**
 * @param {Block} block All that is below it has been measured.
 * @param {boolean} isWeighted
 */
export function measure({ members, isCyclic }, isWeighted) {
  if (!isCyclic) return members.forEach(measureVertex);
  // Narrowing can break a cycle, so first goes whatever needs none of the rest.
  const rest = new Set(members);
  for (let before = Infinity; rest.size < before;) {
    before = rest.size;
    for (const vertex of rest) {
      if (vertex.ways.some((way) => way.children.some((child) => rest.has(child)))) continue;
      measureVertex(vertex);
      rest.delete(vertex);
    }
  }
  for (const vertex of rest) vertex.isOnCycle = true;
  if (!findBest(rest, true)) findBest(rest, false);
  if (!isWeighted || !findTotals(rest)) for (const vertex of rest) vertex.logTotal = Infinity;
}

/**
 * Bellman and Ford's rounds. They fail if each time round the cycle makes a tree heavier.
 * @param {Set<Vertex>} cycle
 * @param {boolean} usesWeights
 */
function findBest(cycle, usesWeights) {
  for (const vertex of cycle) vertex.best = undefined;
  for (let round = 0; round <= 2 * cycle.size; round++) {
    if (![...cycle].filter((vertex) => improve(vertex, usesWeights)).length) return true;
  }
  return false;
}

/**
 * Adds up ever more turns of the cycle, and returns whether the totals have settled.
 * @param {Set<Vertex>} cycle
 */
function findTotals(cycle) {
  const sum = (/** @type {Way[]} */ ways) => ways.reduce((total, way) => addLogs(total, logTotalOf(way)), -Infinity);
  const stays = (/** @type {Way} */ way) => way.children.some((child) => cycle.has(child));
  const parts = [...cycle].map((vertex) => {
    const leaving = sum(vertex.ways.filter((way) => !stays(way)));
    return { vertex, leaving, staying: vertex.ways.filter(stays) };
  });
  const additions = parts.reduce((count, part) => count + part.staying.length, 0);
  const rounds = Math.min(MOST_ROUNDS, Math.max(FEWEST_ROUNDS, MOST_ADDITIONS / additions));
  for (let round = 0; round < rounds; round++) {
    let isSettled = true;
    for (const { vertex, leaving, staying } of parts) {
      const total = addLogs(leaving, sum(staying));
      if (total > vertex.logTotal + ROUNDING) isSettled = false;
      vertex.logTotal = total;
    }
    if (isSettled) return true;
  }
  return false;
}

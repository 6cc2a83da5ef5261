// One tree of the forest. Its nodes are made only when they are looked at.

import { alternativeCount, bestAlternative, findAlternative, signatureOf } from "./alternatives.js";
import { covers, hasSameSpan, isSame, keyOf } from "./data.js";

/** @import { Place, Span } from "./data.js" */
/** @import { Vertex, Way } from "./measure.js" */

/** No walk visits more nodes, since empty rules can make a tree far larger than its forest. */
const MOST_VISITED = 2_000_000;

/** @type {WeakMap<Vertex, number>} An empty vertex can be in a tree a great many times. */
const alternativeCounts = new WeakMap();

export class TreeNode {
  /** @type {Way | undefined} */
  #way;
  /** @type {TreeNode[] | undefined} */
  #children;

  /**
   * @param {Vertex} vertex
   * @param {Map<string, string>} picks By key: the signature of the alternative to take.
   * @param {TreeNode} [parent]
   * @param {number} [index] Its place among its parent's children.
   */
  constructor(vertex, picks, parent, index = 0) {
    this.vertex = vertex;
    this.picks = picks;
    this.parent = parent;
    this.index = index;
  }

  /** Whether it is its own ancestor, by a cycle. A pick applies only to the highest. */
  get isRepeat() {
    for (let above = this.parent; above && hasSameSpan(above.vertex, this.vertex); above = above.parent) {
      if (isSame(above.vertex, this.vertex)) return true;
    }
    return false;
  }

  /** @returns {Place | undefined} Only an empty node needs one. */
  get place() {
    const path = [];
    /** @type {TreeNode} */
    let node = this;
    for (; node.parent && node.vertex.start === node.vertex.end; node = node.parent) path.push(node.index);
    const { symbol, start, end } = node.vertex;
    return path.length ? { anchor: { symbol, start, end }, path: path.reverse() } : undefined;
  }

  get key() {
    return keyOf(this.vertex, this.place);
  }

  /** A pick without a place holds wherever its constituent is. */
  get #pick() {
    if (this.vertex.count === 1n || !this.picks.size) return undefined;
    return this.picks.get(this.key) ?? this.picks.get(keyOf(this.vertex));
  }

  /** @returns {Way} */
  get way() {
    if (this.#way) return this.#way;
    const pick = this.#pick;
    const picked = pick === undefined || this.isRepeat ? undefined : findAlternative(this.vertex, pick);
    return (this.#way = picked ?? bestAlternative(this.vertex));
  }

  /** @returns {TreeNode[]} */
  get children() {
    return (this.#children ??= this.way.children.map((it, index) => new TreeNode(it, this.picks, this, index)));
  }

  get alternatives() {
    if (this.vertex.count === 1n) return 1;
    const count = alternativeCounts.get(this.vertex) ?? alternativeCount(this.vertex);
    alternativeCounts.set(this.vertex, count);
    return count;
  }

  /** From its parent up to the root. */
  ancestors() {
    const all = [];
    for (let above = this.parent; above; above = above.parent) all.push(above);
    return all;
  }

  /**
   * This node and those below it, each before its children.
   * @param {(node: TreeNode) => boolean} isWanted If not, nothing below it is either.
   * @param {number} [most]
   */
  descendants(isWanted, most = MOST_VISITED) {
    const [found, todo] = [/** @type {TreeNode[]} */ ([]), /** @type {TreeNode[]} */ ([this])];
    for (let node; found.length < most && (node = todo.pop());) {
      if (!isWanted(node)) continue;
      found.push(node);
      for (const child of node.children.toReversed()) todo.push(child);
    }
    return found;
  }

  /**
   * The node of a constituent, or else the highest of the shortest nodes that cover its span.
   * @param {Span & {symbol?: number}} wanted
   * @param {Place} [place]
   * @returns {TreeNode}
   */
  locate(wanted, place) {
    let placed = place && this.locate(place.anchor);
    for (const index of place?.path ?? []) placed = placed?.children[index];
    if (placed && placed.vertex.symbol === wanted.symbol && hasSameSpan(placed.vertex, wanted)) return placed;

    // An empty constituent can be in a tree a great many times, but once is enough here.
    const seen = new Set();
    const isNew = (/** @type {Vertex} */ vertex) => seen.size < seen.add(vertex).size || vertex.start < vertex.end;
    const around = this.descendants(({ vertex }) => covers(vertex, wanted) && isNew(vertex));
    const length = (/** @type {TreeNode} */ { vertex }) => vertex.end - vertex.start;
    const exact = around.find(({ vertex }) => vertex.symbol === wanted.symbol && hasSameSpan(vertex, wanted));
    return exact ?? around.reduce((best, node) => (length(node) < length(best) ? node : best), this);
  }

  /**
   * Whether this tree has the alternative of a pick.
   * @param {import("./choices.js").Choice} pick
   */
  takes(pick) {
    const node = this.locate(pick, pick.place);
    const isThere = pick.place ? node.key === keyOf(pick, pick.place) : isSame(node.vertex, pick);
    return isThere && signatureOf(node.way.children) === pick.signature;
  }

  /** All its nodes, or undefined if they are too many. */
  whole() {
    const all = this.descendants(() => true);
    return all.length < MOST_VISITED ? all : undefined;
  }
}

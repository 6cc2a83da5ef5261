// One tree of the forest. Its nodes are made only when they are looked at.

import { alternativeCount, bestAlternative, findAlternative } from "./alternatives.js";
import { covers, hasSameSpan, isSame, keyOf } from "./data.js";

/** @import { Span } from "./data.js" */
/** @import { Vertex, Way } from "./measure.js" */

/** No walk visits more nodes, since empty rules can make a tree far larger than its forest. */
const MOST_VISITED = 2_000_000;

export class TreeNode {
  /** @type {Way | undefined} */
  #way;
  /** @type {TreeNode[] | undefined} */
  #children;
  /** @type {number | undefined} */
  #alternatives;

  /**
   * @param {Vertex} vertex
   * @param {Map<string, string>} picks By constituent: the signature of the alternative to take.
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

  /** @returns {Way} */
  get way() {
    if (this.#way) return this.#way;
    const pick = this.vertex.count === 1n ? undefined : this.picks.get(keyOf(this.vertex));
    const picked = pick === undefined || this.isRepeat ? undefined : findAlternative(this.vertex, pick);
    return (this.#way = picked ?? bestAlternative(this.vertex));
  }

  /** @returns {TreeNode[]} */
  get children() {
    return (this.#children ??= this.way.children.map((it, index) => new TreeNode(it, this.picks, this, index)));
  }

  get alternatives() {
    return (this.#alternatives ??= this.vertex.count === 1n ? 1 : alternativeCount(this.vertex));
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
   * @returns {TreeNode}
   */
  locate(wanted) {
    const around = this.descendants((node) => covers(node.vertex, wanted));
    const length = (/** @type {TreeNode} */ { vertex }) => vertex.end - vertex.start;
    const exact = around.find(({ vertex }) => vertex.symbol === wanted.symbol && hasSameSpan(vertex, wanted));
    return exact ?? around.reduce((best, node) => (length(node) < length(best) ? node : best), this);
  }

  /** All its nodes, or undefined if they are too many. */
  whole() {
    const all = this.descendants(() => true);
    return all.length < MOST_VISITED ? all : undefined;
  }
}

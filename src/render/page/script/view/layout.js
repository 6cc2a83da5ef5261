// Which nodes of a tree are drawn. A small tree is drawn whole, and of a large one the part around
// the chosen node.

/** @import { TreeNode } from "../model/tree.js" */

/**
 * @typedef {object} View
 * @property {TreeNode} top The highest node that is drawn.
 * @property {TreeNode} chosen It is always drawn.
 * @property {Map<string, boolean>} isOpen By their keys, the nodes that the user has opened or folded.
 * @property {boolean} isLarge
 *
 * @typedef {object} Box
 * @property {TreeNode} node For a gap, the hidden node that choosing it leads to.
 * @property {string | undefined} gap The label of a box that stands for hidden nodes.
 * @property {boolean} isFolded
 * @property {number} depth
 * @property {Box[]} children
 */

/** A tree with more nodes than this is large. */
const MOST_WHOLE = 200;
/** In a large tree, nodes with choices inside are opened until there are so many boxes. */
const ENOUGH_BOXES = 16;
/** So many neighbours are drawn on each side of the child that leads to the chosen node. */
const NEIGHBOURS = 12;
/** A large tree is drawn from no more levels above the chosen node than this, besides unit rules. */
const MOST_LEVELS = 6;
/** When the top moves, it goes up while it covers no more tokens than this. */
const CONTEXT_TOKENS = 16;

/** @param {TreeNode} root */
export function isLargeTree(root) {
  return root.descendants(() => true, MOST_WHOLE + 1).length > MOST_WHOLE;
}

/**
 * The top from which to draw, so that the chosen node is near it.
 * @param {View} view
 */
export function topFor({ top, chosen, isLarge }) {
  const path = [chosen, ...chosen.ancestors()];
  if (!isLarge) return path[path.length - 1];
  const level = path.indexOf(top);
  const forks = path.slice(1, level + 1).filter((node) => node.children.length > 1);
  if (level >= 0 && forks.length <= MOST_LEVELS) return top;
  const near = path.filter(({ vertex }) => vertex.end - vertex.start <= CONTEXT_TOKENS);
  return near.findLast((node) => node.children.length > 1) ?? near.at(-1) ?? chosen;
}

/**
 * @param {View} view
 * @returns {Box[]} Each is before its children.
 */
export function boxesOf({ top, chosen, isOpen, isLarge }) {
  const above = new Set(chosen.ancestors());
  /** @type {Box[]} */
  const boxes = [];
  /**
   * @param {Box | undefined} parent
   * @param {TreeNode} node
   * @param {string} [gap]
   */
  const add = (parent, node, gap) => {
    const box = { node, gap, isFolded: false, depth: parent ? parent.depth + 1 : 0, children: [] };
    parent?.children.push(box);
    boxes.push(box);
    return box;
  };
  add(undefined, top);
  for (const box of boxes) {
    const { node } = box;
    if (box.gap || !node.children.length) continue;
    const isInviting = node.vertex.count !== 1n && boxes.length < ENOUGH_BOXES;
    const opens = isOpen.get(node.key) ?? (!isLarge || node === top || isInviting);
    box.isFolded = !opens && !above.has(node);
    if (box.isFolded) continue;

    const chain = isLarge ? chainBelow(node) : [];
    if (chain.length > 2 && !chain.slice(0, -1).includes(chosen)) {
      add(add(box, chain[0], `⋮ ${chain.length - 1}`), chain[chain.length - 1]);
      continue;
    }
    const { children } = node;
    const middle = Math.max(
      0,
      children.findIndex((child) => child === chosen || above.has(child)),
    );
    const first = isLarge ? Math.max(0, middle - NEIGHBOURS) : 0;
    const end = isLarge ? first + 2 * NEIGHBOURS : Infinity;
    if (first > 0) add(box, children[first - 1], `… ${first} more`);
    for (const child of children.slice(first, end)) add(box, child);
    if (end < children.length) add(box, children[end], `${children.length - end} more …`);
  }
  return boxes;
}

/**
 * The only children below a node, down to one that is ambiguous or has several.
 * @param {TreeNode} node
 */
function chainBelow(node) {
  const chain = [];
  for (let last = node; last.children.length === 1 && last.children[0].children.length;) {
    chain.push((last = last.children[0]));
    if (last.alternatives > 1) break;
  }
  return chain;
}

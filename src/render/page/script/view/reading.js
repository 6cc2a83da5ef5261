// The part of the page that shows one tree: moving about in it, folding it and saving it.

import { byId, download, html, refill, scrollWithin } from "./dom.js";
import { drawTree, svgFile } from "./drawing.js";
import { boxesOf, isLargeTree, topFor } from "./layout.js";
import { showNode } from "./node.js";
import { brackets, constituentName, ruleWithLine } from "./words.js";

/** @import { TreeNode } from "../model/tree.js" */

const MOST_ANCESTORS = 4;
/** Ambiguities are looked for among so many nodes, since empty rules can make a tree of any size. */
const MOST_SEARCHED = 300_000;

export class ReadingPanel {
  /** @type {TreeNode | undefined} */
  #root;
  /** @type {TreeNode[]} Those of the tree, each before its descendants. */
  #ambiguous = [];
  /** @type {import("./layout.js").View | undefined} */
  #view;
  #isChosenFolded = false;

  /**
   * @param {import("./panels.js").Context} context
   * @param {(node: TreeNode) => void} onChosen
   */
  constructor(context, onChosen) {
    this.context = context;
    this.onChosen = onChosen;
    byId("previous").onclick = () => this.#goToAmbiguity(-1);
    byId("next").onclick = () => this.#goToAmbiguity(1);
    byId("fold").onclick = () => this.#toggle();
    byId("save-brackets").onclick = () => this.#saveBrackets();
    byId("save-svg").onclick = () => this.#savePicture();
    byId("tree").onkeydown = (event) => this.#move(event);
  }

  /**
   * Shows another tree, and keeps the view on the same part of the text.
   * @param {TreeNode | undefined} root
   */
  show(root) {
    const before = this.#view;
    this.#root = root;
    this.#ambiguous =
      root?.descendants((it) => it.vertex.count !== 1n, MOST_SEARCHED).filter((it) => it.alternatives > 1) ?? [];
    for (const id of ["previous", "next"]) byId(id).toggleAttribute("disabled", !this.#ambiguous.length);
    for (const id of ["fold", "save-brackets", "save-svg"]) byId(id).toggleAttribute("disabled", !root);
    if (!root) {
      for (const id of ["tree", "path", "progress", "pointed", "node"]) refill(id);
      return;
    }
    const top = before ? root.locate(before.top.vertex, before.top.place) : root;
    const chosen = before ? root.locate(before.chosen.vertex, before.chosen.place) : (this.#ambiguous[0] ?? root);
    this.#view = { top, chosen, isOpen: before?.isOpen ?? new Map(), isLarge: isLargeTree(root) };
    this.#choose(chosen, !before);
  }

  /** @param {import("../model/data.js").Span} span */
  goTo(span) {
    this.#choose(this.#root?.locate(span));
  }

  /**
   * @param {TreeNode | undefined} node
   * @param {boolean} [opens]
   */
  #choose(node, opens = false) {
    const view = this.#view;
    if (!node || !view || !this.#root) return;
    view.chosen = node;
    view.top = topFor(view);
    if (opens) view.isOpen.set(node.key, true);
    const boxes = boxesOf(view);
    const picture = drawTree(this.context.data, boxes, node, {
      choose: (it, isFolded) => this.#click(it, isFolded),
      point: (it) => this.#point(it),
    });
    this.#isChosenFolded = boxes.some((box) => box.node === node && box.isFolded);
    refill("fold", this.#isChosenFolded ? "Unfold" : "Fold");
    refill("tree", picture);
    const box = picture.querySelector('[aria-selected="true"]');
    byId("tree").setAttribute("aria-activedescendant", box?.id ?? "");
    if (box) scrollWithin(byId("tree"), box.getBoundingClientRect());
    this.#showPath(view);
    const [place, all] = [this.#ambiguous.indexOf(node) + 1, this.#ambiguous.length];
    refill("progress", `${place ? `${place} of ` : ""}${all} in this tree`);
    showNode(this.context, node);
    this.#point(undefined);
    this.onChosen(node);
  }

  /**
   * @param {TreeNode} node
   * @param {boolean} isFolded
   */
  #click(node, isFolded) {
    this.#choose(node, isFolded);
    // In a narrow window the alternatives are far below the tree.
    if (node.alternatives > 1) byId("node").querySelector("li")?.scrollIntoView({ block: "nearest" });
  }

  #toggle() {
    const view = this.#view;
    if (!view) return;
    view.isOpen.set(view.chosen.key, this.#isChosenFolded);
    this.#choose(view.chosen);
  }

  /** @param {TreeNode | undefined} node Without one, the chosen node is described. */
  #point(node) {
    const [{ data, mark }, shown] = [this.context, node ?? this.#view?.chosen];
    mark(node?.vertex);
    if (!shown) return;
    const rule = shown.way.rule < 0 ? "" : ruleWithLine(data.rules[shown.way.rule]);
    refill("pointed", html("b", {}, `${constituentName(data, shown.vertex)} `), html("code", {}, rule));
  }

  /** @param {import("./layout.js").View} view */
  #showPath(view) {
    const forks = view.top.ancestors().filter((node) => node.children.length > 1 || !node.parent);
    forks.splice(MOST_ANCESTORS - 1, forks.length - MOST_ANCESTORS);
    const buttons = forks.toReversed().map((node) => {
      const click = () => this.#choose((view.top = node));
      return html("button", { class: "small", click }, `${constituentName(this.context.data, node.vertex)} ›`);
    });
    refill("path", ...buttons);
  }

  /** @param {1 | -1} direction */
  #goToAmbiguity(direction) {
    const [ambiguous, chosen] = [this.#ambiguous, this.#view?.chosen];
    if (!chosen) return;
    const place = ambiguous.indexOf(chosen);
    const next = ambiguous.findIndex(({ vertex }) => vertex.start >= chosen.vertex.start);
    const wanted = place >= 0 ? place + direction : Math.max(next, 0) + Math.min(direction, 0);
    this.#choose(ambiguous.at(wanted % ambiguous.length), true);
  }

  /** @param {KeyboardEvent} event */
  #move(event) {
    const node = this.#view?.chosen;
    if (!node || event.altKey) return;
    const siblings = node.parent?.children ?? [];
    const action = {
      ArrowUp: () => this.#choose(node.parent),
      ArrowDown: () => this.#choose(node.children[0]),
      ArrowLeft: () => this.#choose(siblings[node.index - 1]),
      ArrowRight: () => this.#choose(siblings[node.index + 1]),
      Home: () => this.#choose(this.#root),
      Enter: () => this.#toggle(),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  #saveBrackets() {
    const nodes = this.#root?.whole();
    if (nodes) download("tree.txt", "text/plain", `${brackets(this.context.data, nodes)}\n`);
    else refill("notice", "This tree is too large to save.");
  }

  #savePicture() {
    const picture = byId("tree").querySelector("svg");
    if (picture) download("tree.svg", "image/svg+xml", svgFile(picture));
  }
}

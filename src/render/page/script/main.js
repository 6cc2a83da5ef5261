// The state of the page, and what each action does to it.

import { signatureOf } from "./alternatives.js";
import { conditionsOf, fromFragment, toFragment } from "./choices.js";
import { hasSameSpan, isSame, keyOf, unpacked } from "./data.js";
import { byId, download, html, refill, scrollWithin } from "./dom.js";
import { drawTree, svgFile } from "./drawing.js";
import { readForest } from "./forest.js";
import { boxesOf, isLargeTree, topFor } from "./layout.js";
import { narrow } from "./narrow.js";
import { showChoices, showCounts, showFound, showNode, showQuestion } from "./panels.js";
import { bestQuestion, candidates, sharesOf } from "./question.js";
import { TablePanel } from "./table.js";
import { TextPanel } from "./text.js";
import { TreeNode } from "./tree.js";
import { brackets, constituentName, excerpt, nameOf, ruleWithLine } from "./words.js";

/** @import { Choice } from "./choices.js" */
/** @import { Data, PackedForest, Span } from "./data.js" */
/** @import { Forest } from "./forest.js" */

const MOST_ANCESTORS = 4;
/** The table of a sentence with no more tokens than this starts open. */
const FEW_TOKENS = 10;

/** @type {Data} */
const data = JSON.parse(byId("data").textContent ?? "");
const textPanel = new TextPanel(data);
const markPointed = (/** @type {Span | undefined} */ span) => textPanel.mark("pointed", span);
const tablePanel = data.table && data.bounds.length ? new TablePanel(data, data.table, markPointed) : undefined;

class Explorer {
  /** @type {Choice[]} */
  choices = [];
  /** @type {Choice[][]} What `undo` goes back to. */
  earlier = [];
  /** @type {{key: string, forest: Forest | null, shares: import("./question.js").Shares} | undefined} */
  narrowed;
  /** @type {Map<string, import("./measure.js").Count>} By the fragment of some conditions. */
  counts = new Map();
  /** @type {TreeNode | undefined} */
  root;
  /** @type {TreeNode[]} Those of the tree, each before its descendants. */
  ambiguous = [];
  /** @type {import("./layout.js").View | undefined} */
  view;
  /** @type {Span | undefined} */
  selection;

  /** @param {PackedForest} packed */
  constructor(packed) {
    this.whole = readForest(packed);
    const families = packed.picks.map((family) => family.map(unpacked));
    this.firstPicks = families.map(
      ([node, ...children]) => /** @type {const} */ ([keyOf(node), signatureOf(children)]),
    );
    /** @type {import("./panels.js").Context} */
    this.context = { data, isWeighted: this.whole.isWeighted, mark: markPointed, add: (choice) => this.add(choice) };
  }

  /** @param {Choice} choice */
  add(choice) {
    const isOutdated = (/** @type {Choice} */ it) => isSame(it, choice) && (it.kind === "pick") === (choice.kind === "pick");
    this.change([...this.choices.filter((it) => !isOutdated(it)), choice]);
  }

  /** @param {Choice[]} choices */
  change(choices) {
    this.earlier.push(this.choices);
    this.apply(choices);
  }

  undo() {
    this.apply(this.earlier.pop() ?? this.choices.slice(0, -1));
  }

  readFragment() {
    const { choices, unknown } = fromFragment(location.hash.slice(1), data);
    this.apply(choices);
    if (unknown.length) refill("notice", `Not in this forest, and left out: ${excerpt(unknown.join(", "), 200)}`);
  }

  /** @param {Choice[]} choices */
  apply(choices) {
    this.choices = choices;
    try {
      history.replaceState(null, "", `#${toFragment(choices, data)}`);
    } catch {
      // A page inside a notebook's frame has no address to keep them in.
    }
    refill("notice");
    markPointed(undefined);
    const canUndo = choices.length > 0 || this.earlier.length > 0;
    showChoices(this.context, choices, {
      undo: canUndo ? () => this.undo() : undefined,
      change: (it) => this.change(it),
    });
    this.narrowDown(choices.filter((choice) => choice.kind !== "pick"));
    this.growTree();
    this.showSelection();
  }

  /** @param {Choice[]} conditions */
  narrowDown(conditions) {
    const key = toFragment(conditions, data);
    if (this.narrowed?.key === key) return;
    const forest = narrow(this.whole, conditionsOf(conditions));
    const shares = forest ? sharesOf(forest) : new Map();
    this.narrowed = { key, forest, shares };
    const countOfAll = (/** @type {Forest | null} */ it) => (it ? it.root.count : 0n);
    this.counts.set(key, countOfAll(forest));
    showCounts(
      [[], ...conditions.map((_, last) => conditions.slice(0, last + 1))].map((some) => {
        const known = toFragment(some, data);
        if (!this.counts.has(known)) this.counts.set(known, countOfAll(narrow(this.whole, conditionsOf(some))));
        return this.counts.get(known) ?? null;
      }),
    );
    showQuestion(this.context, forest ? bestQuestion(forest, shares) : undefined, forest?.root);
    tablePanel?.showEntries(new Set([...shares.keys()].map(keyOf)));
  }

  /** Makes the tree anew, and keeps the view on the same part of the text. */
  growTree() {
    const [forest, before] = [this.narrowed?.forest, this.view];
    const picks = new Map(this.firstPicks);
    for (const choice of this.choices) if (choice.signature !== undefined) picks.set(keyOf(choice), choice.signature);
    const root = (this.root = forest ? new TreeNode(forest.root, picks) : undefined);
    this.ambiguous = root?.descendants((it) => it.vertex.count !== 1n).filter((it) => it.alternatives > 1) ?? [];
    for (const id of ["previous", "next"]) byId(id).toggleAttribute("disabled", !this.ambiguous.length);
    if (!root) {
      for (const id of ["tree", "path", "progress", "pointed"]) refill(id);
      return showNode(this.context, undefined);
    }
    const top = before ? root.locate(before.top.vertex) : root;
    const chosen = before ? root.locate(before.chosen.vertex) : (this.ambiguous[0] ?? root);
    this.view = { top, chosen, isOpen: before?.isOpen ?? new Map(), isLarge: isLargeTree(root) };
    this.choose(chosen, !before);
  }

  /**
   * @param {TreeNode | undefined} node
   * @param {boolean} [opens]
   */
  choose(node, opens = false) {
    const { view } = this;
    if (!node || !view || !this.root) return;
    view.chosen = node;
    view.top = topFor(view);
    if (opens) view.isOpen.set(keyOf(node.vertex), true);
    const picture = drawTree(data, boxesOf(view), node, {
      choose: (it, isFolded) => (it === view.chosen ? this.toggle() : this.choose(it, isFolded)),
      point: (it) => this.point(it),
    });
    refill("tree", picture);
    const box = picture.querySelector('[aria-selected="true"]');
    byId("tree").setAttribute("aria-activedescendant", box?.id ?? "");
    if (box) scrollWithin(byId("tree"), box.getBoundingClientRect());
    this.showPath(view);
    const [place, all] = [this.ambiguous.indexOf(node) + 1, this.ambiguous.length.toLocaleString("en-US")];
    refill("progress", `${place ? `${place} of ` : ""}${all} in this tree`);
    showNode(this.context, node);
    this.point(undefined);
    textPanel.mark("chosen", this.selection ?? node.vertex);
  }

  toggle() {
    const { view } = this;
    if (!view) return;
    const isFolded = boxesOf(view).some((box) => box.node === view.chosen && box.isFolded);
    view.isOpen.set(keyOf(view.chosen.vertex), isFolded);
    this.choose(view.chosen);
  }

  /** @param {TreeNode | undefined} node Without one, the chosen node is described. */
  point(node) {
    markPointed(node?.vertex);
    const shown = node ?? this.view?.chosen;
    if (!shown) return;
    const rule = shown.way.rule < 0 ? "" : ruleWithLine(data, shown.way.rule);
    refill("pointed", html("b", {}, `${constituentName(data, shown.vertex)} `), html("code", {}, rule));
  }

  /** @param {import("./layout.js").View} view */
  showPath(view) {
    const forks = view.top.ancestors().filter((node) => node.children.length > 1 || !node.parent);
    forks.splice(MOST_ANCESTORS - 1, forks.length - MOST_ANCESTORS);
    refill(
      "path",
      ...forks.toReversed().map((node) => {
        const click = () => this.choose((view.top = node));
        return html("button", { class: "small", click }, `${nameOf(data, node.vertex.symbol)} ›`);
      }),
    );
  }

  /** @param {1 | -1} direction */
  goToAmbiguity(direction) {
    const { ambiguous, view } = this;
    if (!view) return;
    const [place, { start }] = [ambiguous.indexOf(view.chosen), view.chosen.vertex];
    const next = ambiguous.findIndex(({ vertex }) => vertex.start >= start);
    const wanted = place >= 0 ? place + direction : Math.max(next, 0) + Math.min(direction, 0);
    this.choose(ambiguous.at(wanted % ambiguous.length), true);
  }

  /** @param {Span | undefined} span */
  select(span) {
    this.selection = span;
    this.showSelection();
    if (span) this.choose(this.root?.locate(span));
  }

  showSelection() {
    const [span, { forest, shares }] = [this.selection, this.narrowed ?? { shares: new Map() }];
    const hasShares = Number.isFinite(forest?.root.logTotal);
    showFound(this.context, span && { span, found: candidates(shares, (it) => hasSameSpan(it, span)), hasShares });
  }

  saveBrackets() {
    const nodes = this.root?.whole();
    if (nodes) download("tree.txt", "text/plain", `${brackets(data, nodes)}\n`);
    else refill("notice", this.root ? "This tree is too large to save." : "No tree is left to save.");
  }

  /** @param {KeyboardEvent} event */
  moveInTree(event) {
    const node = this.view?.chosen;
    const siblings = node?.parent?.children ?? [];
    const action =
      node &&
      {
        ArrowUp: () => this.choose(node.parent),
        ArrowDown: () => this.choose(node.children[0]),
        ArrowLeft: () => this.choose(siblings[node.index - 1]),
        ArrowRight: () => this.choose(siblings[node.index + 1]),
        Home: () => this.choose(this.root),
        Enter: () => this.toggle(),
      }[event.key];
    if (!action || event.altKey) return;
    event.preventDefault();
    action();
  }
}

/** @param {Explorer} explorer */
function start(explorer) {
  byId("forest").hidden = false;
  byId("previous").onclick = () => explorer.goToAmbiguity(-1);
  byId("next").onclick = () => explorer.goToAmbiguity(1);
  byId("save-brackets").onclick = () => explorer.saveBrackets();
  byId("save-svg").onclick = () => {
    const picture = byId("tree").querySelector("svg");
    if (picture) download("tree.svg", "image/svg+xml", svgFile(picture, byId("tree-style").textContent ?? ""));
  };
  byId("tree").onkeydown = (event) => explorer.moveInTree(event);
  byId("reading").addEventListener("focusin", () => explorer.select(undefined));
  textPanel.listen((span) => explorer.select(span));
  addEventListener("hashchange", () => explorer.readFragment());
  addEventListener("keydown", (event) => {
    const id = { n: "next", p: "previous", u: "undo" }[event.key];
    if (id && !event.ctrlKey && !event.metaKey && !event.altKey) document.getElementById(id)?.click();
  });
  explorer.readFragment();
}

document.title = excerpt(data.text, 60) || "ε";
byId("chart").toggleAttribute("open", !data.forest || data.bounds.length <= 2 * FEW_TOKENS);
if (data.forest) start(new Explorer(data.forest));
if (data.error) {
  const { message, hint, position } = data.error;
  refill("count", "Rejected");
  refill("notice", message, hint !== null && `\n${hint}`);
  textPanel.mark("wrong", { start: position, end: Math.min(position + 1, data.bounds.length / 2) });
  tablePanel?.showEntries(new Set());
}

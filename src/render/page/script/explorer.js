// The user's choices, and bringing the page up to date with them.

import { signatureOf } from "./model/alternatives.js";
import { conditionsOf, fromParameters, subjectOf, toFragment } from "./model/choices.js";
import { covers, hasSameSpan, keyOf, unpacked } from "./model/data.js";
import { byId, refill } from "./view/dom.js";
import { isBestTied } from "./model/measure.js";
import { narrow } from "./model/narrow.js";
import { showChoices, showCounts, showFound, showQuestion } from "./view/panels.js";
import { bestQuestion, candidates, sharesOf } from "./model/question.js";
import { ReadingPanel } from "./view/reading.js";
import { TreeNode } from "./model/tree.js";
import { excerpt } from "./view/words.js";

/** @import { Choice } from "./model/choices.js" */
/** @import { Data, Span } from "./model/data.js" */

export class Explorer {
  /** @type {Choice[]} */
  #choices = [];
  /** @type {Choice[][]} What undoing goes back to. */
  #earlier = [];
  /** @type {{fragment: string, forest: import("./model/forest.js").Forest | null} | undefined} */
  #narrowed;
  /** @type {Map<string, import("./model/measure.js").Count>} By the fragment of some conditions. */
  #counts = new Map();
  /** @type {Span | undefined} The selected text, until a node is chosen in another way. */
  #selection;
  #isSelecting = false;

  /**
   * @param {Data} data
   * @param {import("./model/forest.js").Forest} whole
   * @param {import("./view/text.js").TextPanel} text
   * @param {import("./table/panel.js").TablePanel | undefined} table
   * @param {() => void} onChanged It is called when the user has changed the fragment.
   */
  constructor(data, whole, text, table, onChanged) {
    this.onChanged = onChanged;
    this.data = data;
    this.text = text;
    this.table = table;
    this.whole = whole;
    const families = (data.forest?.picks ?? []).map((family) => family.map(unpacked));
    this.firstPicks = new Map(families.map(([node, ...children]) => [keyOf(node), signatureOf(children)]));
    const { isWeighted } = this.whole;
    /** @type {import("./view/panels.js").Context} */
    this.context = { data, isWeighted, mark: (span) => text.mark("pointed", span), add: (it) => this.#add(it) };
    this.reading = new ReadingPanel(this.context, (node) => {
      if (!this.#isSelecting) this.#selection = undefined;
      this.#showSelection(node.vertex);
    });
  }

  fragment() {
    return toFragment(this.#choices, this.data);
  }

  /** @param {string[]} parameters Those of an address. */
  readChoices(parameters) {
    const { choices, unknown } = fromParameters(parameters, this.data);
    // What was chosen before does not lead here.
    this.#earlier = [];
    this.#apply(choices);
    if (unknown.length) refill("notice", `Not in this forest, and left out: ${excerpt(unknown.join(", "), 200)}`);
  }

  /** @param {Span} span */
  select(span) {
    this.#selection = span;
    this.#keepingSelection(() => this.reading.goTo(span));
  }

  /** @param {() => void} chooseNode */
  #keepingSelection(chooseNode) {
    this.#isSelecting = true;
    chooseNode();
    this.#isSelecting = false;
  }

  /** @param {Choice} choice It takes the place of an earlier one that it contradicts. */
  #add(choice) {
    this.#change([...this.#choices.filter((it) => subjectOf(it) !== subjectOf(choice)), choice]);
  }

  /** @param {Choice[]} choices */
  #change(choices) {
    this.#earlier.push(this.#choices);
    this.#apply(choices);
    this.onChanged();
  }

  #undo() {
    this.#apply(this.#earlier.pop() ?? this.#choices.slice(0, -1));
    this.onChanged();
  }

  /** @param {Choice[]} choices */
  #apply(choices) {
    this.#choices = choices;
    refill("notice");
    const forest = this.#narrowTo(choices.filter((choice) => choice.kind !== "pick"));
    const picks = new Map(this.firstPicks);
    for (const choice of choices) {
      if (choice.signature !== undefined) picks.set(keyOf(choice, choice.place), choice.signature);
    }
    const root = forest ? new TreeNode(forest.root, picks) : undefined;
    this.#keepingSelection(() => this.reading.show(root));
    if (!forest) this.#showSelection(undefined);

    const isBestShown = forest?.isWeighted && choices.every((choice) => choice.kind !== "pick");
    byId("tie").hidden = !(isBestShown && isBestTied(forest.root));
    const canUndo = choices.length > 0 || this.#earlier.length > 0;
    showChoices(this.context, choices, {
      undo: canUndo ? () => this.#undo() : undefined,
      change: (it) => this.#change(it),
      isVoid: (choice) => choice.kind === "pick" && !root?.takes(choice),
    });
  }

  /** @param {Choice[]} conditions */
  #narrowTo(conditions) {
    const fragment = toFragment(conditions, this.data);
    if (this.#narrowed?.fragment === fragment) return this.#narrowed.forest;
    const forest = narrow(this.whole, conditionsOf(conditions));
    this.#narrowed = { fragment, forest };
    this.#counts.set(fragment, forest ? forest.root.count : 0n);
    const counts = [[], ...conditions.map((_, last) => conditions.slice(0, last + 1))].map((it) =>
      this.#countAfter(it),
    );
    const share = Math.exp((forest?.root.logTotal ?? -Infinity) - this.whole.root.logTotal);
    showCounts(counts, this.whole.isWeighted && conditions.length > 0 && share >= 0 ? share : undefined);
    showQuestion(this.context, forest ? bestQuestion(forest) : undefined, forest?.root);
    if (this.table) {
      const used = forest ? [...sharesOf(forest, () => true).keys()] : [];
      this.table.showUsed(new Set(used.map((vertex) => keyOf(vertex))));
    }
    return forest;
  }

  /** @param {Choice[]} conditions */
  #countAfter(conditions) {
    const fragment = toFragment(conditions, this.data);
    if (!this.#counts.has(fragment)) {
      const forest = narrow(this.whole, conditionsOf(conditions));
      this.#counts.set(fragment, forest ? forest.root.count : 0n);
    }
    return this.#counts.get(fragment) ?? null;
  }

  /** @param {Span | undefined} chosen What is marked if no text is selected. */
  #showSelection(chosen) {
    const [span, forest] = [this.#selection, this.#narrowed?.forest];
    this.text.mark("chosen", span ?? chosen);
    if (!span || !forest) return refill("found");
    const found = candidates(
      sharesOf(forest, (it) => covers(it, span)),
      (it) => hasSameSpan(it, span),
    );
    showFound(this.context, span, found, Number.isFinite(forest.root.logTotal));
  }
}

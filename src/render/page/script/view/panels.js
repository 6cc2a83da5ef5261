// The panels beside the tree: the question, the choices so far, and the selected text.

import { childrenOf } from "../model/choices.js";
import { keyOf } from "../model/data.js";
import { byId, html, onceAClick, refill } from "./dom.js";
import { rowsOf } from "./rows.js";
import { constituentName, countInWords, nameOf, percent, phraseOf, spoken, treesInWords } from "./words.js";

/** @import { Choice } from "../model/choices.js" */
/** @import { Constituent, Data, Span } from "../model/data.js" */
/** @import { Count, Vertex } from "../model/measure.js" */

/**
 * @typedef {object} Context
 * @property {Data} data
 * @property {boolean} isWeighted
 * @property {(choice: Choice) => void} add
 * @property {(span: Span | undefined) => void} mark
 */

/**
 * Marks a span in the text while an element is pointed at.
 * @param {Context} context
 * @param {Span} span
 */
function marking({ mark }, span) {
  const [on, off] = [() => mark(span), () => mark(undefined)];
  return { mouseenter: on, mouseleave: off, focusin: on, focusout: off };
}

/**
 * @param {Context} context
 * @param {Constituent} constituent
 * @param {string} id
 */
export function narrowingButtons({ add }, { symbol, start, end }, id) {
  const buttons = /** @type {const} */ (["require", "forbid"]).map((kind) => {
    const click = onceAClick(() => add({ kind, symbol, start, end }));
    return html("button", { id: `${kind}-${id}`, class: "small", click }, kind === "require" ? "Require" : "Forbid");
  });
  return html("span", { class: "pair" }, ...buttons);
}

/**
 * Some of a vertex's trees: their probability if there are weights, and else their number.
 * @param {Context} context
 * @param {{count: Count, logTotal: number}} part
 * @param {Vertex} whole
 */
export function amountOf({ isWeighted }, { count, logTotal }, whole) {
  const hasProbability = isWeighted && Number.isFinite(whole.logTotal);
  return hasProbability ? percent(Math.exp(logTotal - whole.logTotal)) : treesInWords(count);
}

/**
 * @param {Context} context
 * @param {import("../model/question.js").Question | undefined} question
 * @param {Vertex | undefined} root
 */
export function showQuestion(context, question, root) {
  if (!question || !root) {
    const several = "No question was found that tells these trees apart. Choose among them at a filled node.";
    const words = root ? (root.count === 1n ? "There is one tree." : several) : "No tree is left. Undo a choice.";
    return refill("question", html("p", {}, words));
  }
  const [{ data, add }, { symbol, start, end }] = [context, question.constituent];
  /** @param {"yes" | "no"} id */
  const answer = (id) => {
    const click = onceAClick(() => add({ kind: id === "yes" ? "require" : "forbid", symbol, start, end }));
    return html(
      "button",
      { id, click },
      html("b", {}, id === "yes" ? "Yes" : "No"),
      `, ${amountOf(context, question[id], root)}`,
    );
  };
  const words = start === end ? `the empty text at ${start}` : `“${phraseOf(data, question.constituent, 100)}”`;
  refill(
    "question",
    html(
      "div",
      marking(context, question.constituent),
      html("h2", {}, `Is ${words} one ${nameOf(data, symbol)}? `, html("span", { class: "muted" }, `${start}..${end}`)),
      html("div", { class: "bar" }, answer("yes"), answer("no")),
    ),
  );
}

/**
 * @param {Context} context
 * @param {Choice[]} choices
 * @param {object} actions
 * @param {(() => void) | undefined} actions.undo
 * @param {(choices: Choice[]) => void} actions.change
 * @param {(choice: Choice) => boolean} actions.isVoid
 */
export function showChoices(context, choices, { undo, change, isVoid }) {
  const items = choices.map((choice, index) => {
    const name = `${choice.kind} ${constituentName(context.data, choice)}`;
    const click = onceAClick(() => change(choices.toSpliced(index, 1)));
    const remove = html("button", { class: "small", "aria-label": spoken(`Take back: ${name}`), click }, "×");
    const alternative = choice.kind === "pick" ? [" as ", ...rowsOf(context.data, [childrenOf(choice)])[0]] : [];
    const holds = !isVoid(choice);
    const words = html(holds ? "span" : "s", {}, html("code", {}, name), ...alternative);
    const remark = !holds && html("span", { class: "void" }, "Void: the tree that is shown cannot have it.");
    return html("li", marking(context, choice), remove, html("div", {}, words, remark));
  });
  refill(
    "choices",
    undo &&
      html(
        "div",
        { class: "bar" },
        html("button", { id: "undo", class: "small", title: "Key: u", click: undo }, "Undo"),
        html(
          "button",
          { id: "reset", class: "small", disabled: !choices.length, click: () => change([]) },
          "Clear all",
        ),
      ),
    items.length > 0 && html("ul", {}, ...items),
  );
  byId("choices").querySelector("ul")?.scrollTo(0, Number.MAX_SAFE_INTEGER);
}

/**
 * @param {Count[]} counts That of the whole forest, and then that after each condition.
 * @param {number | undefined} share How much of the total weight is left.
 */
export function showCounts(counts, share) {
  const last = counts[counts.length - 1];
  const earlier = counts.slice(0, -1).map(countInWords);
  if (earlier.length > 4) earlier.splice(1, earlier.length - 3, "…");
  const isRounded = countInWords(last).startsWith("about");
  refill(
    "count",
    earlier.map((count) => `${count} → `).join(""),
    treesInWords(last),
    share !== undefined && html("span", { class: "muted" }, ` with ${percent(share)} of the weight`),
    isRounded && html("details", { class: "muted" }, html("summary", {}, "All digits"), String(last)),
  );
}

/**
 * The constituents that some tree has over the selected text.
 * @param {Context} context
 * @param {Span} span
 * @param {import("../model/question.js").Candidate[]} found
 * @param {boolean} hasShares
 */
export function showFound(context, span, found, hasShares) {
  const { data } = context;
  const items = found
    .toSorted((a, b) => b.share - a.share)
    .map((it) =>
      html(
        "li",
        {},
        html("code", {}, nameOf(data, it.symbol)),
        hasShares && html("span", { class: "muted" }, percent(it.share)),
        html("span", { class: "spacer" }),
        narrowingButtons(context, it, keyOf(it)),
      ),
    );
  refill(
    "found",
    html("h2", {}, `Nodes over “${phraseOf(data, span, 60)}”`),
    items.length ? html("ul", {}, ...items) : html("p", {}, "No tree that is left has one."),
  );
}

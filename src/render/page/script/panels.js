// The panels beside the tree: the question, the choices so far, and the chosen node or text.

import { listAlternatives, signatureOf } from "./alternatives.js";
import { hasSameSpan, keyOf } from "./data.js";
import { html, refill } from "./dom.js";
import { constituentName, countInWords, nameOf, percent, phraseOf, ruleWithLine, treesInWords } from "./words.js";

/** @import { Choice } from "./choices.js" */
/** @import { Constituent, Data, Span } from "./data.js" */
/** @import { Count, Vertex } from "./measure.js" */

/**
 * @typedef {object} Context
 * @property {Data} data
 * @property {boolean} isWeighted
 * @property {(choice: Choice) => void} add
 * @property {(span: Span | undefined) => void} mark
 */

const FIRST_ALTERNATIVES = 30;
const MOST_CHILDREN = 14;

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
function narrowingButtons({ add }, { symbol, start, end }, id) {
  return /** @type {const} */ (["require", "forbid"]).map((kind) => {
    const click = () => add({ kind, symbol, start, end });
    return html("button", { id: `${kind}-${id}`, class: "small", click }, kind === "require" ? "Require" : "Forbid");
  });
}

/**
 * Some of a vertex's trees: their probability if there are weights, and else their number.
 * @param {Context} context
 * @param {{count: Count, logTotal: number}} part
 * @param {Vertex} whole
 */
function amountOf({ isWeighted }, { count, logTotal }, whole) {
  const hasProbability = isWeighted && Number.isFinite(whole.logTotal);
  return hasProbability ? percent(Math.exp(logTotal - whole.logTotal)) : treesInWords(count);
}

/**
 * @param {Context} context
 * @param {import("./question.js").Question | undefined} question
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
    const click = () => add({ kind: id === "yes" ? "require" : "forbid", symbol, start, end });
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
 * @param {{undo: (() => void) | undefined, change: (choices: Choice[]) => void}} actions
 */
export function showChoices(context, choices, { undo, change }) {
  const items = choices.map((choice, index) => {
    const name = `${choice.kind} ${constituentName(context.data, choice)}`;
    const click = () => change(choices.toSpliced(index, 1));
    const remove = html("button", { class: "small", "aria-label": `Take back: ${name}`, click }, "×");
    return html("li", marking(context, choice), remove, html("code", {}, name));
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
}

/**
 * @param {Count[]} counts That of the whole forest, and then that after each condition.
 */
export function showCounts(counts) {
  const last = counts[counts.length - 1];
  const earlier = counts.slice(0, -1).map(countInWords);
  if (earlier.length > 4) earlier.splice(1, earlier.length - 3, "…");
  const isRounded = countInWords(last).startsWith("about");
  refill(
    "count",
    earlier.map((count) => `${count} → `).join(""),
    treesInWords(last),
    isRounded && html("details", { class: "muted" }, html("summary", {}, "All digits"), String(last)),
  );
}

/**
 * The constituents that some tree has over the selected text.
 * @param {Context} context
 * @param {{span: Span, found: import("./question.js").Candidate[], hasShares: boolean} | undefined} selection
 */
export function showFound(context, selection) {
  if (!selection) return refill("found");
  const [{ data }, { span, found, hasShares }] = [context, selection];
  const items = found
    .toSorted((a, b) => b.share - a.share)
    .map((it) =>
      html(
        "li",
        {},
        html("code", {}, nameOf(data, it.symbol)),
        hasShares && html("span", { class: "muted" }, percent(it.share)),
        html("span", { class: "spacer" }),
        ...narrowingButtons(context, it, keyOf(it)),
      ),
    );
  refill(
    "found",
    html("h2", {}, `Nodes over “${phraseOf(data, span, 60)}”`),
    items.length ? html("ul", {}, ...items) : html("p", {}, "No tree that is left has one."),
  );
}

/**
 * @param {Data} data
 * @param {Vertex[]} children
 */
function bracketed(data, children) {
  const parts = children.slice(0, MOST_CHILDREN).flatMap((child) => {
    const words = phraseOf(data, child, 36);
    if (data.symbols[child.symbol].isTerminal) return [`${words} `];
    return ["[", html("sub", {}, nameOf(data, child.symbol)), ` ${words}] `];
  });
  return [
    ...(parts.length ? parts : ["ε"]),
    children.length > MOST_CHILDREN && `and ${children.length - MOST_CHILDREN} more`,
  ];
}

/**
 * @param {Context} context
 * @param {import("./tree.js").TreeNode | undefined} node
 * @param {number} [most] So many alternatives are listed.
 */
export function showNode(context, node, most = FIRST_ALTERNATIVES) {
  if (!node) return refill("node");
  const [{ data, add }, { vertex }] = [context, node];
  const { symbol, start, end } = vertex;
  const heading = html(
    "div",
    { class: "bar" },
    html("h2", {}, constituentName(data, vertex)),
    html("span", { class: "spacer" }),
    ...narrowingButtons(context, vertex, "chosen"),
  );
  if (data.symbols[symbol].isTerminal) return refill("node", heading, html("p", {}, phraseOf(data, vertex, 200)));

  const [alternatives, current] = [listAlternatives(vertex, most), signatureOf(node.way.children)];
  const options = alternatives.map((alternative, index) => {
    const { way, signature } = alternative;
    const click = () => signature !== current && add({ kind: "pick", symbol, start, end, signature });
    const staysOnCycle = vertex.isOnCycle && way.children.some((it) => it.isOnCycle && hasSameSpan(it, vertex));
    const attributes = {
      id: `option-${index}`,
      class: "option",
      "aria-pressed": signature === current,
      disabled: node.isRepeat,
      click,
    };
    return html(
      "li",
      {},
      html(
        "button",
        attributes,
        html("span", { class: "amount" }, staysOnCycle && "↻ ", amountOf(context, alternative, vertex)),
        ...bracketed(data, way.children),
        html("code", { class: "muted" }, ruleWithLine(data, way.rule)),
      ),
    );
  });
  const more = () => showNode(context, node, 5 * most);
  const hasMore = alternatives.length >= most && node.alternatives > most;
  const many = node.alternatives < 1e15 ? node.alternatives.toLocaleString("en-US") : "very many";
  const cycle = node.isRepeat
    ? " It has come round a cycle to itself, so choose at the one above."
    : " It is on a cycle (↻), which a tree can go round any number of times.";
  const scrolled = document.querySelector(`#node ul[data-node="${keyOf(vertex)}"]`)?.scrollTop ?? 0;
  const list = html(
    "ul",
    { "data-node": keyOf(vertex) },
    ...options,
    hasMore && html("li", {}, html("button", { id: `option-${options.length}`, click: more }, "Show more")),
  );
  refill(
    "node",
    heading,
    html(
      "p",
      { class: "muted" },
      `${many} alternative${many === "1" ? "" : "s"}, ${treesInWords(vertex.count)}.`,
      vertex.isOnCycle && cycle,
    ),
    list,
  );
  list.scrollTop = scrolled;
}

// The panel of the chosen node, with its alternatives.

import { listAlternatives, signatureOf } from "../model/alternatives.js";
import { hasSameSpan, keyOf } from "../model/data.js";
import { html, refill, scrollWithin } from "./dom.js";
import { amountOf, narrowingButtons } from "./panels.js";
import { rowsOf } from "./rows.js";
import { constituentName, phraseOf, ruleWithLine, treesInWords } from "./words.js";

/** @import { Context } from "./panels.js" */

const FIRST_ALTERNATIVES = 30;

/**
 * @param {Context} context
 * @param {import("../model/tree.js").TreeNode} node
 * @param {number} [most] So many alternatives are listed.
 */
export function showNode(context, node, most = FIRST_ALTERNATIVES) {
  const [{ data, add }, { vertex }] = [context, node];
  const { symbol, start, end } = vertex;
  const heading = html(
    "div",
    { class: "bar" },
    html("h2", {}, constituentName(data, vertex)),
    html("span", { class: "spacer" }),
    narrowingButtons(context, vertex, "chosen"),
  );
  if (data.symbols[symbol].isTerminal) return refill("node", heading, html("p", {}, phraseOf(data, vertex, 200)));

  const [alternatives, current] = [listAlternatives(vertex, most, node.way), signatureOf(node.way.children)];
  const children = alternatives.map(({ way }) => way.children);
  const rows = rowsOf(data, children);
  const options = alternatives.map((alternative, index) => {
    const { way, signature } = alternative;
    const click = () =>
      signature !== current && add({ kind: "pick", symbol, start, end, signature, place: node.place });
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
        ...rows[index],
        html("code", { class: "muted" }, ruleWithLine(data.rules[way.rule])),
      ),
    );
  });
  const more = () => showNode(context, node, 5 * most);
  const hasMore = alternatives.length >= most && node.alternatives > most;
  const many = node.alternatives < 1e15 ? node.alternatives.toLocaleString("en-US") : "very many";
  const cycle = node.isRepeat
    ? " It has come round a cycle to itself, so choose at the one above."
    : " It is on a cycle (↻), which a tree can go round any number of times.";
  const scrolled = document.querySelector(`#node ul[data-node="${keyOf(vertex)}"]`)?.scrollTop;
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
  const picked = list.querySelector('[aria-pressed="true"]');
  if (scrolled !== undefined) list.scrollTop = scrolled;
  else if (picked) scrollWithin(list, picked.getBoundingClientRect());
}

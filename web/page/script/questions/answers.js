// The answer to each question, laid out for people.

import { html } from "#explorer/view/dom.js";
import { excerpt, inOrder, isolated, ruleWithLine } from "#explorer/view/words.js";
import { counted } from "../settings.js";

/** @import { Content } from "#explorer/view/dom.js" */
/** @import { Comparison, Conversion, Finding, LL1, Rule, Search, Sentences, Witness } from "../engine/messages.js" */

/** @typedef {{open: (changes: Partial<import("../address.js").State>) => void, more: () => void}} Actions */

const LONGEST_SENTENCE = 200;
const MOST_SENTENCES = 1000;
/** A browser takes long to lay out more. The whole grammar can still be opened. */
const MOST_CHARACTERS_SHOWN = 20_000;

/** @param {Content[]} content */
const paragraph = (...content) => html("p", {}, ...content);
/** @param {Content} text */
const remark = (text) => text && html("p", { class: "muted" }, text);
/** @param {string} text */
const block = (text) => html("pre", { tabindex: 0 }, inOrder(text));
/** @param {Rule[]} rules */
const ruleList = (rules) =>
  html("ul", {}, ...rules.map((rule) => html("li", {}, html("code", {}, ruleWithLine(rule)))));

/**
 * @param {string} text
 * @param {Actions} actions
 */
function sentenceButton(text, { open }) {
  const attributes = { class: "sentence", title: "Open as the text", click: () => open({ text }) };
  return html("button", attributes, isolated(excerpt(text, LONGEST_SENTENCE)) || "ε");
}

/**
 * @param {Search} search
 * @param {Actions} actions
 * @returns {Content[]}
 */
export function searchInWords(search, actions) {
  const { finding, proof, checkedLength, stop, assumption, unreached } = search;
  if (finding) return findingInWords(finding, actions);
  if (search.hasNoSentence) return [paragraph("There is nothing to check: the grammar has no sentence.")];
  const checked = checkedLength === null ? "" : ` of up to ${counted(checkedLength, "token")}`;
  const doubt = checked ? "A longer one may be ambiguous." : "None has been ruled out either.";
  return [
    proof !== null && paragraph(html("b", { class: "accepted" }, "Unambiguous"), `: ${proof}.`),
    !proof && paragraph(html("b", {}, `No ambiguous sentence${checked || " was found"}.`), ` ${doubt}`),
    remark(stop !== null && `The search stopped early: ${stop}.`),
    remark(assumption ?? undefined),
    remark(unreached > 0 && `Not checked: ${counted(unreached, "nonterminal")} that the start does not lead to.`),
  ];
}

/**
 * @param {Finding} finding
 * @param {Actions} actions
 * @returns {Content[]}
 */
function findingInWords({ text, isShortest, headline, rules, drawing, advice, declarations }, actions) {
  const kind = isShortest ? "A shortest sentence" : "A sentence";
  return [
    paragraph(html("b", { class: "error" }, "Ambiguous."), ` ${kind} with two trees: `, sentenceButton(text, actions)),
    headline !== null && paragraph(inOrder(`${headline}:`)),
    ruleList(rules),
    drawing !== null && block(drawing),
    advice !== null && paragraph(inOrder(advice)),
    declarations.length > 0 && block(declarations.join("\n")),
  ];
}

/**
 * @param {Sentences} sentences
 * @param {Actions} actions
 * @returns {Content[]}
 */
export function sentencesInWords({ texts, hasMore }, actions) {
  if (!texts.length) return [paragraph("The grammar has no sentence.")];
  const amount = counted(texts.length, "sentence");
  const items = texts.map((text) => html("li", {}, sentenceButton(text, actions)));
  return [
    paragraph(
      hasMore ? `The ${amount} with the fewest tokens.` : `All ${amount}.`,
      " Click one to open it as the text.",
    ),
    html("ul", { class: "sentences" }, ...items),
    hasMore && texts.length < MOST_SENTENCES && html("button", { id: "more", click: actions.more }, "Show more"),
  ];
}

/**
 * @param {Conversion} conversion
 * @param {Actions} actions
 * @returns {Content[]}
 */
export function conversionInWords({ steps, warnings }, { open }) {
  if (!steps.length) return [paragraph("No step changes this grammar.")];
  const parts = steps.flatMap(({ title, uses, grammar }, index) => {
    const isCut = grammar.length > MOST_CHARACTERS_SHOWN;
    const shown = isCut ? `${grammar.slice(0, grammar.lastIndexOf(" ", MOST_CHARACTERS_SHOWN))} …` : grammar;
    return [html("h2", {}, `Step ${index + 1}: ${title}`), remark(uses !== null && inOrder(uses)), block(shown)];
  });
  const { grammar } = steps[steps.length - 1];
  const use = () => open({ grammar, notation: "", start: "" });
  const compare = () => open({ other: grammar, question: "compare" });
  return [
    ...parts,
    ...warnings.map((warning) => html("p", { class: "warning" }, inOrder(`Warning: ${warning}`))),
    html(
      "div",
      { class: "bar" },
      html("button", { id: "use-result", click: use }, "Open as the grammar"),
      html("button", { id: "compare-result", click: compare }, "Compare with the grammar"),
    ),
  ];
}

/**
 * @param {LL1} answer
 * @param {Actions} actions
 * @returns {Content[]}
 */
export function ll1InWords({ sets, nonterminalCount, clashes, clashCount }, { open }) {
  const cell = (/** @type {string[]} */ names) => html("td", {}, html("code", {}, inOrder(names.join(" "))));
  const rows = sets.map((it) => html("tr", {}, html("th", { scope: "row" }, it.name), cell(it.first), cell(it.follow)));
  const titles = ["Nonterminal", "FIRST", "FOLLOW"].map((title) => html("th", { scope: "col" }, title));
  const explained = clashes.flatMap(({ message, help, remedy }) => {
    const click = () => open({ question: "form", form: remedy ?? "" });
    const button = remedy !== null && html("button", { class: "small", click }, `Convert to ${remedy}`);
    return [html("p", { class: "clash" }, inOrder(message)), paragraph(inOrder(`Help: ${help}. `), button)];
  });
  const amount = `${clashCount.toLocaleString("en-US")} ${clashCount === 1 ? "clash" : "clashes"}`;
  return [
    clashCount === 0 && paragraph(html("b", { class: "accepted" }, "It is LL(1).")),
    clashCount > 0 && paragraph(html("b", { class: "error" }, "It is not LL(1)"), `: it has ${amount}.`),
    html("div", { class: "sets", tabindex: 0 }, html("table", {}, html("tr", {}, ...titles), ...rows)),
    remark(sets.length < nonterminalCount && `These are the first ${sets.length} nonterminals.`),
    ...explained,
    remark(clashes.length < clashCount && `These are the first ${clashes.length} clashes.`),
  ];
}

/**
 * @param {Comparison} comparison
 * @param {Actions} actions
 * @returns {Content[]}
 */
export function comparisonInWords(comparison, actions) {
  const { isProved, checkedLength, onlyFirst, onlySecond, remarks } = comparison;
  if (isProved) return [paragraph(html("b", { class: "accepted" }, "Proved equal"), ": they have the same sentences.")];
  const differs = onlyFirst !== null || onlySecond !== null;
  const checked = checkedLength === null ? "was found" : `up to ${counted(checkedLength, "token")}`;
  return [
    differs && paragraph(html("b", { class: "error" }, "They differ.")),
    !differs && paragraph(html("b", {}, `No difference ${checked}.`), " That is no proof that they are equal."),
    comparison.isFirstWithinSecond && paragraph("Proved: the second has every sentence of the first."),
    comparison.isSecondWithinFirst && paragraph("Proved: the first has every sentence of the second."),
    ...remarks.map((text) => remark(inOrder(text))),
    ...(onlyFirst ? witnessInWords(onlyFirst, ["first", "second"], actions) : []),
    ...(onlySecond ? witnessInWords(onlySecond, ["second", "first"], actions) : []),
  ];
}

/**
 * @param {Witness} witness
 * @param {[string, string]} names Of the grammar that has it, and of the other.
 * @param {Actions} actions
 * @returns {Content[]}
 */
function witnessInWords({ text, differsAsText, rejection, rules }, [owner, other], actions) {
  return [
    paragraph(`Only the ${owner} has `, sentenceButton(text, actions)),
    ruleList(rules),
    remark(inOrder(`The ${other} rejects it: ${rejection}.`)),
    remark(!differsAsText && `The ${other} reads this text only by cutting it into other tokens.`),
  ];
}

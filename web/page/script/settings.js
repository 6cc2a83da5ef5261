// The menus that say how the grammar is read, and what came of reading it.

import { byId, html, refill } from "#explorer/view/dom.js";

/** @import { Playground } from "./playground.js" */

const MENUS = /** @type {const} */ (["notation", "split", "start", "form"]);

/** @param {string} id */
export function menu(id) {
  return /** @type {HTMLSelectElement} */ (byId(id));
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Playground} playground */
export function setUpMenus(playground) {
  menu("notation").append(...SETTINGS.notations.map((name) => new Option(name, name)));
  menu("split").append(...SETTINGS.splits.map((name) => new Option(name, name)));
  menu("form").append(...SETTINGS.forms.map((form) => new Option(`${form.name}: ${form.description}`, form.name)));
  for (const name of MENUS) menu(name).onchange = () => playground.change({ [name]: menu(name).value }, true);
}

/** @param {import("./address.js").State} state */
export function showMenus(state) {
  for (const name of MENUS) menu(name).value = state[name];
  menu("form").value ||= "cnf";
}

/**
 * @param {Playground} playground
 * @param {import("./engine/messages.js").Reply<import("./engine/messages.js").Summary>} reply
 */
export function showSummary({ state, editors }, { answer, fault }) {
  // The chosen start stays in the menu, even while the grammar lacks it.
  const starts = new Set([state.start, ...(answer?.nonterminals ?? [])].filter(Boolean));
  const usual = answer && !state.start ? `default (${answer.start})` : "default";
  refill("start", html("option", { value: "" }, usual), ...[...starts].map((name) => new Option(name, name)));
  menu("start").value = state.start;
  showReading(editors.grammar, { answer, fault });

  // While the grammar is broken above its import, the file that was pasted stays in view.
  const imported = (answer ?? fault).imported;
  if (imported || answer) byId("imported-part").hidden = !imported;
  if (imported) refill("imported-title", imported);
}

/**
 * @param {import("./editor.js").Editor} editor
 * @param {{answer?: import("./engine/messages.js").Summary, fault?: import("./engine/messages.js").Problem}} reply
 */
export function showReading(editor, { answer, fault }) {
  if (fault) editor.show("error", [fault]);
  if (!answer) return;
  const more = answer.moreWarnings ? ` It has ${counted(answer.moreWarnings, "more warning")} than these.` : "";
  editor.show("warning", answer.warnings, `${counted(answer.rules, "rule")}, read as ${answer.notation}.${more}`);
}

// What follows each edit: the grammar is read, the text is parsed, and if need be a repair is looked for.

import { mount } from "#explorer/mount.js";
import { byId, html, refill } from "#explorer/view/dom.js";
import { treesInWords } from "#explorer/view/words.js";
import { problemInWords } from "./editor.js";
import { Lane } from "./engine/lane.js";
import { counted, showSummary } from "./settings.js";

/** @import { Playground } from "./playground.js" */
/** @import { Reply, Repair, Summary, Verdict } from "./engine/messages.js" */

export class Parsing {
  /** @type {ReturnType<typeof mount> | undefined} */
  #explorer;
  /** The source whose summary is shown, if it is a grammar. */
  #read = "";
  #hasVerdict = false;
  #lane = new Lane((isBusy) => {
    byId("parsing").hidden = !isBusy;
    for (const id of ["verdict", "explorer"]) byId(id).ariaBusy = String(isBusy && !this.#hasVerdict);
  });

  /** @param {Playground} playground */
  constructor(playground) {
    this.playground = playground;
    byId("stop-parsing").onclick = () => {
      this.#lane.cancel();
      if (!this.#hasVerdict) this.#showNoVerdict("Stopped. An edit starts it again.");
    };
  }

  /** For when nothing has changed but the explorer's part of the address. */
  readAddress() {
    this.#explorer?.readAddress();
  }

  async run() {
    const { playground } = this;
    const source = playground.source();
    const { text } = playground.state;
    this.#hasVerdict = false;
    refill("mend");
    if (JSON.stringify(source) !== this.#read) {
      this.#read = "";
      /** @type {Reply<Summary>} */
      const summary = await this.#lane.ask({ question: "read", source });
      showSummary(playground, summary);
      if (summary.fault) return this.#showNoVerdict("The grammar cannot be read.");
      this.#read = JSON.stringify(source);
    }

    /** @type {Reply<Verdict>} */
    const verdict = await this.#lane.ask({ question: "parse", source, text });
    if (verdict.fault) return this.#showNoVerdict("No verdict: ", ...problemInWords(verdict.fault, "error"));
    this.#showVerdict(verdict.answer);
    const { error } = verdict.answer;
    if (!error) return;

    /** @type {Reply<Repair>} */
    const repair = await this.#lane.ask({ question: "repair", source, text });
    if (repair.fault) playground.editors.text.show("error", [error], `No repair: ${repair.fault.message}.`);
    else this.#showRepair(error, repair.answer);
  }

  /** @param {import("#explorer/view/dom.js").Content[]} reason */
  #showNoVerdict(...reason) {
    refill("verdict", ...reason);
    this.playground.editors.text.show("error", []);
    this.#showExplorer(undefined);
  }

  /** @param {Verdict} verdict */
  #showVerdict({ error, count, page, noPage }) {
    this.#hasVerdict = true;
    if (error) refill("verdict", html("b", { class: "error" }, "Rejected"));
    else refill("verdict", html("b", { class: "accepted" }, "Accepted"), `, with ${treesOf(count)}`);
    this.playground.editors.text.show("error", error ? [error] : [], noPage && `It is not drawn: ${noPage}.`);
    this.#showExplorer(page);
  }

  /** @param {string | undefined} page */
  #showExplorer(page) {
    const { playground } = this;
    this.#explorer?.unmount();
    this.#explorer = undefined;
    if (page === undefined) return;
    this.#explorer = mount(byId("explorer"), JSON.parse(page), {
      read: () => playground.state.explorer,
      write: (explorer, isNewEntry) => playground.change({ explorer }, isNewEntry),
    });
  }

  /**
   * @param {import("./engine/messages.js").Problem} error
   * @param {Repair} repair
   */
  #showRepair(error, { text, edits, editCount }) {
    const editor = this.playground.editors.text;
    const rest = editCount - edits.length;
    editor.show("error", [error, ...edits], rest > 0 ? `The repair has ${counted(rest, "more edit")}.` : undefined);
    const click = () => {
      this.playground.open({ text });
      editor.view.focus();
    };
    refill("mend", html("button", { id: "apply-repair", click }, `Repair it with ${counted(editCount, "edit")}`));
  }
}

/** @param {Verdict["count"]} count */
function treesOf(count) {
  if (!count) return "too many trees to count here";
  return treesInWords(count === "infinite" ? null : BigInt(count));
}

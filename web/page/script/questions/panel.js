// The questions about a grammar. The one that is open is asked again whenever the grammar changes.

import { byId, html, refill } from "#explorer/view/dom.js";
import { problemInWords } from "../editor.js";
import { Lane } from "../engine/lane.js";
import { menu, showReading } from "../settings.js";
import { comparisonInWords, conversionInWords, ll1InWords, searchInWords, sentencesInWords } from "./answers.js";

/** @import { Playground } from "../playground.js" */
/** @import { Content } from "#explorer/view/dom.js" */
/** @import { Actions } from "./answers.js" */

/** @type {Map<string, (answer: any, actions: Actions) => Content[]>} */
const IN_WORDS = new Map(
  Object.entries({
    ambiguity: searchInWords,
    sentences: sentencesInWords,
    form: conversionInWords,
    ll1: ll1InWords,
    compare: comparisonInWords,
  }),
);
const FIRST_SENTENCES = 40;

export class Questions {
  #lane = new Lane((isBusy) => {
    byId("asking").hidden = !isBusy;
    byId("answer").ariaBusy = String(isBusy);
  });
  /** The question whose answer is shown. */
  #shown = "";

  /** @param {Playground} playground */
  constructor(playground) {
    this.playground = playground;
    for (const name of IN_WORDS.keys()) {
      byId(`ask-${name}`).onclick = () => {
        playground.change({ question: playground.state.question === name ? "" : name }, true);
      };
    }
    byId("stop-asking").onclick = () => {
      this.#lane.cancel();
      refill("answer", html("p", {}, "Stopped."));
    };
  }

  /** @param {number} [most] How many sentences to list. */
  async run(most = FIRST_SENTENCES) {
    const { playground } = this;
    const { question } = playground.state;
    this.#showParts(question);
    const inWords = IN_WORDS.get(question);
    if (!inWords) return this.#lane.cancel();

    const source = playground.source();
    const other = { ...source, grammar: playground.state.other, notation: "", start: "" };
    if (question === "compare" && !(await this.#canCompareWith(other))) return;
    const { answer, fault } = await this.#lane.ask({ question, source, other, most, form: menu("form").value });
    if (fault) return refill("answer", html("p", {}, "No answer: ", ...problemInWords(fault, "error")));
    refill("answer", ...inWords(answer, { open: (it) => playground.open(it), more: () => this.run(3 * most) }));
  }

  /** @param {string} question */
  #showParts(question) {
    for (const name of IN_WORDS.keys()) byId(`ask-${name}`).ariaExpanded = String(name === question);
    byId("asked").hidden = !IN_WORDS.has(question);
    byId("form-part").hidden = question !== "form";
    byId("compare-part").hidden = question !== "compare";
    if (question !== this.#shown) refill("answer");
    this.#shown = question;
  }

  /** @param {import("../engine/messages.js").Source} other */
  async #canCompareWith(other) {
    const { playground } = this;
    if (!other.grammar.trim()) {
      this.#lane.cancel();
      playground.editors.other.show("error", []);
      const click = () => playground.open({ other: playground.state.grammar });
      const copy = html("button", { id: "copy-first", click }, "Start from a copy");
      refill("answer", html("p", {}, "Write a second grammar, to see whether it has the same sentences. ", copy));
      return false;
    }
    const reply = await this.#lane.ask({ question: "read", source: other });
    showReading(playground.editors.other, reply);
    if (reply.fault) refill("answer");
    return !reply.fault;
  }
}

// The text: marking spans in it, and turning a selection into a span. It is one text node whatever its
// length, and marks are painted over it.

import { byId, html, scrollWithin } from "./dom.js";
import { offsetsOf } from "./words.js";

/** @import { Data, Span } from "../model/data.js" */

export class TextPanel {
  /** @type {Span} What the keys have selected. */
  #span = { start: 0, end: 0 };

  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.node = document.createTextNode(data.text);
    byId("text").append(this.node, data.text ? "" : "ε");
    if (!CSS.highlights) return;
    CSS.highlights.clear();
    const missing = new Highlight();
    missing.priority = 2;
    for (const start of data.missing) missing.add(this.#rangeOf({ start, end: start + 1 }));
    CSS.highlights.set("missing", missing);
  }

  /** @param {Span} span */
  #rangeOf(span) {
    const range = new Range();
    const [start, end] = offsetsOf(this.data, span);
    range.setStart(this.node, start);
    range.setEnd(this.node, end);
    return range;
  }

  /**
   * @param {"chosen" | "pointed" | "wrong"} kind
   * @param {Span | undefined} span
   */
  mark(kind, span) {
    if (!span) return void CSS.highlights?.delete(kind);
    const range = this.#rangeOf(span);
    CSS.highlights?.set(kind, Object.assign(new Highlight(range), { priority: kind === "pointed" ? 1 : 0 }));
    const first = range.cloneRange();
    first.setEnd(this.node, Math.min(range.startOffset + 1, this.node.length));
    scrollWithin(byId("text"), first.getBoundingClientRect());
  }

  /** @param {number} position That of the first token that no sentence can go on with. */
  markError(position) {
    if (position < this.data.bounds.length / 2) return this.mark("wrong", { start: position, end: position + 1 });
    const end = html("span", { id: "too-soon" }, "◂ it ends too soon");
    byId("text").append(end);
    scrollWithin(byId("text"), end.getBoundingClientRect());
  }

  /**
   * @param {(span: Span) => void} select It gets the tokens that a mouse or the keys select.
   * @param {AbortSignal} signal
   */
  listen(select, signal) {
    const tokens = this.data.bounds.length / 2;
    let timer = 0;
    const selectSoon = () => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        const span = this.#selected();
        if (span) select((this.#span = span));
      }, 120);
    };
    document.addEventListener("selectionchange", selectSoon, { signal });
    byId("text").addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!move || !tokens) return;
      event.preventDefault();
      const least = event.shiftKey ? this.#span.start + 1 : 1;
      const end = Math.min(Math.max(this.#span.end + move, least), tokens);
      select((this.#span = { start: event.shiftKey ? this.#span.start : end - 1, end }));
    });
  }

  /** The tokens that the selection touches. A click selects one. */
  #selected() {
    const [selection, { bounds }] = [getSelection(), this.data];
    const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
    if (range?.startContainer !== this.node || !bounds.length) return undefined;
    const last = range.endContainer === this.node ? range.endOffset : this.node.length;
    let start = 0;
    while (2 * start + 2 < bounds.length && bounds[2 * start + 1] <= range.startOffset) start++;
    let end = start + 1;
    while (bounds[2 * end] < last) end++;
    return { start, end };
  }
}

// An editor, with the problems of its text underlined in it and listed below it.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { Decoration, EditorView, MatchDecorator, ViewPlugin } from "@codemirror/view";
import { highlightSpecialChars, keymap, lineNumbers, placeholder, tooltips } from "@codemirror/view";
import { byId, html, refill } from "#explorer/view/dom.js";
import { inOrder } from "#explorer/view/words.js";

/** @import { Extension } from "@codemirror/state" */
/** @import { Problem } from "./engine/messages.js" */

/** What most notations share: literals, comments, and the sign that defines a rule. */
const GRAMMAR_PIECES = new MatchDecorator({
  regexp: /(?<![\p{L}\d'])('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|(^\s*(?:#|\/\/).*)|->|→|::=|\|/gu,
  decoration: ([, literal, comment]) =>
    Decoration.mark({ class: literal ? "literal" : comment ? "comment" : "definer" }),
});

/** @type {Extension} */
export const FOR_GRAMMARS = [
  placeholder("S -> 'a' S 'b' |"),
  ViewPlugin.define(
    (view) => ({
      marks: GRAMMAR_PIECES.createDeco(view),
      update(change) {
        this.marks = GRAMMAR_PIECES.updateDeco(change, this.marks);
      },
    }),
    { decorations: (plugin) => plugin.marks },
  ),
];

/** @type {Extension} A carriage return stays in the text, since a grammar may ask for it. */
export const FOR_TEXTS = [EditorState.lineSeparator.of("\n"), EditorView.lineWrapping];

export class Editor {
  /**
   * @param {"grammar" | "imported" | "text" | "other"} name
   * @param {string} label
   * @param {Extension} kind
   * @param {(text: string) => void} onEdited
   */
  constructor(name, label, kind, onEdited) {
    this.name = name;
    this.extensions = [
      kind,
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      tooltips({ parent: byId(`${name}-editor`) }),
      // Tab is not bound, so that it leaves the editor.
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((change) => change.docChanged && onEdited(this.text())),
    ];
    this.view = new EditorView({ parent: byId(`${name}-editor`), extensions: this.extensions });
  }

  text() {
    return this.view.state.doc.toString();
  }

  /**
   * Shows another text, without telling of an edit.
   * @param {string} text
   */
  open(text) {
    if (text !== this.text()) this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
  }

  /**
   * Replaces the text as one edit, which can be undone.
   * @param {string} text
   */
  edit(text) {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  /**
   * @param {"error" | "warning"} severity
   * @param {Problem[]} problems
   * @param {string} [remark]
   */
  show(severity, problems, remark) {
    const diagnostics = problems.flatMap(({ message, mark }) => (mark ? [{ ...mark, severity, message }] : []));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    const items = problems.map((problem, index) => {
      const words = html("div", {}, ...problemInWords(problem, severity));
      return html("li", {}, this.#placeButton(problem, index), words);
    });
    refill(
      `${this.name}-problems`,
      remark && html("p", { class: "muted" }, remark),
      items.length > 0 && html("ul", {}, ...items),
    );
  }

  /**
   * @param {Problem} problem
   * @param {number} index
   */
  #placeButton({ mark }, index) {
    if (!mark) return undefined;
    const line = this.view.state.doc.lineAt(mark.from);
    const column = [...line.text.slice(0, mark.from - line.from)].length + 1;
    const click = () => {
      const anchor = Math.min(mark.from, this.view.state.doc.length);
      this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
      this.view.focus();
    };
    const title = `Go to line ${line.number}, column ${column}`;
    const attributes = { id: `${this.name}-problem-${index}`, class: "small", title, "aria-label": title, click };
    return html("button", attributes, `${line.number}:${column}`);
  }
}

/**
 * @param {Problem} problem
 * @param {"error" | "warning"} severity
 */
export function problemInWords({ message, hints }, severity) {
  const helps = hints.map((hint) => html("span", { class: "hint muted" }, inOrder(hint)));
  return [html("span", { class: severity }, severity === "warning" && "Warning: ", inOrder(message)), ...helps];
}

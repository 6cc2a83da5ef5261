// The state of the page, and bringing each part up to date with it.

import { AddressWriter, EMPTY } from "./address.js";
import { Editor, FOR_GRAMMARS, FOR_TEXTS } from "./editor.js";
import { Parsing } from "./parsing.js";
import { Questions } from "./questions/panel.js";
import { setUpMenus, showMenus } from "./settings.js";

/** @import { State } from "./address.js" */

/** @type {(keyof State)[]} */
const OF_SOURCE = ["grammar", "imported", "notation", "split", "start"];
/** @type {(keyof State)[]} */
const OF_PARSING = [...OF_SOURCE, "text"];
/** @type {(keyof State)[]} */
const OF_QUESTION = [...OF_SOURCE, "question", "form", "other"];

export class Playground {
  state = EMPTY;
  address = new AddressWriter();
  editors = {
    grammar: new Editor("grammar", "Grammar", FOR_GRAMMARS, (grammar) => this.change({ grammar }, false)),
    imported: new Editor("imported", "Imported file", FOR_GRAMMARS, (imported) => this.change({ imported }, false)),
    text: new Editor("text", "Text", FOR_TEXTS, (text) => this.change({ text }, false)),
    other: new Editor("other", "Second grammar", FOR_GRAMMARS, (other) => this.change({ other }, false)),
  };
  #parsing = new Parsing(this);
  #questions = new Questions(this);
  #hasBegun = false;

  constructor() {
    setUpMenus(this);
  }

  /** @returns {import("./engine/messages.js").Source} */
  source() {
    const { grammar, imported, notation, split, start } = this.state;
    return { grammar, imported, notation, split, start };
  }

  /**
   * Takes in what the user has changed.
   * @param {Partial<State>} changes
   * @param {boolean} isNewEntry Whether the browser's Back undoes it.
   */
  change(changes, isNewEntry) {
    const state = { ...this.state, ...changes };
    // Choices and steps are about one parse, but the table may as well stay open.
    if (differ(state, this.state, OF_PARSING)) state.explorer = /\btable=\w+/.exec(state.explorer)?.[0] ?? "";
    if (isNewEntry) this.address.push(state);
    else this.address.replace(state);
    this.#show(state);
  }

  /**
   * Puts a found text or grammar into its editor. Both Back and the editor's own undo take that back.
   * @param {Partial<State>} changes
   */
  open(changes) {
    this.change(changes, true);
    if (changes.text !== undefined) this.editors.text.edit(changes.text);
    if (changes.grammar !== undefined) this.editors.grammar.edit(changes.grammar);
    if (changes.other !== undefined) this.editors.other.edit(changes.other);
  }

  /**
   * Shows the state of an address or an example.
   * @param {State} state
   */
  load(state) {
    for (const editor of Object.values(this.editors)) editor.open(state[editor.name]);
    // The places of problems are counted in the editor's text, whose line ends may differ.
    const shown = { ...state, grammar: this.editors.grammar.text(), other: this.editors.other.text() };
    const isSameParse = this.#hasBegun && !differ(shown, this.state, OF_PARSING);
    this.#show(shown);
    if (isSameParse) this.#parsing.readAddress();
  }

  /** @param {State} state */
  #show(state) {
    const before = this.#hasBegun ? this.state : undefined;
    this.state = state;
    this.#hasBegun = true;
    showMenus(state);
    if (differ(state, before, OF_PARSING)) this.#parsing.run();
    if (differ(state, before, OF_QUESTION)) this.#questions.run();
  }
}

/**
 * @param {State} one
 * @param {State | undefined} other
 * @param {(keyof State)[]} names
 */
function differ(one, other, names) {
  return names.some((name) => one[name] !== other?.[name]);
}

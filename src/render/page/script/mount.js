// Showing one sentence in a part of a page. `cyk explore` and the playground both do so.

import { Explorer } from "./explorer.js";
import { readForest } from "./model/forest.js";
import { TablePanel } from "./table/panel.js";
import { byId, refill } from "./view/dom.js";
import { TextPanel } from "./view/text.js";
import { errorInWords, partInWords, repairInWords } from "./view/words.js";

/** @import { Data } from "./model/data.js" */

/**
 * @typedef {object} Address Where the choices and the state of the table are kept.
 * @property {() => string} read
 * @property {(fragment: string, isNewEntry: boolean) => void} write The browser's Back undoes a new entry.
 */

/** Its parameters in the address. All others are choices. */
const OF_TABLE = /^(table|step)=/;

/**
 * A page can have one at a time, since its parts are found by their ids.
 * @param {HTMLElement} container
 * @param {Data} data
 * @param {Address} address
 */
export function mount(container, data, address) {
  const parts = /** @type {HTMLTemplateElement} */ (byId("explorer-parts"));
  container.replaceChildren(parts.content.cloneNode(true));
  const lifetime = new AbortController();
  const text = new TextPanel(data);
  showRemarks(data, text);

  /** @param {boolean} isNewEntry */
  const save = (isNewEntry) => {
    const fragments = [explorer?.fragment(), table?.fragment()];
    address.write(fragments.filter(Boolean).join("&"), isNewEntry);
  };
  const table = tableOf(data, text, () => save(false));
  const forest = forestOf(data);
  const explorer = forest ? new Explorer(data, forest, text, table, () => save(true)) : undefined;
  if (explorer) {
    byId("forest").hidden = false;
    text.listen((span) => explorer.select(span), lifetime.signal);
    addEventListener("keydown", pressShortcut, { signal: lifetime.signal });
  }

  const readAddress = () => {
    const parameters = address.read().split("&").filter(Boolean);
    explorer?.readChoices(parameters.filter((it) => !OF_TABLE.test(it)));
    table?.readState(new URLSearchParams(parameters.join("&")));
  };
  const unmount = () => {
    lifetime.abort();
    container.replaceChildren();
  };
  readAddress();
  // An address that stops in the middle of the table is an exercise on it.
  if (/(^|&)step=/.test(address.read())) byId("lesson").scrollIntoView({ block: "nearest" });
  return { readAddress, unmount };
}

/**
 * @param {Data} data
 * @param {TextPanel} text
 */
function showRemarks(data, text) {
  refill("repair", repairInWords(data));
  refill("part", partInWords(data));
  if (!data.error) return;
  refill("count", "Rejected");
  refill("error", errorInWords(data.error));
  text.markError(data.error.position);
}

/**
 * @param {Data} data
 * @param {TextPanel} text
 * @param {() => void} onChanged
 */
function tableOf(data, text, onChanged) {
  if (typeof data.table === "string") {
    refill("no-table", `There is no CYK table. ${data.table}`);
    return undefined;
  }
  if (!data.bounds.length) return undefined;
  return new TablePanel(data, data.table, (span) => text.mark("pointed", span), onChanged);
}

/** @param {Data} data */
function forestOf(data) {
  try {
    return data.forest && readForest(data.forest);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    refill("count", "Accepted");
    refill("notice", `The forest is not shown: ${error.message}.`);
    return null;
  }
}

/** @param {KeyboardEvent} event */
function pressShortcut(event) {
  const id = { n: "next", p: "previous", u: "undo" }[event.key];
  const target = /** @type {HTMLElement} */ (event.target);
  const isTyping = target.isContentEditable || target instanceof HTMLSelectElement;
  if (!id || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  document.getElementById(id)?.click();
}

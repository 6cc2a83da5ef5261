// Setting the page up.

import { byId, refill } from "./view/dom.js";
import { Explorer } from "./explorer.js";
import { TablePanel } from "./view/table.js";
import { TextPanel } from "./view/text.js";
import { excerpt, repairInWords } from "./view/words.js";

/** The table of a sentence with no more tokens than this starts open. */
const FEW_TOKENS = 10;

/** @param {import("./model/data.js").Data} data */
function setUp(data) {
  const [text, tokens] = [new TextPanel(data), data.bounds.length / 2];
  const table = data.table && tokens ? new TablePanel(data, data.table, (it) => text.mark("pointed", it)) : undefined;
  document.title = excerpt(data.text.trim(), 60) || "ε";
  byId("chart").toggleAttribute("open", !data.forest || tokens <= FEW_TOKENS);
  if (data.error) {
    const { message, hint, position } = data.error;
    refill("count", "Rejected");
    refill("notice", message, hint !== null && `\n${hint}`);
    text.mark("wrong", { start: position, end: Math.min(position + 1, tokens) });
    table?.showEntries(new Set());
  }
  refill("repair", repairInWords(data));
  if (!data.forest) return;

  byId("forest").hidden = false;
  const explorer = new Explorer(data, data.forest, text, table);
  explorer.readFragment();
  text.listen((span) => explorer.select(span));
  addEventListener("hashchange", () => explorer.readFragment());
  addEventListener("keydown", (event) => {
    const id = { n: "next", p: "previous", u: "undo" }[event.key];
    if (id && !event.ctrlKey && !event.metaKey && !event.altKey) document.getElementById(id)?.click();
  });
}

setUp(JSON.parse(byId("data").textContent ?? ""));

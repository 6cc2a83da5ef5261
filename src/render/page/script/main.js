// The page of `cyk explore`, which has one sentence and the whole address to itself.

import { mount } from "./mount.js";
import { byId } from "./view/dom.js";
import { excerpt } from "./view/words.js";

/** @type {import("./model/data.js").Data} */
const pageData = JSON.parse(byId("data").textContent ?? "");

/** @type {import("./mount.js").Address} */
const pageAddress = {
  read: () => location.hash.slice(1),
  write(fragment, isNewEntry) {
    try {
      history[isNewEntry ? "pushState" : "replaceState"](null, "", `#${fragment}`);
    } catch {
      // A page inside a notebook's frame has no address to keep it in.
    }
  },
};

document.title = excerpt(pageData.text.trim(), 60) || "ε";
const mounted = mount(byId("explorer"), pageData, pageAddress);
addEventListener("hashchange", mounted.readAddress);

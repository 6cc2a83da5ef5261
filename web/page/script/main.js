// Setting the playground up.

import { byId, refill } from "#explorer/view/dom.js";
import { EMPTY, readAddress } from "./address.js";
import { EXAMPLES } from "./examples.js";
import { Playground } from "./playground.js";
import { menu } from "./settings.js";

const playground = new Playground();

function openAddress() {
  playground.address.forget();
  refill("link");
  let state;
  try {
    state = readAddress();
  } catch {
    refill("link", "This link is damaged or cut short, so here is an example instead.");
  }
  playground.load(state ?? { ...EMPTY, ...Object.values(EXAMPLES)[0] });
}

function openExample() {
  const example = EXAMPLES[menu("example").value];
  if (!example) return;
  const state = { ...EMPTY, ...example };
  playground.address.push(state);
  playground.load(state);
}

async function copyLink() {
  playground.address.replace(playground.state);
  const link = playground.address.link();
  if (!link) return refill("link", "This is too long for a link. A reload keeps it, though.");
  try {
    await navigator.clipboard.writeText(link);
    refill("link", "Copied. The link has all that is on this page.");
  } catch {
    refill("link", "The link is the address of this page. Copy it from the address bar.");
  }
}

menu("example").append(...Object.keys(EXAMPLES).map((name) => new Option(name, name)));
menu("example").onchange = openExample;
// While the menu has the focus, the arrow keys go on from the example that is open.
menu("example").onblur = () => (menu("example").value = "");
byId("share").onclick = copyLink;
byId("share").onblur = () => refill("link");
addEventListener("popstate", openAddress);
openAddress();

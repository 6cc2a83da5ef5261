// Takes the pictures of the pages that the README and the manual show.

import { join } from "node:path";
import { ROOT, launch } from "./support.js";

const browser = await launch();
const text = "I saw the fox on the hill in a garden with a telescope";
const options = { fragment: "#forbid=VP@1..4", viewport: { width: 1100, height: 640 } };
const page = await browser.explore("examples/grammars/english.cfg", text, options);
await page.screenshot({ path: join(ROOT, "docs/pictures/explore.png") });
const playground = await browser.playground(undefined, { viewport: { width: 1100, height: 750 } });
await playground.screenshot({ path: join(ROOT, "docs/pictures/playground.png") });
await browser.close();

// Takes the picture of the page that the README shows.

import { join } from "node:path";
import { ROOT, launch } from "./support.js";

const browser = await launch();
const text = "I saw the fox on the hill in a garden with a telescope";
const options = { fragment: "#forbid=VP@1..4", viewport: { width: 1100, height: 640 } };
const page = await browser.explore("examples/grammars/english.cfg", text, options);
await page.screenshot({ path: join(ROOT, "docs/pictures/explore.png") });
await browser.close();
